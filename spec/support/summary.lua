-- Ends a run of busted with a line that programs can read.
local busted = require "busted"

local counts = require "busted.outputHandlers.base"()
counts:subscribe { language = "en" }

busted.subscribe({ "exit" }, function()
  local failed = counts.failuresCount + counts.errorsCount
  local skipped = counts.pendingsCount > 0 and (", %d skipped"):format(counts.pendingsCount) or ""
  print(("%d passed, %d failed%s"):format(counts.successesCount, failed, skipped))
  -- busted would exit with the number of failures, of which the shell sees only the last byte.
  os.exit(failed == 0, true)
end)

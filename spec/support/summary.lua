-- Ends a run of busted with a line that programs can read. A warning or note that a spec does not
-- catch, by support.messages or support.quietly, counts as a failure.
local busted = require "busted"

local counts = require "busted.outputHandlers.base"()
counts:subscribe { language = "en" }

local strays, running = 0, "outside a spec"
busted.subscribe({ "test", "start" }, function(spec)
  running = ("in '%s'"):format(spec.name)
  return nil, true
end)
gff.configure {
  on_message = function(kind, text)
    strays = strays + 1
    print(("\nStray %s %s: %s"):format(kind, running, text))
  end,
}

busted.subscribe({ "exit" }, function()
  local failed = counts.failuresCount + counts.errorsCount + strays
  local skipped = counts.pendingsCount > 0 and (", %d skipped"):format(counts.pendingsCount) or ""
  print(("%d passed, %d failed%s"):format(counts.successesCount, failed, skipped))
  -- busted would exit with the number of failures, of which the shell sees only the last byte.
  os.exit(failed == 0, true)
end)

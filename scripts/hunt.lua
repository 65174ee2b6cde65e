-- See scripts/hunt.
local hunt = require "spec.support.hunt"

local cases, first, jets = math.tointeger(arg[1]), math.tointeger(arg[2]), math.tointeger(arg[3])
local counts = { agrees = 0, warns = 0, refused = 0, SILENT = 0 }
io.stdout:setvbuf "line"
for seed = first, first + cases - 1 do
  local case = hunt.case(seed, jets)
  counts[case.outcome] = counts[case.outcome] + 1
  if case.detail then print(("%s: %s\n  %s"):format(case.outcome, case.title, case.detail)) end
end
print(("%d cases: %d agree, %d disagree with a warning, %d are refused, %d disagree in silence")
  :format(cases, counts.agrees, counts.warns, counts.refused, counts.SILENT))
os.exit(counts.SILENT == 0)

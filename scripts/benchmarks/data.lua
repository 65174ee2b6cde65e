-- One histogram from a YODA file as large as Rivet's with many weights.
local timing = require "scripts.benchmarks.timing"

local HISTOGRAMS, WEIGHTS, BINS = 190, 150, 40 -- which make 100 MB

local function write_yoda(path)
  local rows = {}
  for bin = 1, BINS do
    rows[bin] = ("%e\t"):rep(7):format(bin - 1, bin, 1 / bin, 0.01, 1, bin, 100):sub(1, -2)
  end
  local file <close> = assert(io.open(path, "w"))
  for weight = 0, WEIGHTS - 1 do
    for index = 1, HISTOGRAMS do
      local name = ("/A/h%d%s"):format(index, weight > 0 and "[W" .. weight .. "]" or "")
      file:write("BEGIN YODA_HISTO1D_V2 ", name, "\nPath: ", name, "\nType: Histo1D\n---\n",
        table.concat(rows, "\n"), "\nEND YODA_HISTO1D_V2\n\n")
    end
  end
  return file:seek() / 1e6
end

return function()
  print "Histograms"
  local path, script = timing.folder .. "/many.yoda", timing.folder .. "/one_histogram.lua"
  local size = write_yoda(path)
  assert(io.open(script, "w")):write(("gff.histogram(%q, 'h100')"):format(path)):close()
  local command = timing.program .. " " .. script
  local seconds = timing.process(command, 3)
  timing.row(("one from a YODA file of %.0f MB"):format(size), seconds,
    "%.1f times the time of wc -l, %.0f MB", seconds / timing.process("wc -l " .. path, 3),
    (timing.memory(command)))
  os.remove(path)
end

-- Redraws every data figure of the paper, and tests its findings on simulated jets.
--
--   gff examples/paper/run.lua [JETS] [-o FOLDER] [--format pdf|svg|png]
--
-- JETS is a folder of files such as vincia_mu100_R0.3.csv.zst; the bundled jets serve without it.
package.path = (arg[0]:match "^(.*)/" or ".") .. "/?.lua;" .. package.path
local figures = require "figures"
local print_findings = require "findings"
local print_moments = require "moments"
local samples = require "samples"
local study = require "study"

local function usage()
  io.stderr:write("usage: gff run.lua [JETS] [-o FOLDER] [--format pdf|svg|png]\n")
  os.exit(2)
end

local chosen = { ["-o"] = "paper-figures", ["--format"] = "pdf" }
local words = table.move(arg, 1, #arg, 1, {})
while #words > 0 do
  local word = table.remove(words, 1)
  if chosen[word] then
    chosen[word] = table.remove(words, 1) or usage()
  elseif word:find "^%-" or chosen.jets then
    usage()
  else
    chosen.jets = word
  end
end
local folder, format = chosen["-o"], chosen["--format"]
if format ~= "pdf" and format ~= "svg" and format ~= "png" then usage() end

study.use(chosen.jets and samples.in_folder(chosen.jets) or samples.bundled())
if not os.execute("mkdir -p -- " .. samples.quoted(folder)) then os.exit(1) end
print(("Jets: %s; %d at 100 GeV and %d at 4 TeV, with %s as the main sample.\n"):format(
  chosen.jets or "the bundled samples", #study.samples[100], #study.samples[4000],
  study.samples[100][1].name))

for _, figure in ipairs(figures) do
  local path = ("%s/%s.%s"):format(folder, figure.name, format)
  gff.plot(figure.draw(), { file = path })
  print(path)
end
print_moments()
print_findings()

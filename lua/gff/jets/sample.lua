-- Finding the bundled jets, in a checkout or an installation.
local report = require "gff.base.report"
local system = require "gff.core.system"

local sample = {}

local FILES = { [100] = "pythia_mu100_R0.6.csv.zst", [4000] = "pythia_mu4000_R0.6.csv.zst" }
local PLACES = { "/share/gff/jets", "/share/lua/5.4/gff/jets", "/examples/jets" }
local LEVELS = 5 -- enough for PREFIX/lib/TRIPLET/lua/5.4

---@return string[] folders in the order to try
local function folders()
  local chosen = os.getenv "GFF_JETS"
  if chosen and chosen ~= "" then return { chosen } end
  local list, above = {}, system.binary() or ""
  for _ = 1, LEVELS do
    above = above:match "^(.*)/" or ""
    for _, place in ipairs(PLACES) do list[#list + 1] = above .. place end
  end
  list[#list + 1] = "/usr/local/share/gff/jets"
  list[#list + 1] = "/usr/share/gff/jets"
  return list
end

---@param mu number
---@return string path
function sample.path(mu)
  local name = FILES[mu] or report.fail(
    "gff.sample: the bundled jets are at 100 GeV and 4000 GeV, not %s", report.energy(mu))
  for _, folder in ipairs(folders()) do
    local file <close> = io.open(folder .. "/" .. name, "rb")
    if file then return folder .. "/" .. name end
  end
  report.fail("cannot find the bundled jets; set GFF_JETS to the folder that holds %s", name)
end

return sample

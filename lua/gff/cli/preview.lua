-- preview(): from the global xhat to an evolved plot in the terminal.
local check = require "gff.observable.check"
local class = require "gff.base.class"
local file_globals = require "gff.observable.file_globals"
local gff = require "gff"
local options = require "gff.base.options"
local report = require "gff.base.report"

---@param given any
---@return table observable
local function observable_for(given)
  if given ~= nil then return gff.observable(given) end
  local definition = file_globals.definition_in(_G)
  if definition.xhat == nil then
    report.fail 'preview: set xhat = function(z, x1, x2) ... end first, or try preview "ptd"'
  end
  return gff.observable(definition)
end

local jets -- held, so that the next idea reuses their trees

---@param given any an observable, or what gff.observable takes; or only the scale
---@param mu number|string?
---@param chosen table? the options of set:evolve; they may also stand in either place before
local function preview(given, mu, chosen)
  if type(given) == "table" and not class.name_of(given) and not given.xhat and next(given) then
    given, mu = nil, given
  end
  if type(given) == "number" or type(given) == "string" and given:find "^%s*[%d.]+%s*%a?eV%s*$" then
    given, mu, chosen = nil, given, mu
  end
  if type(mu) == "table" then mu, chosen = nil, mu end
  mu = options.energy(mu or 4000, "preview: the scale") -- that of the other bundled sample
  local observable = observable_for(given)
  check.require_evolvable(observable)
  jets = jets or gff.sample(100):load()
  local low = observable:extract(jets)
  local high = low:evolve(mu, chosen)
  gff.plot { low, high }
  print(("From the bundled jets, 100 GeV -> %s, with weight %s and tree %s:"):format(
    report.energy(mu), observable.weight or "a Lua function", observable.tree))
  local function change(read) return report.number(read(low), 4), report.number(read(high), 4) end
  print(("  gluon mean %s -> %s"):format(change(function(set) return set:mean "g" end))
    .. (", quark mean %s -> %s"):format(change(function(set) return set:mean "singlet" end))
    .. (", AUC %s -> %s"):format(change(function(set) return gff.roc(set).auc end)))
end

return { preview = preview }

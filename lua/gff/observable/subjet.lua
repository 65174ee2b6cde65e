-- Observables whose recursion changes at an angle (the paper's eq. (7.1)).
local arrays = require "gff.base.arrays"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local report = require "gff.base.report"

local Observable = observable.class
local subjet = {}

---@param value any an observable, or what observable.new takes
---@param what string
---@return table
local function read_part(value, what)
  if type(value) == "number" or type(value) == "boolean" then Observable.state(value, what) end
  local part = observable.new(value)
  if Observable.state(part).inner then report.fail("%s is itself a subjet observable", what) end
  if part.tree ~= "ca" then
    report.fail("%s must use the tree 'ca', the only one that is ordered in angle, not %s", what,
      report.show(part.tree))
  end
  return part
end

local read_options = options.define("gff.subjet", {
  inner = read_part,
  outer = read_part,
  radius = options.positive,
  name = options.string,
}, { "inner", "outer", "radius" })

---@param given table
---@return table observable
function subjet.subjet(given)
  local chosen = read_options(given)
  local inner, outer = Observable.state(chosen.inner), Observable.state(chosen.outer)
  if not outer.weight.constant and outer.weight.text ~= inner.weight.text then
    report.warn("gff.subjet: the weight of outer is not used; particles take that of inner")
  end
  local name = ("subjet(inner=%s, outer=%s, radius=%s)"):format(inner.name, outer.name,
    report.number(chosen.radius))
  return Observable.wrap(arrays.merged(outer, { name = name, weight = inner.weight, memo = {} },
    chosen))
end

return subjet

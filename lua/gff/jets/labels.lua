-- What started a jet: a parton's PDG id, or one of two numbers, as in src/jets/batch.h.
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local labels = { none = 0, any_quark = 81 }

---@param value any
---@param what string
---@return integer label
function labels.read(value, what)
  if value == "quark" or value == "q" then return labels.any_quark end
  local id = value == "gluon" and partons.id_of.g or partons.id_of[value]
    or math.tointeger(type(value) == "string" and tonumber(value) or value)
  if partons.name_of[id] then return id end
  local known = partons.all(6)
  known[#known + 1] = "quark"
  report.fail("%s cannot be %s; %s", what, report.show(value), report.suggest(value, known))
end

---@param label integer
---@return string? name a parton's, or "quark"; nil for no label
function labels.name(label)
  return label == labels.any_quark and "quark" or partons.name_of[label]
end

return labels

-- gff list: the names that observables, weight rules and formulas may use.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local named = require "gff.observable.language.named"
local operators = require "gff.observable.language.operators"
local output = require "gff.cli.output"
local particles = require "gff.observable.language.particles"
local report = require "gff.base.report"

local list = {
  about = "name the built-in observables, particles or functions",
  forms = { "[observables | particles | functions]" },
  groups = {},
}

local topics = {}

---@return string[] lines
function topics.observables()
  return arrays.map(named.all, function(builtin)
    local takes = builtin.takes[1] and "(" .. table.concat(builtin.takes, ", ") .. ")" or ""
    return ("%-28s  %s"):format(builtin.name .. takes, builtin.about)
  end)
end

---@return string[] lines
function topics.particles()
  local lines = arrays.map(arrays.keys(particles.classes),
    function(name) return name .. "\tclass" end)
  for _, name in ipairs(arrays.keys(particles.ids)) do
    lines[#lines + 1] = name .. "\t" .. particles.ids[name]
  end
  return lines
end

---@return string[] lines
function topics.functions()
  local functions = operators.functions
  return arrays.map(arrays.keys(functions),
    function(name) return name .. "\t" .. functions[name].takes end)
end

---@param operands string[]
function list.run(operands)
  local topic = operands[1] or "observables"
  if operands[2] or not topics[topic] then
    errors.usage("cannot list '%s'; %s", table.concat(operands, " "),
      report.suggest(topic, arrays.keys(topics)))
  end
  output.write(table.concat(topics[topic](), "\n") .. "\n")
end

return list

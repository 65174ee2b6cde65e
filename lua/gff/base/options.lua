-- Checking what the user passes. A reader takes a value and the words that name it in an error,
-- and returns the value in the form that the code uses.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local energy = require "gff.base.energy"
local report = require "gff.base.report"
local system = require "gff.core.system"

local options = {}

---@alias Reader fun(value: any, what: string): any

---@type table<string, table<string, Reader>> every function's options, for the manual's test
options.all = {}

---Declares the options of a public function.
---@param owner string as in the manual's heading, such as "gff.wef" or "set:evolve"
---@param readers table<string, Reader>
---@param required string[]?
---@return fun(given: table?): table read gives a checked copy, and refuses unknown names
function options.define(owner, readers, required)
  options.all[owner] = readers
  return function(given)
    if given == nil then given = {} end
    if type(given) ~= "table" or class.name_of(given) then
      report.fail("%s: options come in a table, not %s", owner, report.show(given))
    end
    local read = {}
    for name, value in pairs(given) do
      if not readers[name] then
        report.fail("%s: unknown option %s; %s", owner, report.show(name),
          report.suggest(name, arrays.keys(readers)))
      end
      read[name] = readers[name](value, owner .. ": " .. name)
    end
    for _, name in ipairs(required or {}) do
      if read[name] == nil then report.fail("%s: %s is needed", owner, name) end
    end
    return read
  end
end

---@param expected string what the value must be, in words
---@param accept fun(value: any): boolean
---@return Reader
function options.such_that(expected, accept)
  return function(value, what)
    if not accept(value) then
      report.fail("%s must be %s, not %s", what, expected, report.show(value))
    end
    return value
  end
end

---@param value any
---@return boolean
function options.is_finite(value)
  return type(value) == "number" and value - value == 0
end

options.any = options.such_that("anything", function() return true end)
options.number = options.such_that("a finite number", options.is_finite)
options.positive = options.such_that("a positive number",
  function(value) return options.is_finite(value) and value > 0 end)
options.boolean = options.such_that("true or false", function(v) return type(v) == "boolean" end)
options.string = options.such_that("a string", function(v) return type(v) == "string" end)
options.table = options.such_that("a table", function(v) return type(v) == "table" end)
options.callable = options.such_that("a function", function(v) return type(v) == "function" end)

---@param least integer
---@param most integer
---@return Reader
function options.integer(least, most)
  local read = options.such_that(("a whole number from %d to %d"):format(least, most),
    function(value)
      return type(value) == "number" and value % 1 == 0 and value >= least and value <= most
    end)
  return function(value, what) return math.tointeger(read(value, what)) end
end

---@param least number
---@param most number
---@return Reader
function options.between(least, most)
  return options.such_that(
    ("a number from %s to %s"):format(report.number(least), report.number(most)),
    function(value) return type(value) == "number" and value >= least and value <= most end)
end

options.seed = options.integer(0, 0xffffffff)
options.threads = options.integer(1, system.max_threads)

---@param ... string
---@return Reader
function options.one_of(...)
  local choices = { ... }
  return function(value, what)
    for _, choice in ipairs(choices) do
      if value == choice then return value end
    end
    report.fail("%s cannot be %s; %s", what, report.show(value), report.suggest(value, choices))
  end
end

---@param read_item Reader
---@return Reader read gives a copy of a list that is not empty and has no gaps
function options.list_of(read_item)
  return function(value, what)
    if type(value) ~= "table" or #value == 0 then
      report.fail("%s must be a list with at least one item, not %s", what,
        type(value) == "table" and next(value) == nil and "an empty one" or report.show(value))
    end
    local items = {}
    for i = 1, #value do items[i] = read_item(value[i], what .. "[" .. i .. "]") end
    for key in pairs(value) do
      if items[key] == nil then
        report.fail("%s must be a plain list, but has the key %s", what, report.show(key))
      end
    end
    return items
  end
end

local read_numbers = options.list_of(options.number)

---Lists of numbers can be long, so an item is named only once the list is known to have a fault.
---@param value any
---@param what string
---@return number[]
function options.numbers(value, what)
  if type(value) ~= "table" or getmetatable(value) then return read_numbers(value, what) end
  local items, count, length = {}, 0, #value
  for i = 1, length do items[i] = value[i] end
  for key, item in pairs(value) do
    if not items[key] or type(item) ~= "number" or item - item ~= 0 then count = -math.huge end
    count = count + 1
  end
  return count == length and length > 0 and items or read_numbers(value, what)
end

---A positive energy, as a number of GeV or as text such as "4 TeV".
---@param value any
---@param what string
---@return number gev
function options.energy(value, what)
  if type(value) == "string" then value = energy.parse(value, what) end
  return options.positive(value, what)
end

---@param value any
---@param what string
---@return number[] edges at least two, increasing
function options.edges(value, what)
  local edges = arrays.map(options.numbers(value, what), function(edge) return edge + 0.0 end)
  if #edges < 2 then report.fail("%s must hold at least two numbers", what) end
  for i = 2, #edges do
    if edges[i] <= edges[i - 1] then
      report.fail("%s must increase, but number %d (%s) does not exceed number %d (%s)", what, i,
        report.show(edges[i]), i - 1, report.show(edges[i - 1]))
    end
  end
  return edges
end

return options

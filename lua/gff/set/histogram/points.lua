-- Points: a measured table that is no distribution, such as a mean against pT. Nothing is scaled.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local class = require "gff.base.class"
local input = require "gff.set.histogram.input"
local options = require "gff.base.options"
local read = require "gff.set.histogram.read"
local report = require "gff.base.report"

---@class PointsState each array has an item for each point
---@field name string
---@field variable string? what x is called
---@field quantity string? what y is called
---@field x number[]
---@field low number[] with `high`, the range of x that a point is for
---@field high number[]
---@field y number[]
---@field down number[] with `up`, the size of its error on each side
---@field up number[]
---@field errors number[] the mean of those

local Points = class.define "points"
local points = { class = Points }
local methods = Points.methods

local read_options = options.define("gff.points", { name = read.name })

---@param bin Bin
---@return table point with the fields of a PointsState, each a number
local function point_of(bin)
  local x = bin.x or (bin.low + bin.high) / 2
  local point = { x = x, low = bin.low or x, high = bin.high or x, y = bin.value, down = bin.down,
    up = bin.up, errors = bins.error(bin) }
  for _, number in pairs(point) do
    if not options.is_finite(number) then input.fail(bin.line, "a point must be finite") end
  end
  return point
end

---@param path string
---@param given table|string|integer|nil options, or just the name
---@return table points
function points.points(path, given)
  local list = read.bins(path, read_options(read.named(given)).name)
  local state = { x = {}, low = {}, high = {}, y = {}, down = {}, up = {}, errors = {} }
  for _, bin in ipairs(list) do
    for field, number in pairs(bin.value == bin.value and point_of(bin) or {}) do
      table.insert(state[field], number)
    end
  end
  if #state.x == 0 then report.fail("%s has no points", list.name) end
  if #state.x < #list then
    report.note("%s: leaving out the rows with no value: %d", list.name, #list - #state.x)
  end
  state.name, state.variable, state.quantity = list.name, list.variable, list.ylabel
  return Points.wrap(state)
end

---@param self table
---@return number[] x
---@return number[] low
---@return number[] high
function methods.x(self)
  local state = Points.state(self)
  return arrays.slice(state.x), arrays.slice(state.low), arrays.slice(state.high)
end

---@param self table
---@return number[]
function methods.y(self)
  return arrays.slice(Points.state(self).y)
end

---@param self table
---@return number[]
function methods.errors(self)
  return arrays.slice(Points.state(self).errors)
end

---@param state PointsState
---@return string
function Points.describe(state)
  return ("points from %s\n  %d points, for x from %s to %s"):format(state.name, #state.x,
    report.number(state.low[1]), report.number(state.high[#state.x]))
end

return points

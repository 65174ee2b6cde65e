-- A set as the solvers take it: each distinct distribution once, the gluon's first.
local arrays = require "gff.arrays"
local partons = require "gff.partons"
local profile = require "gff.core.profile"

local start = {}

---@class Start
---@field nf integer
---@field edges number[]
---@field columns Column[]
---@field column_of integer[] by parton
---@field profiles userdata[] by column; see src/bind/profile.c
---@field signed boolean whether it has negative bins, which evolution must then keep

-- Differences of a rounded cumulative distribution go this far below zero.
local ROUNDING = 1e-6

---@param a Column
---@param b Column
---@return boolean
local function same(a, b)
  return a == b or arrays.equal(a.probabilities, b.probabilities)
    and arrays.equal(a.means or {}, b.means or {})
end

---@param column Column
---@return boolean
local function has_negatives(column)
  for _, probability in ipairs(column.probabilities) do
    if probability < -ROUNDING then return true end
  end
  return false
end

---@param state SetState
---@param by_name table<string, Column>? in place of the set's own columns
---@return Start
function start.of(state, by_name)
  local self = { nf = state.nf, edges = state.edges, columns = {}, column_of = {}, profiles = {} }
  for i, name in ipairs(partons.all(state.nf)) do
    local column, index = (by_name or state.columns)[name], math.min(i, 2)
    while self.columns[index] and not same(self.columns[index], column) do index = index + 1 end
    if not self.columns[index] then
      self.columns[index] = column
      self.profiles[index] = profile.new(state.edges, column.probabilities, column.means)
      self.signed = self.signed or has_negatives(column)
    end
    self.column_of[i] = index
  end
  return self
end

---@param self Start
---@param negligible number
---@return number low
---@return number high of the range outside which each parton has at most `negligible` on a side
function start.support(self, negligible)
  local lowest, highest = math.huge, -math.huge
  for _, each in ipairs(self.profiles) do
    local low, high = each:support(negligible)
    lowest, highest = math.min(lowest, low), math.max(highest, high)
  end
  return lowest, highest
end

---@param self Start
---@param x number
---@return number width of the bin at x, or of the nearest one
function start.bin_width(self, x)
  local above = math.max(2, math.min(arrays.first_at_least(self.edges, x), #self.edges))
  return self.edges[above] - self.edges[above - 1]
end

---@param self Start
---@param grid number[]
---@return number[][] columns of modes
function start.on_grid(self, grid)
  return arrays.map(self.profiles, function(each) return each:project(grid) end)
end

---@param edges number[]
---@param probabilities number[] by slot
---@param finer number[] edges with the same ends
---@return number[] probabilities by slot of those
function start.rebinned(edges, probabilities, finer)
  if #finer == #edges then return probabilities end
  local modes = profile.new(edges, probabilities):project(finer)
  local slots = { probabilities[1] }
  for slot = 2, #finer do slots[slot] = modes[4 * slot - 3] end
  slots[#slots + 1] = probabilities[#probabilities]
  return slots
end

---@param self Start
---@param columns Column[] one for each of the start's
---@return table<string, Column>
function start.by_name(self, columns)
  local named = {}
  for i, name in ipairs(partons.all(self.nf)) do named[name] = columns[self.column_of[i]] end
  return named
end

return start

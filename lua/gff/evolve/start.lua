-- A set as the solvers on a grid take it, and the way back to a set's columns and edges.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local growth = require "gff.core.growth"
local partons = require "gff.qcd.partons"

local start = {}

---@class Start
---@field nf integer
---@field edges number[]
---@field columns Column[] each distinct distribution once, the gluon's first
---@field column_of integer[] by parton
---@field signed boolean? whether it has negative bins, which evolution must then keep

-- Differences of a cumulative distribution with six decimals go this far below zero.
local ROUNDING = 1e-6
-- The probability that may lie beyond an evolved set's edges, as man/gff-evolve.md promises.
start.most_outside = 1e-5

---Quarks that start alike stay alike, if they are active at the same times.
---@param state SetState
---@param by_name table<string, Column>
---@param always_active integer? how many flavours are; all by default
---@return Start
function start.of(state, by_name, always_active)
  local self, kinds = { nf = state.nf, edges = state.edges, columns = {}, column_of = {} }, {}
  for i, name in ipairs(partons.all(state.nf)) do
    local column, index = by_name[name], 1
    local kind = i == 1 and "gluon" or math.max(i // 2, always_active or state.nf)
    while kinds[index]
      and not (kinds[index] == kind and binned.alike(self.columns[index], column)) do
      index = index + 1
    end
    self.columns[index], kinds[index] = self.columns[index] or column, kind
    self.column_of[i] = index
    self.signed = self.signed or arrays.least(column.probabilities) < -ROUNDING
  end
  return self
end

---@param self Start
---@param columns Column[] as many as it has
---@return table<string, Column>
function start.by_name(self, columns)
  local named = {}
  for i, name in ipairs(partons.all(self.nf)) do named[name] = columns[self.column_of[i]] end
  return named
end

---Drops those of the added edges that the probability has not reached.
---@param edges number[] as growth.grown gives them
---@param first integer and where the set's own are among them
---@param last integer
---@param columns table<string, Column> on all the edges
---@param most_outside number?
---@return Evolved result
---@return fun(columns: table<string, Column>): table<string, Column> cut does the same to others
function start.trimmed(edges, first, last, columns, most_outside)
  most_outside = most_outside or start.most_outside
  for _, name in ipairs(partons.all(#arrays.keys(columns) // 2)) do
    first, last = growth.enough(edges, columns[name], first, last, most_outside)
  end
  local function cut(whole)
    return binned.each(whole, function(column) return growth.cut(edges, column, first, last) end)
  end
  return { edges = arrays.slice(edges, first, last), columns = cut(columns) }, cut
end

return start

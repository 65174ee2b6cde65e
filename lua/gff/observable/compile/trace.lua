-- Finds the graph of a Lua function by calling a copy of it with stand-in values, once for each
-- way through its comparisons. Wherever the graph might differ from the function, it gives up.
local graph = require "gff.observable.graph"
local report = require "gff.base.report"
local snapshot = require "gff.observable.compile.snapshot"
local standin = require "gff.observable.compile.standin"

local trace = {}

-- Chosen: eight independent comparisons. Each path costs a call of the function.
local MAX_PATHS = 256

---@param library table<function, function>
---@param seen {indexes: boolean?, tests: boolean?} the traits of all that has run so far
---@return fun(f: function, traits: Traits?): function adapt for snapshot.freeze
local function guard(library, seen)
  return function(called, traits)
    if not traits then
      return library[called] or function() error("it calls a function that cannot be traced", 0) end
    end
    return function(...)
      seen.indexes, seen.tests = seen.indexes or traits.indexes, seen.tests or traits.tests
      -- Neither `x1 == 0` nor `t[x1] or 0` would reach a metamethod of the stand-in.
      if traits.equates then error("it uses == or ~=", 0) end
      if seen.indexes and seen.tests then error("it may look up a number in a table", 0) end
      return called(...)
    end
  end
end

---@param xhat function
---@return Node
local function explore(xhat)
  local outcomes, decided, paths = {}, {}, 0
  local standins = standin.new(function(condition)
    if outcomes[condition] == nil then
      if #decided == MAX_PATHS then error("it has too many branches", 0) end
      outcomes[condition], decided[#decided + 1] = true, condition
    end
    return outcomes[condition]
  end)
  local seen, wrap = {}, standins.wrap
  local traced, has_defaults = snapshot.freeze(xhat, guard(standins.library, seen))
  seen.tests = has_defaults -- a default hides a failed lookup, as `or` does

  -- The value given the decisions so far. A run takes each new comparison as true; those are then
  -- undone from the last to the first, and each explored as false.
  local function value()
    paths = paths + 1
    if paths > MAX_PATHS then error("it has too many branches", 0) end
    local given = #decided
    local result = standins.node_of((traced(wrap(graph.z), wrap(graph.x1), wrap(graph.x2))))
    for last = #decided, given + 1, -1 do
      local condition = decided[last]
      outcomes[condition] = false
      local otherwise = value()
      outcomes[condition], decided[last] = nil, nil
      if otherwise ~= result then result = graph.apply("select", condition, result, otherwise) end
    end
    return result
  end
  return value()
end

---@param xhat function
---@return Node? root
---@return string? reason why there is none
function trace.graph(xhat)
  local traced, result = report.try_quietly(explore, xhat)
  if traced then return result end
  return nil, tostring(result)
end

return trace

-- From a Lua function to a recursion that C evaluates: its graph where that gives the function's
-- own values, and otherwise the function itself.
local core = require "gff.core.recursion"
local graph = require "gff.observable.graph"
local snapshot = require "gff.observable.compile.snapshot"
local trace = require "gff.observable.compile.trace"

-- Where graph and function are compared; chosen to have both signs, 0, 1 and no simple ratios.
local SHARES = { 1e-6, 0.137, 0.5, 0.81 }
local VALUES = { -1.7, 0.0, 0.023, 0.61, 1.0, 5.3 }
-- They may differ in the last digits, since the evaluator takes x^2 and x^0.5 without pow.
local TOLERANCE = 1e-13

---@return number[] zs
---@return number[] x1s
---@return number[] x2s
local function trial_points()
  local zs, x1s, x2s = {}, {}, {}
  for _, z in ipairs(SHARES) do
    for _, x1 in ipairs(VALUES) do
      for _, x2 in ipairs(VALUES) do zs[#zs + 1], x1s[#zs + 1], x2s[#zs + 1] = z, x1, x2 end
    end
  end
  return zs, x1s, x2s
end

---A last guard, against what tracing cannot see: above all, a function that remembers its calls.
---@param compiled userdata
---@param called userdata
---@return boolean
local function agree(compiled, called)
  local zs, x1s, x2s = trial_points()
  local expected = called:probe(zs, x1s, x2s)
  for i, value in ipairs(compiled:probe(zs, x1s, x2s)) do
    local both_nan = value ~= value and expected[i] ~= expected[i]
    local size = 1 + math.min(math.abs(value), 1e300) -- finite, so that infinity is near nothing
    local near = math.abs(value - expected[i]) <= TOLERANCE * size
    if not (value == expected[i] or both_nan or near) then return false end
  end
  return true
end

---@param xhat function
---@return table part the fields of an observable's state that describe the recursion
local function compile(xhat)
  local called = core.from_function((snapshot.freeze(xhat)))
  local root, reason = trace.graph(xhat)
  if root then
    local compiled, affine = graph.compile(root)
    if compiled and agree(compiled, called) then
      return { recursion = compiled, graph = root, affine = affine }
    end
    reason = compiled and "its values differ from its trace" or "it has too many operations"
  end
  return { recursion = called, not_compiled = reason, affine = false }
end

return { compile = compile }

-- Takes out of a formula what a rounded parameter has made idle: 0*x, x^1, exp(0), + -2*x. Every
-- rule keeps a finite value to its last digit.
local arrays = require "gff.base.arrays"
local graph = require "gff.observable.graph"
local report = require "gff.base.report"

local ONE = graph.constant(1)

---@param node Node
---@return Node? opposite where the node, or its first factor, has a minus sign
local function without_minus(node)
  if node.value then return node.value < 0 and graph.constant(-node.value) or nil end
  if node.op == "neg" then return node[1] end
  local first = node.op == "mul" and without_minus(node[1])
  return first and (first.value == 1 and node[2] or graph.apply("mul", first, node[2])) or nil
end

-- Each gives a plainer node for an operation on a and b, or nothing.
local RULES = {
  add = function(a, b)
    local opposite = without_minus(b)
    return a.value == 0 and b or b.value == 0 and a or opposite and graph.apply("sub", a, opposite)
  end,
  sub = function(a, b)
    local opposite = without_minus(b)
    return b.value == 0 and a or opposite and graph.apply("add", a, opposite)
  end,
  mul = function(a, b)
    if a.value == -1 and not b.value then return graph.apply("neg", b) end
    return (a.value == 0 or b.value == 1) and a or (b.value == 0 or a.value == 1) and b
  end,
  div = function(a, b)
    local quotient = a.value and b.value and a.value / b.value
    local is_short = quotient and report.number(quotient) == report.show(quotient)
    return b.value == 1 and a or is_short and graph.constant(quotient)
  end,
  pow = function(a, b) return b.value == 0 and ONE or b.value == 1 and a end,
  exp = function(a) return a.value == 0 and ONE end,
}

---@param root Node
---@return Node
local function simplify(root)
  local done = {}
  local function visit(node)
    if node[1] and not done[node] then
      local operands, rule = arrays.map(node, visit), RULES[node.op]
      done[node] = rule and rule(table.unpack(operands))
        or graph.apply(node.op, table.unpack(operands))
    end
    return done[node] or node
  end
  return visit(root)
end

return { simplify = simplify }

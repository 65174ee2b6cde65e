-- The expression graph of a recursion. Traced functions and parsed formulas both build it, and
-- src/expr/program.c evaluates it. A node is {op = name, operand...} and never changes; nodes
-- may be shared, so every walk must remember what it has seen.
local core = require "gff.core.recursion"

local graph = {}

---@class Node
---@field op string "constant", "z", "x1", "x2" or a key of graph.operand_count
---@field value number? of a constant

-- As in Lua: mod has the sign of its divisor, and min and max keep the first of two unordered
-- values. Comparisons give 1 or 0, and select(c, a, b) is a unless c is 0.
graph.operand_count = {
  add = 2, sub = 2, mul = 2, div = 2, pow = 2, mod = 2, fmod = 2, neg = 1, abs = 1, sign = 1,
  floor = 1, ceil = 1, min = 2, max = 2, sqrt = 1, exp = 1, log = 1, log2 = 1, log10 = 1,
  sin = 1, cos = 1, tan = 1, asin = 1, acos = 1, atan2 = 2, sinh = 1, cosh = 1, tanh = 1,
  lt = 2, le = 2, eq = 2, select = 3,
}

graph.max_size = core.max_instructions
graph.z, graph.x1, graph.x2 = { op = "z" }, { op = "x1" }, { op = "x2" }

---@param value number
---@return Node
function graph.constant(value)
  return { op = "constant", value = value * 1.0 }
end

---@param op string
---@param ... Node
---@return Node
function graph.apply(op, ...)
  assert(graph.operand_count[op] == select("#", ...), op)
  return { op = op, ... }
end

---The distinct operations of a graph, operands first and the root last. Equal parts appear once.
---@param root Node
---@return table[] instructions each {op, index of operand..., value = constant}
function graph.flatten(root)
  local instructions, index_of_node, index_of_key = {}, {}, {}
  local function visit(node)
    if index_of_node[node] then return index_of_node[node] end
    local instruction = { node.op, value = node.value }
    for i, operand in ipairs(node) do instruction[i + 1] = visit(operand) end
    local key = node.value and string.pack("n", node.value) .. "=" or table.concat(instruction, " ")
    if not index_of_key[key] then
      instructions[#instructions + 1] = instruction
      index_of_key[key] = #instructions
    end
    index_of_node[node] = index_of_key[key]
    return index_of_key[key]
  end
  visit(root)
  return instructions
end

-- The degree in (x1, x2) of an operation on operands of degrees a, b, c; 2 stands for any more.
local degree_rules = {
  constant = function() return 0 end,
  z = function() return 0 end,
  x1 = function() return 1 end,
  x2 = function() return 1 end,
  add = function(a, b) return math.max(a, b) end,
  sub = function(a, b) return math.max(a, b) end,
  neg = function(a) return a end,
  mul = function(a, b) return math.min(a + b, 2) end,
  div = function(a, b) return b == 0 and a or 2 end,
  select = function(a, b, c) return a == 0 and math.max(b, c) or 2 end,
}

---@param instructions table[]
---@return boolean affine whether the form alone shows xhat = a(z) x1 + b(z) x2 + c(z)
local function is_affine(instructions)
  local degrees = {}
  for i, instruction in ipairs(instructions) do
    local op, first, second, third = table.unpack(instruction)
    local a, b, c = degrees[first] or 0, degrees[second] or 0, degrees[third] or 0
    if degree_rules[op] then
      degrees[i] = degree_rules[op](a, b, c)
    elseif op == "pow" and instructions[second].value == 1 then
      degrees[i] = a
    else
      degrees[i] = a + b + c == 0 and 0 or 2
    end
  end
  return degrees[#degrees] <= 1
end

---@param root Node
---@return userdata? recursion nil when the graph has more than graph.max_size operations
---@return boolean? affine
function graph.compile(root)
  local instructions = graph.flatten(root)
  if #instructions > graph.max_size then return nil end
  local affine = is_affine(instructions)
  return core.from_program(instructions, affine), affine
end

return graph

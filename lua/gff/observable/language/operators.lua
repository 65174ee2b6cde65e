-- The operators and functions of formulas, and the graph that each one makes. Precedence and
-- meaning are Lua's.
local graph = require "gff.observable.graph"

local apply = graph.apply
local operators = {}

-- Higher binds tighter.
local BINDING = { choice = 1, either = 2, both = 3, comparison = 4, sum = 5, product = 6,
  prefix = 7, power = 8, atom = 9 }
operators.binding = BINDING

local ZERO, ONE = graph.constant(0), graph.constant(1)

-- The nodes known to be 1 or 0, and those made by `condition and value`, which await an `or`.
local conditions = setmetatable({}, { __mode = "k" })
local unfinished = setmetatable({}, { __mode = "k" })

---@param op string
---@param ... Node
---@return Node
local function condition(op, ...)
  local node = apply(op, ...)
  conditions[node] = true
  return node
end

---@param node Node
---@return Node? opposite nil for a number
local function negation(node)
  return conditions[node] and condition("eq", node, ZERO)
end

---@param a Node
---@param b Node
---@return Node? both nil unless the first is a condition
local function conjunction(a, b)
  if not conditions[a] then return nil end
  local node = apply("select", a, b, ZERO)
  conditions[node], unfinished[node] = conditions[b], not conditions[b]
  return node
end

---Also finishes Lua's idiom `condition and a or b`, which gives a even where a is 0.
---@param a Node
---@param b Node
---@return Node?
local function disjunction(a, b)
  if unfinished[a] then return not unfinished[b] and apply("select", a[1], a[2], b) end
  return conditions[a] and conditions[b] and condition("select", a, ONE, b)
end

---@param node Node
---@return boolean lacking whether it is `condition and value` with no `or`
function operators.lacks_alternative(node)
  return unfinished[node] == true
end

---@param op string
---@param binding integer
---@return table
local function arithmetic(op, binding)
  return { binding = binding, apply = function(a, b) return apply(op, a, b) end }
end

---@param compare fun(a: Node, b: Node): Node
---@return table
local function comparison(compare)
  return { binding = BINDING.comparison, compares = true, apply = compare }
end

-- An operator whose `right_binding` is below its `binding` groups to the right.
local infix = {
  ["?"] = { binding = BINDING.choice, right_binding = 0,
    apply = function(test, otherwise, value)
      return not (unfinished[test] or unfinished[otherwise])
        and apply("select", test, value, otherwise)
    end },
  ["or"] = { binding = BINDING.either, right_binding = BINDING.choice, apply = disjunction },
  ["and"] = { binding = BINDING.both, apply = conjunction },
  ["<"] = comparison(function(a, b) return condition("lt", a, b) end),
  [">"] = comparison(function(a, b) return condition("lt", b, a) end),
  ["<="] = comparison(function(a, b) return condition("le", a, b) end),
  [">="] = comparison(function(a, b) return condition("le", b, a) end),
  ["=="] = comparison(function(a, b) return condition("eq", a, b) end),
  ["~="] = comparison(function(a, b) return negation(condition("eq", a, b)) end),
  ["+"] = arithmetic("add", BINDING.sum),
  ["-"] = arithmetic("sub", BINDING.sum),
  ["*"] = arithmetic("mul", BINDING.product),
  ["/"] = arithmetic("div", BINDING.product),
  ["%"] = arithmetic("mod", BINDING.product),
  ["//"] = { binding = BINDING.product,
    apply = function(a, b) return apply("floor", apply("div", a, b)) end },
  ["^"] = { binding = BINDING.power, right_binding = BINDING.prefix,
    apply = function(a, b) return apply("pow", a, b) end },
}
infix["**"], infix["!="], infix["&&"], infix["||"] = infix["^"], infix["~="], infix["and"],
  infix["or"]
operators.infix = infix

operators.prefix = {
  ["-"] = { binding = BINDING.prefix,
    apply = function(a) return a.value and graph.constant(-a.value) or apply("neg", a) end },
  ["+"] = { binding = BINDING.prefix, apply = function(a) return a end },
  ["not"] = { binding = BINDING.prefix, apply = negation },
  ["!"] = { binding = BINDING.prefix, apply = negation },
}

---@param op string
---@return table function one that takes just the operands of `op`
local function plain(op)
  local count = graph.operand_count[op]
  return { least = count, most = count, takes = count == 1 and "1 argument" or "2 arguments",
    apply = function(arguments) return apply(op, table.unpack(arguments)) end }
end

---@param op string
---@return table function one that folds any number of arguments
local function folding(op)
  return { least = 2, most = math.huge, takes = "2 or more arguments", apply = function(arguments)
    local node = arguments[1]
    for i = 2, #arguments do node = apply(op, node, arguments[i]) end
    return node
  end }
end

---@param make fun(first: Node, second: Node?): Node
---@return table function
local function one_or_two(make)
  return { least = 1, most = 2, takes = "1 or 2 arguments",
    apply = function(arguments) return make(arguments[1], arguments[2]) end }
end

local LOGARITHMS = { [2] = "log2", [10] = "log10" }

operators.functions = {
  ln = plain "log",
  min = folding "min",
  max = folding "max",
  atan = one_or_two(function(y, x) return apply("atan2", y, x or ONE) end),
  log = one_or_two(function(x, base)
    if not base then return apply("log", x) end
    if LOGARITHMS[base.value] then return apply(LOGARITHMS[base.value], x) end
    return apply("div", apply("log", x), apply("log", base))
  end),
}
for op in ("abs sign floor ceil sqrt exp log2 log10 sin cos tan asin acos atan2 sinh cosh tanh "
  .. "pow fmod"):gmatch "%S+" do
  operators.functions[op] = plain(op)
end

return operators

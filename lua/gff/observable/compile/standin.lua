-- Stand-in numbers, whose arithmetic records an expression graph, and the math functions for them.
local graph = require "gff.observable.graph"

local standin = {}

-- Library functions that pass values along without looking at them.
local NEUTRAL = { ipairs, pairs, next, select, assert, error, table.unpack, table.pack,
  table.insert, table.remove, table.sort }

-- Stops an endless loop. The factor is a chosen margin for nodes that the result does not use.
local MAX_NODES = 4 * graph.max_size

---Equal expressions become the same node, so that a repeated comparison is recognised.
---@return fun(op: string, ...: Node|number): Node
local function new_builder()
  local known, count = {}, 0
  local function intern(key, make, ...)
    if not known[key] then
      count = count + 1
      if count > MAX_NODES then error("it has too many operations", 0) end
      known[key] = make(...)
    end
    return known[key]
  end
  return function(op, ...)
    if op == "constant" then return intern(string.pack("n", ...), graph.constant, ...) end
    return intern(("%s" .. (" %p"):rep(select("#", ...))):format(op, ...), graph.apply, op, ...)
  end
end

---@param apply fun(op: string, ...: any): table
---@return table<string, function> by name in `math`
local function math_functions(apply)
  local functions = {}
  for name in ("abs floor ceil sqrt exp log10 sin cos tan asin acos sinh cosh tanh"):gmatch "%S+" do
    functions[name] = function(x) return apply(name, x) end
  end
  for _, name in ipairs { "min", "max" } do
    functions[name] = function(best, ...)
      for i = 1, select("#", ...) do best = apply(name, best, (select(i, ...))) end
      return best
    end
  end
  functions.fmod = function(a, b) return apply("fmod", a, b) end
  functions.pow = function(a, b) return apply("pow", a, b) end
  functions.atan = function(y, x) return apply("atan2", y, x or 1) end
  functions.log = function(x, base)
    if type(base) == "table" then error("the base of a logarithm varies", 0) end
    if base == 2 or base == 10 then return apply(base == 2 and "log2" or "log10", x) end
    return base and apply("log", x) / math.log(base) or apply("log", x)
  end
  return functions
end

---@param apply fun(op: string, ...: any): table
---@param holds fun(op: string, a: any, b: any): boolean
---@return table metatable
local function operators(apply, holds)
  local metatable = {
    __name = "number",
    __unm = function(a) return apply("neg", a) end,
    __idiv = function(a, b) return apply("floor", apply("div", a, b)) end,
    __lt = function(a, b) return holds("lt", a, b) end,
    __le = function(a, b) return holds("le", a, b) end,
  }
  for _, op in ipairs { "add", "sub", "mul", "div", "pow", "mod" } do
    metatable["__" .. op] = function(a, b) return apply(op, a, b) end
  end
  for _, misuse in ipairs { "__index", "__newindex", "__len", "__pairs" } do
    metatable[misuse] = function() error("it treats a number as a table", 0) end
  end
  return metatable
end

---@param traced table<string, function>
---@param any_standin fun(...: any): boolean
---@return table<function, function> replacements for the library functions that may be called
local function library(traced, any_standin)
  local replacements = {}
  for _, neutral in ipairs(NEUTRAL) do replacements[neutral] = neutral end
  for name, recorded in pairs(traced) do
    local real = math[name]
    if real then
      replacements[real] = function(...) return (any_standin(...) and recorded or real)(...) end
    end
  end
  return replacements
end

---@class Standins
---@field wrap fun(node: Node): table
---@field node_of fun(value: any): Node of a stand-in or a number
---@field library table<function, function>

---@param decide fun(condition: Node): boolean says which way a comparison goes
---@return Standins
function standin.new(decide)
  local build, nodes, metatable = new_builder(), {}, nil
  local function wrap(node)
    local value = setmetatable({}, metatable)
    nodes[value] = node
    return value
  end
  local function node_of(value)
    if type(value) == "number" then return build("constant", value) end
    return nodes[value] or error(("it gives or uses a %s as a number"):format(type(value)), 0)
  end
  local function node_for(op, ...)
    local operands = table.pack(...)
    for i = 1, operands.n do operands[i] = node_of(operands[i]) end
    return build(op, table.unpack(operands))
  end
  local function apply(...) return wrap(node_for(...)) end
  local function any_standin(first, ...)
    return nodes[first] ~= nil or select("#", ...) > 0 and any_standin(...)
  end
  metatable = operators(apply, function(...) return decide(node_for(...)) end)
  return { wrap = wrap, node_of = node_of, library = library(math_functions(apply), any_standin) }
end

return standin

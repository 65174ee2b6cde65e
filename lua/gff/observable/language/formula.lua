-- Formulas for xhat, such as "a = z^k; a*x1 + (1-z)^k*x2". The grammar reads an expression as a
-- flat list of operands and operators, so that long ones need no stack; `climb` then applies
-- the precedences.
local arrays = require "gff.base.arrays"
local graph = require "gff.observable.graph"
local lpeg = require "gff.core.lpeg"
local operators = require "gff.observable.language.operators"
local options = require "gff.base.options"
local report = require "gff.base.report"
local syntax = require "gff.base.syntax"

local C, Cg, Ct, P, S, V = lpeg.C, lpeg.Cg, lpeg.Ct, lpeg.P, lpeg.S, lpeg.V
local expected, keyword, token = syntax.expected, syntax.keyword, syntax.token

---@param kind string
---@param pattern userdata
---@return userdata pattern gives {kind = kind, at = position, capture...}
local function item(kind, pattern)
  return Ct(Cg(lpeg.Cc(kind), "kind") * Cg(syntax.here, "at") * pattern)
end

---@param word string
---@return userdata pattern
local function spelled(word)
  return C(word) * -syntax.word_character
end

local reserved = (P "if" + "then" + "elseif" + "else" + "end" + "and" + "or" + "not")
  * -syntax.word_character

---@return userdata grammar
local function new_grammar()
  local identifier = token(P "math." ^ -1 * C(syntax.word - reserved))
  local prefix = token(C(S "+-!") + spelled "not")
  local infix = token(C(P "**" + "//" + "<=" + ">=" + "==" + "~=" + "!=" + "&&" + "||"
    + S "+-*/%^<>") + spelled "and" + spelled "or")
  local expression = V "expression"
  local branch = expression * (keyword "then" + expected "an operator or 'then'") * expression

  return P {
    Ct(V "definition" ^ 0 * (token(keyword "xhat" * "=")) ^ -1 * expression * token ";" ^ -1
      * (-1 + expected "an operator, such as '*', or the end of the formula")),
    definition = -keyword "xhat" * item("definition", identifier * token("=" * -P "=") * expression
      * (token ";" + expected "an operator, or ';' and the rest of the formula")),
    expression = syntax.nested(item("expression", V "operand" * (V "operator" * V "operand") ^ 0)),
    operator = item("infix", infix
      + token(C "?") * expression * (token ":" + expected "an operator or ':'")),
    operand = item("prefix", prefix) ^ 0 * (item("number", syntax.number(syntax.numeral))
      + token "(" * expression * (token ")" + expected "an operator or ')'")
      + V "conditional" + V "call" + item("name", identifier) + expected "a number, a name or '('"),
    call = item("call", identifier * token "(" * expression * (token "," * expression) ^ 0
      * (token ")" + expected "an operator, ',' or ')'")),
    conditional = item("conditional", keyword "if" * branch * (keyword "elseif" * branch) ^ 0
      * (keyword "else" + expected "an operator, 'elseif' or 'else'") * expression
      * keyword "end" ^ -1),
  }
end

local grammar -- made on first use, which spares most runs half a millisecond

-- Repeats count as written, so the bound is loose; graph.compile applies the exact one.
local MOST_TERMS = 16 * graph.max_size

local VARIABLES = { z = graph.z, x1 = graph.x1, x2 = graph.x2 }
local CONSTANTS = { pi = math.pi, e = math.exp(1), inf = math.huge, huge = math.huge, nan = 0 / 0 }

---@class Scope: Source
---@field names table<string, Node> the variables, parameters and definitions
---@field operations integer how many have been read

local builders = {}

---@param scope Scope
---@param part table an item of the grammar
---@return Node
local function build(scope, part)
  return builders[part.kind](scope, part)
end

---@param scope Scope
---@param part table
local function count_operation(scope, part)
  scope.operations = scope.operations + 1
  if scope.operations > MOST_TERMS then
    syntax.fail(scope, part.at, "more than %d operations", graph.max_size)
  end
end

---@param _ Scope
---@param part table
---@return Node
function builders.number(_, part)
  return graph.constant(part[1])
end

---@param scope Scope
---@param part table
---@return Node
function builders.name(scope, part)
  local name = part[1]
  if scope.names[name] then return scope.names[name] end
  if CONSTANTS[name] then return graph.constant(CONSTANTS[name]) end
  if operators.functions[name] then
    syntax.fail(scope, part.at + #name, "expected '(' after the function '%s'", name)
  end
  local known = arrays.keys(scope.names)
  if #name > 1 and report.nearest(name, known) then
    syntax.unknown(scope, part.at, "name", name, known)
  end
  syntax.fail(scope, part.at, "unknown name %s; expected z, x1, x2 or a parameter with a value, "
    .. "as in \"%s = 2; ...\"", report.show(name), name:sub(1, 20))
end

---@param scope Scope
---@param part table
---@return Node
function builders.call(scope, part)
  local name, count = part[1], #part - 1
  local called = operators.functions[name]
  if not called and (scope.names[name] or CONSTANTS[name]) then
    syntax.fail(scope, part.at + #name, "expected '*', since '%s' is not a function", name)
  elseif not called then
    syntax.unknown(scope, part.at, "function", name, arrays.keys(operators.functions))
  elseif count < called.least or count > called.most then
    syntax.fail(scope, part.at, "expected %s for '%s', not %d", called.takes, name, count)
  end
  return called.apply(arrays.map(arrays.slice(part, 2), function(argument)
    count_operation(scope, argument)
    return build(scope, argument)
  end))
end

---@param scope Scope
---@param part table condition, value, condition, value, ..., the value otherwise
---@return Node
function builders.conditional(scope, part)
  local node = build(scope, part[#part])
  for i = #part - 2, 1, -2 do
    count_operation(scope, part[i])
    node = graph.apply("select", build(scope, part[i]), build(scope, part[i + 1]), node)
  end
  return node
end

---@param scope Scope
---@param part table an operator
---@param node Node? what it made; nil if it needed a condition and got a number
---@return Node
local function accept(scope, part, node)
  return node or syntax.fail(scope, part.at, "expected a comparison, not a number, beside '%s'",
    part[1])
end

---Reads from `list[index]` for as long as operators bind tighter than `floor`.
---@param scope Scope
---@param list table[]
---@param index integer
---@param floor integer
---@return Node
---@return integer index of the first item that was not read
local function climb(scope, list, index, floor)
  local first, node, previous = list[index]
  count_operation(scope, first)
  if first.kind == "prefix" then
    local operator = operators.prefix[first[1]]
    node, index = climb(scope, list, index + 1, operator.binding)
    node = accept(scope, first, operator.apply(node))
  else
    node, index = build(scope, first), index + 1
  end
  while list[index] and operators.infix[list[index][1]].binding > floor do
    local part, right = list[index]
    local operator = operators.infix[part[1]]
    if operator.compares and previous and previous.compares then
      syntax.fail(scope, part.at, "comparisons do not chain; expected 'and' between two of them")
    end
    right, index = climb(scope, list, index + 1, operator.right_binding or operator.binding)
    node = accept(scope, part, operator.apply(node, right, part[2] and build(scope, part[2])))
    previous = operator
  end
  return node, index
end

---@param scope Scope
---@param part table
---@return Node
function builders.expression(scope, part)
  local node = climb(scope, part, 1, 0)
  if operators.lacks_alternative(node) then
    syntax.fail(scope, part.at, "expected 'or' and a second value after this 'and'")
  end
  return node
end

---@param params table<string, number>?
---@return table<string, Node>
local function starting_names(params)
  local names = arrays.merged(VARIABLES)
  for name, value in pairs(params or {}) do
    if type(name) ~= "string" or names[name] or not (syntax.word * -1 - reserved):match(name) then
      report.fail("%s cannot name a parameter", report.show(name))
    end
    names[name] = graph.constant(options.number(value, "the parameter " .. name))
  end
  return names
end

---@param text string
---@param params table<string, number>?
---@return Node
local function parse(text, params)
  grammar = grammar or new_grammar()
  local parts, scope = syntax.parse(grammar, text, "formula")
  scope.names, scope.operations = starting_names(params), 0
  for i = 1, #parts - 1 do
    local name, value = table.unpack(parts[i])
    if scope.names[name] then syntax.fail(scope, parts[i].at, "'%s' already has a value", name) end
    scope.names[name] = build(scope, value)
  end
  return build(scope, parts[#parts])
end

return { parse = parse }

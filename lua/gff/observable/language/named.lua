-- Built-in observables by name, such as "ptd" or "node_product(kappa=1, tree=kt)".
local arrays = require "gff.base.arrays"
local builtins = require "gff.observable.builtins"
local lpeg = require "gff.core.lpeg"
local report = require "gff.base.report"
local rules = require "gff.observable.language.rules"
local subjet = require "gff.observable.subjet"
local syntax = require "gff.base.syntax"

local C, Cg, Ct, P, S, V = lpeg.C, lpeg.Cg, lpeg.Ct, lpeg.P, lpeg.S, lpeg.V
local expected, token = syntax.expected, syntax.token

local named = {}

---@class Builtin
---@field name string
---@field about string
---@field takes string[] its own parameters, in the order in which they may go unnamed
---@field maker string? the function of gff that makes it, where the name differs
---@field defaults table?

---@type Builtin[]
named.all = {
  { name = "ptd", takes = {}, maker = "wef", defaults = { kappa = 2 },
    about = "pTD: the sum of z^2 over particles" },
  { name = "track", takes = {}, maker = "wef", defaults = { kappa = 1, weight = "charged" },
    about = "the share of the energy in charged particles" },
  { name = "jet_charge", takes = { "kappa" }, maker = "wef",
    defaults = { kappa = 0.5, weight = "charge" },
    about = "the sum of charge * z^kappa; kappa = 0.5 unless given" },
  { name = "wef", takes = { "kappa" },
    about = "weighted energy fraction: the sum of weight * z^kappa" },
  { name = "node_product", takes = { "kappa" },
    about = "the sum over nodes of (4 z_left z_right)^(kappa/2)" },
  { name = "full_tree", takes = { "kappa", "xi" },
    about = "wef, with a factor exp(xi z (1 - z)) at each node" },
  { name = "entropy", takes = {}, about = "the sum of z log z: the limit kappa -> 1" },
  { name = "leading", takes = { "signed" }, defaults = { signed = false },
    about = "the largest weight * z: the limit of large kappa" },
  { name = "subjet", takes = { "inner", "outer", "radius" },
    about = "one recursion below an angle, and another above it" },
}

local NAMES, BY_NAME = {}, {}
for i, builtin in ipairs(named.all) do NAMES[i], BY_NAME[builtin.name] = builtin.name, builtin end

local word = C(syntax.word)
local opening, closing = token(S "({"), token(S ")}")
local quoted = '"' * C((1 - P '"') ^ 0) * ('"' + expected "a closing \"")
  + "'" * C((1 - P "'") ^ 0) * ("'" + expected "a closing '")

local grammar = P {
  V "call" * (-1 + expected "the end, or parameters in brackets"),
  call = syntax.nested(Ct(P "gff." ^ -1 * Cg(syntax.here, "at") * token(Cg(word, "name"))
    * (opening * (V "argument" * (token "," * V "argument") ^ 0 * token "," ^ -1) ^ -1
      * (closing + expected "a parameter, ',' or ')'")) ^ -1)),
  argument = Ct(Cg(syntax.here, "at") * (token(Cg(word, "key")) * token "="
    * (V "value" + expected "a number, a name or a quoted text") + V "value")),
  value = syntax.number(syntax.sign * syntax.numeral) + token(quoted)
    + #(P "gff." ^ -1 * token(syntax.word) * opening) * V "call"
    + token(C(syntax.letter * (1 - S ",(){}=") ^ 0) / function(text)
      return text:match "^(.-)%s*$"
    end),
}

local build

local BOOLEANS = { ["true"] = true, ["false"] = false }

---@param source Source
---@param key string
---@param value number|string|table as the grammar gives it
---@return any
local function convert(source, key, value)
  if type(value) == "table" then return build(source, value) end
  if type(value) == "string" and (key == "inner" or key == "outer") then
    return source.resolve(value)
  end
  if key == "weight" and type(value) == "number" then
    return rules.as_typed(value)
  end
  if BOOLEANS[value] ~= nil then return BOOLEANS[value] end
  return value
end

---@param source Source
---@param call table
---@param builtin Builtin
---@return table<string, any>
local function read_arguments(source, call, builtin)
  local given, known = {}, { "name", table.unpack(builtin.takes) }
  if builtin.name ~= "subjet" then table.move({ "weight", "tree" }, 1, 2, #known + 1, known) end
  for i, argument in ipairs(call) do
    local key = argument.key or builtin.takes[i]
      or syntax.fail(source, argument.at, "expected a parameter's name and '=' before this")
    if report.nearest(key, known) ~= key then
      syntax.unknown(source, argument.at, "parameter", key, known)
    end
    if given[key] ~= nil then syntax.fail(source, argument.at, "'%s' is given twice", key) end
    given[key] = convert(source, key, argument[1])
  end
  return given
end

---@param builtin Builtin
---@param given table
---@return string such as "jet_charge(kappa=0.5)"
local function name_of_alias(builtin, given)
  local parts = arrays.map(arrays.keys(given), function(key)
    return key .. "=" .. (type(given[key]) == "number" and report.number(given[key])
      or tostring(given[key]))
  end)
  return builtin.name .. (#parts > 0 and "(" .. table.concat(parts, ", ") .. ")" or "")
end

---@param source Source
---@param call table
---@param overrides table?
---@return table observable
function build(source, call, overrides)
  local builtin = BY_NAME[call.name:lower()]
    or syntax.unknown(source, call.at, "built-in", call.name, NAMES)
  local given = arrays.merged(read_arguments(source, call, builtin), overrides or {})
  local chosen = arrays.merged(builtin.defaults or {}, given)
  for _, key in ipairs(builtin.takes) do
    if chosen[key] == nil then
      syntax.fail(source, call.at + #call.name, "expected a value for %s, as in %s(%s=...)", key,
        builtin.name, table.concat(builtin.takes, "=..., "))
    end
  end
  if builtin.maker then chosen.name = given.name or name_of_alias(builtin, given) end
  return (builtins[builtin.maker or builtin.name] or subjet.subjet)(chosen)
end

---@param text string
---@return boolean known whether it starts with the name of a built-in, and goes on as one would
function named.is_builtin(text)
  local name, rest = text:gsub("^%s*gff%.", ""):match "^%s*([%a_][%w_]*)%s*(.?)"
  return name ~= nil and BY_NAME[name:lower()] ~= nil and rest:find "^[({]?$" ~= nil
end

---@param text string
---@return boolean resembles whether it has the shape of a built-in, and not that of a formula
function named.resembles_builtin(text)
  local alone = text:match "^%s*([%a_][%w_]*)%s*$"
  if alone then return alone ~= "z" and alone ~= "x1" and alone ~= "x2" end
  return text:find "^%s*[%a_][%w_]*%s*[({]%s*[%a_][%w_]*%s*=[^=]" ~= nil
end

---@param text string
---@param overrides table? options that replace those in the text
---@param resolve fun(text: string): table reads a part of a subjet observable
---@return table observable
function named.parse(text, overrides, resolve)
  local call, source = syntax.parse(grammar, text, "observable")
  source.resolve = resolve
  return build(source, call, overrides)
end

return named

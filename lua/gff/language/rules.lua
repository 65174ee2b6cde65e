-- Weight rules, such as "pi+: 1, pi-: -1, else: 0" or "charged and not lepton".
local arrays = require "gff.arrays"
local lpeg = require "gff.core.lpeg"
local particles = require "gff.language.particles"
local report = require "gff.report"
local syntax = require "gff.language.syntax"
local weights = require "gff.weights"

local C, Cc, Cg, Ct, P, S, V = lpeg.C, lpeg.Cc, lpeg.Cg, lpeg.Ct, lpeg.P, lpeg.S, lpeg.V
local expected, keyword, token = syntax.expected, syntax.keyword, syntax.token
local located = lpeg.Carg(1) * syntax.here

---@class Selection
---@field has fun(id: integer): boolean
---@field id integer? set when it is one particle

---@param id integer
---@return Selection
local function one_particle(id)
  return { id = id, has = function(other) return other == id end }
end

---@param source Source
---@param position integer
---@param name string
---@return Selection
local function named(source, position, name)
  if particles.ids[name] then return one_particle(particles.ids[name]) end
  if particles.classes[name] then return { has = particles.classes[name] } end
  local known = arrays.keys(arrays.merged(particles.ids, particles.classes,
    { charge = true, zero = true, ["else"] = true }))
  if name == "charge" or name == "zero" then
    syntax.fail(source, position, "expected a particle or class; '%s' is a weight by itself", name)
  end
  syntax.unknown(source, position, "particle or class", name, known)
end

---@param source Source
---@param position integer
---@param digits string
---@return Selection
local function numbered(source, position, digits)
  local id = math.tointeger(tonumber(digits))
  if not id or id == 0 or math.abs(id) > 0x7fffffff then
    syntax.fail(source, position, "expected a PDG id")
  end
  return one_particle(id)
end

---@param decisive boolean the answer of one part that settles the whole: true for "or"
---@return fun(parts: Selection[]): Selection
local function joined(decisive)
  return function(parts)
    if #parts == 1 then return parts[1] end
    return { has = function(id)
      for _, part in ipairs(parts) do
        if part.has(id) == decisive then return decisive end
      end
      return not decisive
    end }
  end
end

---@param nots string[]
---@param selection Selection
---@return Selection
local function negated(nots, selection)
  if #nots % 2 == 0 then return selection end
  return { has = function(id) return not selection.has(id) end }
end

---@param source Source
---@param position integer
---@param numerator number
---@param denominator number?
---@return number
local function fraction(source, position, numerator, denominator)
  local value = numerator / (denominator or 1)
  if value - value ~= 0 then syntax.fail(source, position, "expected a finite weight") end
  return value
end

local reserved = keyword "and" + keyword "or" + keyword "not" + keyword "else"
local number = located * syntax.number(syntax.sign * syntax.numeral)
  * (token "/" * (syntax.number(syntax.numeral) + expected "a number")) ^ -1 / fraction
local value = Cg(number, "value")
  + Cg(token "-" * Cc(-1) + token "+" ^ -1 * Cc(1), "charges") * keyword "charge"
  + expected "a weight: a number or 'charge'"
local separator = token(S ",;")

local grammar = P {
  Ct(Ct(Cg(number, "value")) * -1 + V "clause" * (separator * #P(1) * V "clause") ^ 0
    * separator ^ -1) * (-1 + expected "'and', 'or', ':' and a weight, or ',' and another rule"),
  clause = Ct(Cg(syntax.here, "at") * (keyword "else" * (token ":" + expected "':'") * value
    + Cg(V "either", "selection") * (token ":" * value) ^ -1)),
  either = syntax.nested(Ct(V "both" * (keyword "or" * V "both") ^ 0) / joined(true)),
  both = Ct(V "term" * (keyword "and" * V "term") ^ 0) / joined(false),
  term = Ct(C(keyword "not") ^ 0) * (located * token(C(syntax.sign * lpeg.R "09" ^ 1)) / numbered
    + located * token(C((syntax.word - reserved) * S "+-" ^ 0)) / named
    + token "(" * V "either" * (token ")" + expected "'and', 'or' or ')'")
    + expected "a particle, a PDG id or a class, such as pi+, 211 or charged") / negated,
}

---@class Clause
---@field at integer
---@field selection Selection? nil for "else"
---@field value number?
---@field charges number? the weight is this times the charge

---@param clause Clause
---@return boolean
local function has_weight(clause)
  return (clause.value or clause.charges) ~= nil
end

---Refuses rules that would not do what they seem to.
---@param source Source
---@param clauses Clause[]
local function check_clauses(source, clauses)
  for i, clause in ipairs(clauses) do
    if has_weight(clause) ~= has_weight(clauses[1]) then
      syntax.fail(source, (has_weight(clause) and clauses[1] or clause).at,
        "expected ':' and a weight after this; 'or' joins particles that share one")
    end
    local id = clause.selection and clause.selection.id
    for k = 1, has_weight(clause) and i - 1 or 0 do
      local earlier = clauses[k].selection
      if not earlier or id and select(2, pcall(earlier.has, id)) == true then
        syntax.fail(source, clause.at, "this is never reached, since the first match counts")
      end
    end
  end
end

local MOST_CLAUSES = 1000

---@param text string
---@return Weight
local function parse(text)
  local clauses, source = syntax.parse(grammar, text, "weight")
  if #clauses > MOST_CLAUSES then
    syntax.fail(source, clauses[MOST_CLAUSES + 1].at, "more than %d rules", MOST_CLAUSES)
  end
  check_clauses(source, clauses)
  local constant = not clauses[1].selection and clauses[1].value or nil
  if not clauses[1].at and particles.is_common_id(constant) then
    report.warn('the weight "%d" gives every particle that weight; to pick a PDG id, write "%d: 1"',
      constant, constant)
  end
  local signed = false
  for _, clause in ipairs(clauses) do
    signed = signed or clause.charges ~= nil or (clause.value or 1) < 0
  end
  return {
    text = text:gsub("%s+", " "):match "^ ?(.-) ?$",
    constant = constant,
    signed = signed,
    of = function(id)
      for _, clause in ipairs(clauses) do
        if not clause.selection or clause.selection.has(id) then
          return clause.charges and clause.charges * weights.charge(id) or clause.value or 1
        end
      end
      return 0
    end,
  }
end

---@param weight number|string read from a longer text
---@return number|string weight as text if it may be meant as a PDG id, so that `parse` warns
local function as_typed(weight)
  return particles.is_common_id(weight) and ("%d"):format(weight) or weight
end

return { parse = parse, as_typed = as_typed }

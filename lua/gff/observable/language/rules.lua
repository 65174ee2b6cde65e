-- Weight rules, such as "pi+: 1, pi-: -1, else: 0" or "charged and pt > 1". A rule is a list of
-- clauses, each a selection of particles and their weight; the first that matches counts.
local arrays = require "gff.base.arrays"
local energy = require "gff.base.energy"
local lpeg = require "gff.core.lpeg"
local options = require "gff.base.options"
local particles = require "gff.observable.language.particles"
local report = require "gff.base.report"
local syntax = require "gff.base.syntax"
local weighed = require("gff.observable.charge").weighed

local C, Cc, Cg, Ct, P, S, V = lpeg.C, lpeg.Cc, lpeg.Cg, lpeg.Ct, lpeg.P, lpeg.S, lpeg.V
local expected, keyword, token = syntax.expected, syntax.keyword, syntax.token
local located = lpeg.Carg(1) * syntax.here

-- Far more than anyone types. They bound the check for unreachable clauses, which compares all
-- pairs, and the table of weights by species and range of pt and E.
local MOST_CLAUSES, MOST_THRESHOLDS = 1000, 32

---@class Selection
---@field has fun(particle: WeighedParticle, facts: ParticleFacts): boolean
---@field id integer? set when it is one particle

---@param id integer
---@return Selection
local function one_particle(id)
  return { id = id, has = function(particle) return particle.pdgid == id end }
end

---@param name string
---@return boolean
local function is_selection(name)
  return (particles.ids[name] or particles.classes[name]) ~= nil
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
    return { has = function(particle, facts)
      for _, part in ipairs(parts) do
        if part.has(particle, facts) == decisive then return decisive end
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
  return { has = function(particle, facts) return not selection.has(particle, facts) end }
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

---@class Amount a number as it was typed, or the name of a parameter
---@field at integer
---@field after integer
---@field sign string
---@field word string

---Notes each parameter in `source.replacements`, so that the weight's text can hold its value.
---@param source Source
---@param amount Amount
---@return number
local function parameter(source, amount)
  local value = source.params[amount.word]
  if value == nil then
    syntax.fail(source, amount.at, "expected a weight: a number or 'charge'%s",
      next(source.params) and "; or a parameter: "
        .. report.suggest(amount.word, arrays.keys(source.params)) or "")
  end
  value = options.number(value, "the parameter " .. amount.word) * (amount.sign == "-" and -1 or 1)
  source.used[amount.word], source.replacements[amount.at] =
    true, { after = amount.after, text = report.show(value) }
  return value + 0.0
end

---@param value number not negative
---@return number next the least double above it
local function next_above(value)
  return (string.unpack("d", string.pack("i8", string.unpack("i8", string.pack("d", value)) + 1)))
end

---Any comparison is "at least some threshold", or its opposite.
---@param source Source
---@param position integer
---@param quantity "pt"|"E"
---@param relation string
---@param value number
---@param unit string?
---@return Selection
local function compared(source, position, quantity, relation, value, unit)
  if value < 0 then syntax.fail(source, position, "expected a threshold of 0 or more") end
  local least = unit and value > 0 and energy.parse(report.show(value) .. unit, "weight") or value
  least = math.abs(least + 0.0)
  if relation == ">" or relation == "<=" then least = next_above(least) end
  local above, thresholds = relation:find ">" ~= nil, source.thresholds[quantity]
  thresholds[least] = true
  if #arrays.keys(thresholds) > MOST_THRESHOLDS then
    syntax.fail(source, position, "more than %d thresholds", MOST_THRESHOLDS)
  end
  return { has = function(_, facts) return ((facts[quantity] or math.huge) >= least) == above end }
end

---@return userdata grammar
local function new_grammar()
  local reserved = keyword "and" + keyword "or" + keyword "not" + keyword "else"
  local named_amount = lpeg.Carg(1) * token(Ct(Cg(syntax.here, "at") * Cg(syntax.sign, "sign")
    * Cg(syntax.word - reserved - keyword "charge", "word") * Cg(syntax.here, "after"))) / parameter
  local signed_number = syntax.number(syntax.sign * syntax.numeral)
  local amount = signed_number + named_amount
  local denominator = (token "/" * (amount + expected "a number")) ^ -1
  local number = located * amount * denominator / fraction
  local is_parameter = #lpeg.Cmt(lpeg.Carg(1) * syntax.sign * C(syntax.word),
    function(_, _, source, word) return source.params[word] ~= nil and not is_selection(word) end)
  local constant_rule = located * (signed_number + is_parameter * named_amount) * denominator
    / fraction
  local value = Cg(number, "value")
    + Cg(token "-" * Cc(-1) + token "+" ^ -1 * Cc(1), "charges") * keyword "charge"
    + expected "a weight: a number or 'charge'"
  local quantity = (keyword "pt" + keyword "pT") * Cc "pt"
    + (keyword "E" + keyword "energy") * Cc "E"
  local comparison = located * quantity * (token(C(S "<>" * P "=" ^ -1)) + expected "'>' or '<'")
    * (amount + expected "a number of GeV") * token(C(syntax.word - reserved)) ^ -1 / compared
  local separator = token(S ",;")

  return P {
    Ct(Ct(Cg(constant_rule, "value")) * -1 + V "clause" * (separator * #P(1) * V "clause") ^ 0
      * separator ^ -1) * (-1 + expected "'and', 'or', ':' and a weight, or ',' and another rule"),
    clause = Ct(Cg(syntax.here, "at") * (keyword "else" * (token ":" + expected "':'") * value
      + Cg(V "either", "selection") * (token ":" * value) ^ -1)),
    either = syntax.nested(Ct(V "both" * (keyword "or" * V "both") ^ 0) / joined(true)),
    both = Ct(V "term" * (keyword "and" * V "term") ^ 0) / joined(false),
    term = Ct(C(keyword "not") ^ 0) * (located * token(C(syntax.sign * lpeg.R "09" ^ 1)) / numbered
      + comparison
      + located * token(C((syntax.word - reserved) * S "+-" ^ 0)) / named
      + token "(" * V "either" * (token ")" + expected "'and', 'or' or ')'")
      + expected "a particle, a PDG id or a class, such as pi+, 211 or charged") / negated,
  }
end

local grammar -- made on first use, which spares most runs half a millisecond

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

---@param selection Selection
---@param id integer
---@return boolean whether it holds that species, with no look at its momentum
local function always_has(selection, id)
  local unknown = setmetatable({}, { __index = error })
  return select(2, pcall(selection.has, weighed(id), unknown)) == true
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
      if not earlier or id and always_has(earlier, id) then
        syntax.fail(source, clause.at, "this is never reached, since the first match counts")
      end
    end
  end
end

---@param source Source
---@return string text on one line, with numbers in place of parameters
local function text_of(source)
  local parts, from = {}, 1
  for _, at in ipairs(arrays.keys(source.replacements)) do
    parts[#parts + 1] = source.text:sub(from, at - 1) .. source.replacements[at].text
    from = source.replacements[at].after
  end
  return (table.concat(parts) .. source.text:sub(from)):gsub("%s+", " "):match "^ ?(.-) ?$"
end

---@param clauses Clause[]
---@return fun(pdgid: integer?, facts: ParticleFacts?): number
local function weigher(clauses)
  return function(pdgid, facts)
    local particle = weighed(pdgid, facts)
    for _, clause in ipairs(clauses) do
      if not clause.selection or clause.selection.has(particle, facts or {}) then
        return clause.charges and clause.charges * particle.charge or clause.value or 1
      end
    end
    return 0
  end
end

---@param text string
---@param params table<string, number>? names that may stand for numbers
---@return Weight
local function parse(text, params)
  local prepare = lpeg.Cmt(lpeg.Carg(1), function(_, _, source)
    source.params, source.used, source.replacements = params or {}, {}, {}
    source.thresholds = { pt = {}, E = {} }
    return true
  end)
  grammar = grammar or new_grammar()
  local clauses, source = syntax.parse(prepare * grammar, text, "weight")
  if #clauses > MOST_CLAUSES then
    syntax.fail(source, clauses[MOST_CLAUSES + 1].at, "more than %d rules", MOST_CLAUSES)
  end
  check_clauses(source, clauses)
  local constant = not clauses[1].selection and clauses[1].value or nil
  if not clauses[1].at and not next(source.used) and particles.is_common_id(constant) then
    report.warn('the weight "%d" gives every particle that weight; to pick a PDG id, write "%d: 1"',
      constant, constant)
  end
  local signed = false
  for _, clause in ipairs(clauses) do
    signed = signed or clause.charges ~= nil or (clause.value or 1) < 0
  end
  local pt, e = arrays.keys(source.thresholds.pt), arrays.keys(source.thresholds.E)
  return {
    text = text_of(source), params = source.used, constant = constant, signed = signed,
    thresholds = (pt[1] or e[1]) and { pt = pt, E = e } or nil, of = weigher(clauses),
  }
end

---@param weight number|string read from a longer text
---@return number|string weight as text if it may be meant as a PDG id, so that `parse` warns
local function as_typed(weight)
  return particles.is_common_id(weight) and ("%d"):format(weight) or weight
end

return { parse = parse, as_typed = as_typed }

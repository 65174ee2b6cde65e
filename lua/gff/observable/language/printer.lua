-- Writes a graph as a formula that parses back to the same values, bit for bit. A part that is
-- long and used twice, or nested too deep for the parser, gets a name: "t1 = ...; t1*x1 + ...".
local graph = require "gff.observable.graph"
local operators = require "gff.observable.language.operators"
local syntax = require "gff.base.syntax"
local system = require "gff.core.system"

local BINDING = operators.binding
local SYMBOLS = { add = " + ", sub = " - ", mul = "*", div = "/", mod = " % ", pow = "^",
  lt = " < ", le = " <= ", eq = " == " }

-- A shared part is written out each time if it has at most this many operations, as 1 - z has,
-- and this many characters. Both are by taste.
local MOST_REPEATED, LONGEST_REPEATED = 1, 12
-- Longer parts are named too, so that writing takes linear time; any such bound would do.
local LONGEST_PART = 2000

---@class Phrase
---@field text string
---@field binding integer of its loosest operator
---@field depth integer how deep its brackets nest
---@field size integer its operations

---@param text string
---@return Phrase
local function atom(text)
  return { text = text, binding = text:find "^%-" and BINDING.prefix or BINDING.atom, depth = 0,
    size = 0 }
end

---@param value number
---@return Phrase
local function constant(value)
  return atom(value ~= value and "nan" or system.format_number(value))
end

---@param phrase Phrase
---@param least integer the loosest binding that needs no brackets
---@return Phrase
local function bracketed(phrase, least)
  if phrase.binding >= least then return phrase end
  return { text = "(" .. phrase.text .. ")", depth = phrase.depth + 1, size = phrase.size }
end

---@param format string
---@param binding integer
---@param nests boolean whether the format itself puts the operands a level down
---@param ... Phrase
---@return Phrase
local function combine(format, binding, nests, ...)
  local texts, depth, size = {}, 0, 1
  for i, operand in ipairs { ... } do
    texts[i], depth, size = operand.text, math.max(depth, operand.depth), size + operand.size
  end
  return { text = format:format(table.unpack(texts)), binding = binding, size = size,
    depth = nests and depth + 1 or depth }
end

---@param symbol string
---@param a Phrase
---@param b Phrase
---@return Phrase
local function infix(symbol, a, b)
  local operator = operators.infix[symbol:match "%S+"]
  local binding = operator.binding
  local groups_left = not operator.compares and not operator.right_binding
  return combine("%s" .. symbol:gsub("%%", "%%%%") .. "%s", binding, false,
    bracketed(a, groups_left and binding or binding + 1), bracketed(b, binding + 1))
end

---@param op string
---@param a Phrase
---@param b Phrase?
---@param c Phrase?
---@return Phrase
local function operation(op, a, b, c)
  if SYMBOLS[op] then return infix(SYMBOLS[op], a, b) end
  if op == "neg" then return combine("-%s", BINDING.prefix, false, bracketed(a, BINDING.power)) end
  if op == "select" then
    return combine("%s ? %s : %s", BINDING.choice, true, bracketed(a, BINDING.comparison),
      bracketed(b, BINDING.comparison), c)
  end
  return combine(op .. (b and "(%s, %s)" or "(%s)"), BINDING.atom, true, a, b)
end

---@param instructions table[]
---@return integer[] uses by index
local function count_uses(instructions)
  local uses = {}
  for i, instruction in ipairs(instructions) do
    uses[i] = 0
    for k = 2, #instruction do uses[instruction[k]] = uses[instruction[k]] + 1 end
  end
  return uses
end

---@param phrase Phrase
---@param uses integer
---@return boolean
local function needs_name(phrase, uses)
  if uses == 0 or phrase.size == 0 then return false end
  return phrase.depth >= syntax.max_nesting - 2 or #phrase.text > LONGEST_PART
    or uses > 1 and (phrase.size > MOST_REPEATED or #phrase.text > LONGEST_REPEATED)
end

---@param root Node
---@return string formula on one line
local function formula(root)
  local instructions = graph.flatten(root)
  local uses, phrases, statements = count_uses(instructions), {}, {}
  for i, instruction in ipairs(instructions) do
    local op, a, b, c = table.unpack(instruction)
    phrases[i] = a and operation(op, phrases[a], phrases[b], phrases[c])
      or instruction.value and constant(instruction.value) or atom(op)
    if needs_name(phrases[i], uses[i]) then
      local name = "t" .. #statements + 1
      statements[#statements + 1] = name .. " = " .. phrases[i].text
      phrases[i] = atom(name)
    end
  end
  statements[#statements + 1] = phrases[#phrases].text
  return table.concat(statements, "; ")
end

return { formula = formula }

-- What the grammars share: tokens, limits, and errors that point at their place. No grammar
-- backtracks over a bracket: once it is committed, it matches or raises.
local lpeg = require "gff.core.lpeg"
local report = require "gff.base.report"
local slips = require "gff.base.slips"
local system = require "gff.core.system"

local P, R, S = lpeg.P, lpeg.R, lpeg.S

local syntax = {}

local MAX_LENGTH = 1000000 -- bytes; by taste, far beyond any text that is typed
-- LPeg's stack of 400 entries is shared with the program that embeds gff, so it is left alone.
syntax.max_nesting = 32

---@class Source a text that is being parsed
---@field text string
---@field what string names it in errors
---@field depth integer

local CONTEXT = 36 -- characters on either side of a fault, so that the excerpt fits 80 columns

---@param text string
---@return string[] characters on one line, with anything unprintable replaced
local function characters_of(text)
  local characters = {}
  for character in text:gmatch ".[\128-\191]*" do
    local printable = utf8.len(character) and not character:find "^[%z\1-\31\127]"
    characters[#characters + 1] = printable and character or character:find "^%s" and " " or "?"
  end
  return characters
end

---@param text string
---@param position integer
---@return string lines the part of the line around the position, and a caret below it
local function excerpt(text, position)
  local before = characters_of(text:sub(math.max(1, position - 8 * CONTEXT), position - 1)
    :match "[^\n]*$")
  local after = characters_of(text:sub(position, position + 8 * CONTEXT):match "^[^\n]*")
  local shown = math.min(#before, 2 * CONTEXT - math.min(#after, CONTEXT))
  local room = 2 * CONTEXT - shown
  local left = shown < #before and "..." or ""
  return ("  %s%s%s%s\n  %s^"):format(left, table.concat(before, "", #before - shown + 1),
    table.concat(after, "", 1, math.min(#after, room)), #after > room and "..." or "",
    (" "):rep(#left + shown))
end

---@param source Source
---@param position integer
---@param format string
---@param ... any
function syntax.fail(source, position, format, ...)
  report.fail("%s: %s\n%s", source.what, format:format(...), excerpt(source.text, position))
end

---@param source Source
---@param position integer
---@param kind string such as "function"
---@param word string
---@param known string[]
function syntax.unknown(source, position, kind, word, known)
  syntax.fail(source, position, "unknown %s %s; %s", kind, report.show(word),
    report.suggest(word, known))
end

---@param action fun(source: Source, position: integer)
---@return userdata pattern matches nothing, and runs the action when the parser gets there
local function on_arrival(action)
  return lpeg.Cmt(lpeg.Carg(1), function(_, position, source)
    action(source, position)
    return true
  end)
end

---@param expected string
---@return userdata pattern raises an error when the parser gets there
function syntax.expected(expected)
  return on_arrival(function(source, position)
    local hint = slips.foreign_character(source.text, position)
    syntax.fail(source, position, "expected %s%s", expected, hint and "; " .. hint or "")
  end)
end

local descend = on_arrival(function(source, position)
  if source.depth > syntax.max_nesting then
    syntax.fail(source, position, "nested more than %d deep", syntax.max_nesting)
  end
  source.depth = source.depth + 1
end)
local ascend = on_arrival(function(source) source.depth = source.depth - 1 end)

---@param pattern userdata one that matches or raises
---@return userdata pattern the same, counted against the limit on nesting
function syntax.nested(pattern)
  return descend * pattern * ascend
end

local digit = R "09"

local space = S " \t\r\n" ^ 0
syntax.letter = R("az", "AZ") + "_"
syntax.word_character = syntax.letter + digit
syntax.word = syntax.letter * syntax.word_character ^ 0
syntax.sign = S "+-" ^ -1
syntax.decimal = digit ^ 1 * ("." * digit ^ 0) ^ -1 + "." * digit ^ 1
syntax.exponent = syntax.sign * digit ^ 1
syntax.numeral = syntax.decimal * (S "eE" * syntax.exponent) ^ -1
syntax.here = lpeg.Cp()

---@param pattern userdata|string
---@return userdata pattern the same, and the space after it
function syntax.token(pattern)
  return P(pattern) * space
end

---@param word string
---@return userdata pattern
function syntax.keyword(word)
  return P(word) * -syntax.word_character * space
end

---@param numeral userdata
---@return userdata pattern a token that gives a finite float
function syntax.number(numeral)
  return syntax.token(lpeg.Carg(1) * syntax.here * lpeg.C(numeral) / function(source, at, text)
    local value = system.parse_number(text)
    if value - value ~= 0 then syntax.fail(source, at, "this number is too large") end
    return value
  end)
end

---@param pattern userdata
---@param text string
---@param what string
---@return any captured
---@return Source source for errors that are found later
function syntax.parse(pattern, text, what)
  if #text > MAX_LENGTH then
    report.fail("%s: longer than %d characters", what, MAX_LENGTH)
  end
  local source = { text = text, what = what, depth = 0 }
  return pattern:match(text, space:match(text), source), source
end

return syntax

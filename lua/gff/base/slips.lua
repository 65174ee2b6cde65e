-- Slips that Lua itself would report obscurely, or not at all: habits from formulas and other
-- languages, and characters pasted from a paper.
local report = require "gff.base.report"

local slips = {}

local LOOKALIKES = {
  ["\u{A0}"] = "a space", ["\u{2009}"] = "a space", ["−"] = "-", ["–"] = "-", ["×"] = "*",
  ["·"] = "*", ["∗"] = "*", ["²"] = "^2", ["³"] = "^3", ["√"] = "sqrt", ["≤"] = "<=", ["≥"] = ">=",
  ["“"] = '"', ["”"] = '"', ["‘"] = "'", ["’"] = "'", ["₁"] = "1", ["₂"] = "2", ["κ"] = "kappa",
  ["ξ"] = "xi", ["π"] = "pi",
}

---@param text string
---@param position integer
---@return string? hint nil unless a character beyond ASCII starts there
function slips.foreign_character(text, position)
  local character = text:match("^[\194-\244][\128-\191]+", position)
  if not (character and utf8.len(character)) then return nil end
  return ("'%s' (U+%04X) is not ASCII%s"):format(character, utf8.codepoint(character),
    LOOKALIKES[character] and ", so type " .. LOOKALIKES[character] .. " in its place" or "")
end

-- What the line holds, the token at which Lua stops, and what to say.
local HABITS = {
  { "**", "*", "Lua writes a power as ^" },
  { "!=", "!", "Lua writes != as ~=" },
  { "&&", "&", "Lua writes && as 'and'" },
  { "||", "|", "Lua writes || as 'or'" },
  { "?", "?", "Lua writes c ? a : b as 'c and a or b'" },
  { "#", "#", "a Lua comment starts with --" },
  { "//", "//", "a Lua comment starts with --" },
}

---@param line string
---@param token string
---@return string?
local function hint_for(line, token)
  local byte = tonumber(token:match "^<\\(%d+)>$")
  local position = byte and line:find(string.char(byte), 1, true)
  if position then return slips.foreign_character(line, position) end
  for _, habit in ipairs(HABITS) do
    if token == habit[2] and line:find(habit[1], 1, true) then return habit[3] end
  end
end

---@param message string a syntax error from `load`
---@param code string
---@return string message with a hint, where there is one
function slips.explain(message, code)
  local number, token = message:match ":(%d+): [^\n]* near '(.*)'$"
  local count = 0
  for line in code:gmatch "[^\n]*" do
    count = count + 1
    local hint = count == tonumber(number) and hint_for(line, token)
    if hint then return message .. "; " .. hint end
  end
  return message
end

local QUOTED_WORDS = {}
for word in ("ca kt antikt all zero charge charged neutral hadron lepton photon pion kaon")
  :gmatch "%a+" do
  QUOTED_WORDS[word] = true
end
local last_in_file -- `gff FILE.lua` runs an observable file twice

---`tree = kt` sets nil, which would quietly give the default. For the `__index` of globals.
---@param name any a global that was read and is not set
function slips.warn_if_unquoted(name)
  local reader = QUOTED_WORDS[name] and debug.getinfo(3, "Sl")
  if not reader or reader.what == "C" or reader.source:find "^=%[gff%." then return end
  local text = ('%s:%d: %s is nil here; a weight or a tree needs quotes, as in "%s"'):format(
    reader.short_src, reader.currentline, name, name)
  if text ~= last_in_file then report.warn("%s", text) end
  last_in_file = reader.source:find "^@" and text
end

return slips

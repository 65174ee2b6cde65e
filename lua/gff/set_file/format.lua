-- What the writer and the reader of set files agree on.
local format = {}

format.version = 1
format.title = "gff set, format "
format.last_line = "end"
format.lua_function = "(a Lua function)"

-- The arrays of a column, and what follows the parton's name in the heading of each.
format.parts = {
  { field = "probabilities", suffix = "" },
  { field = "errors", suffix = "_error" },
  { field = "means", suffix = "_mean" },
}
format.sums = { "sumw", "sumw2", "sumwx" }

---Text that must stay on one line, whole, whatever a spreadsheet does to separators and quotes.
---@param text string
---@return string
function format.escape(text)
  local function hex(character) return ("\\x%02x"):format(character:byte()) end
  return (text:gsub('[\0-\31\127\\";]', hex):gsub("^ ", hex):gsub("[ ,]$", hex))
end

---@param text string
---@return string
function format.unescape(text)
  return (text:gsub("\\x(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end))
end

return format

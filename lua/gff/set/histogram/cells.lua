-- The cells of a line of a table, however a spreadsheet or a person has separated and spelled them.
local input = require "gff.set.histogram.input"
local system = require "gff.core.system"

local cells = {}

cells.separators = { ",", ";", "\t", " " }

-- Two columns each for 500 sources of error, and the bins.
local MAX_COLUMNS = 1024

---@param text string
---@param separator string " " for any run of blanks
---@return string[] cells without quotes, or empty ones at the end; one too many if past the limit
function cells.split(text, separator)
  local found, is_bare = {}, not text:find '["\xc2]' -- no quotes, and no space that does not break
  if not is_bare then -- separators within quotes are hidden while the line is split
    text = text:gsub('"([^"]*)"', function(quoted) return (quoted:gsub(separator, "\0")) end)
  end
  for cell in text:gmatch(separator == " " and "[^ \t]+" or "[^" .. separator .. "]*") do
    if #found > MAX_COLUMNS then break end
    found[#found + 1] =
      input.trimmed(is_bare and cell or cell:gsub("\0", separator):gsub("\u{a0}", " "))
  end
  while found[#found] == "" do found[#found] = nil end
  return found
end

---@param cell string
---@return string cell as C writes numbers
local function respelled(cell)
  return (cell:gsub("^\u{2212}", "-"):gsub("^([-+]?%d+),(%d)", "%1.%2"))
end

---@param cell string?
---@return boolean
function cells.is_number(cell)
  return system.parse_number(respelled(cell or "")) ~= nil
end

---@param text string
---@return string? separator the one with which the line is a row of numbers
function cells.row_separator(text)
  local best, most = nil, 1
  for _, separator in ipairs(cells.separators) do
    local found, numbers = cells.split(text, separator), 0
    for _, cell in ipairs(found) do numbers = numbers + (cells.is_number(cell) and 1 or 0) end
    if numbers > most and (numbers > 2 or 2 * numbers > #found) then
      best, most = separator, numbers
    end
  end
  return best
end

---A spreadsheet's error, such as #DIV/0!, starts a bad row and not a comment.
---@param text string
---@return boolean blank whether the line is a comment, or has only empty cells
function cells.is_blank(text)
  return not text:find '[^,;" \t]'
    or text:find '^"?#' ~= nil and not (text:find '^"?#[A-Z/0]+[!?]' or text:find '^"?#N/A')
end

---The cells of a row of numbers, respelled.
---@param line Line
---@param separator string
---@param marks table the decimal marks seen so far; `doubtful` is the first line like "1,234"
---@return string[]
function cells.of_row(line, separator, marks)
  local found = cells.split(line.text, separator)
  if #found > MAX_COLUMNS then
    input.fail(line, "the table passes the limit of %d columns", MAX_COLUMNS)
  end
  for i, cell in ipairs(found) do
    local mark = cell:match "^[-+]?%d+([.,])%d" or ""
    local grouped = cell:find "^[-+]?[1-9]%d?%d?,%d%d%d$"
    marks[mark], marks.doubtful = true, marks.doubtful or grouped and line
    marks.decimal_comma = marks.decimal_comma or mark == "," and not grouped
    found[i] = respelled(cell)
  end
  if marks["."] and marks[","] then
    input.fail(line, "both '.' and ',' appear in numbers; use one, and no thousands separator")
  end
  return found
end

---With no proof of a decimal comma, "1,234" could be a thousand times what it seems.
---@param marks table after the last row
function cells.check_marks(marks)
  if marks.doubtful and not marks.decimal_comma then
    input.fail(marks.doubtful, "a comma here may mark decimals or thousands; use a decimal point")
  end
end

return cells

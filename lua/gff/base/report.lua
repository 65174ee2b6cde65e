-- Errors and messages for the user.
local system = require "gff.core.system"

local report = {}

---Where warnings and notes go; `gff.configure{on_message = ...}` replaces it.
---@param kind "warning"|"note"
---@param text string
function report.on_message(kind, text)
  io.stderr:write("gff: ", kind == "warning" and "warning: " or "", text, "\n")
end

---Raises an error about the user's input. It has no position, since the fault is not here.
---@param format string
---@param ... any
function report.fail(format, ...)
  error(format:format(...), 0)
end

---The result may not be what the user meant.
---@param format string
---@param ... any
function report.warn(format, ...)
  report.on_message("warning", format:format(...))
end

---gff made a choice that the user should know of.
---@param format string
---@param ... any
function report.note(format, ...)
  report.on_message("note", format:format(...))
end

---As pcall, for a trial whose warnings and notes are not the user's concern.
---@param action function
---@param ... any
---@return boolean worked
---@return any result or the error
function report.try_quietly(action, ...)
  local on_message = report.on_message
  local restore = function() report.on_message = on_message end
  local _ <close> = setmetatable({}, { __close = restore })
  report.on_message = function() end
  return pcall(action, ...)
end

---@param value number
---@param digits integer? significant digits; 6 by default
---@return string
function report.number(value, digits)
  return system.format_number(value, digits or 6)
end

---@param share number
---@return string percent to two digits, or whole
function report.percent(share)
  local percent = 100 * share
  return (math.abs(percent) >= 10 and ("%.0f"):format(percent) or report.number(percent, 2)) .. "%"
end

---@param gev number
---@return string such as "100 GeV" or "4 TeV"
function report.energy(gev)
  if gev >= 1000 then return report.number(gev / 1000) .. " TeV" end
  return report.number(gev) .. " GeV"
end

---A value as an error message names it.
---@param value any
---@return string
function report.show(value)
  local kind = type(value)
  if kind == "string" then
    return "'" .. (#value > 60 and value:sub(1, 57) .. "..." or value) .. "'" -- by taste
  end
  if kind == "number" then return value ~= value and "NaN" or system.format_number(value) end
  if kind == "nil" or kind == "boolean" then return tostring(value) end
  local name = kind == "table" and rawget(debug.getmetatable(value) or {}, "__name")
  local class = type(name) == "string" and name:match "^gff%.(.*)"
  return class and "a gff " .. class or "a " .. kind
end

---Edits between two words, where swapping neighbours counts as one.
---@param a string
---@param b string
---@return integer
local function edit_distance(a, b)
  local rows = {}
  for i = 0, #a do
    rows[i] = { [0] = i }
    for j = 1, #b do
      local best = j
      if i > 0 then
        local change = a:byte(i) == b:byte(j) and 0 or 1
        best = math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, rows[i - 1][j - 1] + change)
      end
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        best = math.min(best, rows[i - 2][j - 2] + 1)
      end
      rows[i][j] = best
    end
  end
  return rows[#a][#b]
end

---@param word string
---@param known string[]
---@return string? nearest nil when nothing is near
function report.nearest(word, known)
  word = word:sub(1, 64):lower() -- longer than any name; this bounds the work
  local nearest, least = nil, math.max(2, #word // 2) + 1
  for _, name in ipairs(known) do
    local distance = edit_distance(word, name:lower())
    if distance < least and distance < math.max(#word, #name) then
      nearest, least = name, distance
    end
  end
  return nearest
end

---The end of a message about an unknown name.
---@param word any
---@param known string[]
---@return string such as "did you mean 'kappa'?" or "expected one of a, b, c"
function report.suggest(word, known)
  local nearest = type(word) == "string" and report.nearest(word, known)
  if nearest then return ("did you mean '%s'?"):format(nearest) end
  return #known > 0 and "expected one of " .. table.concat(known, ", ") or "there are none"
end

return report

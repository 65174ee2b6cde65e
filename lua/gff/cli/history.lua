-- The REPL's history file. Each entry is appended as it is typed, so that a crash loses none and
-- two REPLs can share the file. A file that cannot be written only means no history.
local host = require "gff.core.host"

local history = {}

local KEPT = 1000 -- entries, by taste
local LINE_BREAK = "\31" -- within an entry

local home = os.getenv "HOME"
local path = os.getenv "GFF_HISTORY" or home and home .. "/.gff_history" or ""
local previous

---@param mode string
---@param lines string[]
local function write(mode, lines)
  local file <close> = io.open(path, mode)
  if file then file:write(table.concat(lines, "\n"), "\n") end
end

function history.load()
  local file <close> = io.open(path)
  local lines = {}
  for line in (file and file:read "a" or ""):gmatch "[^\n]+" do lines[#lines + 1] = line end
  local recent = table.move(lines, math.max(1, #lines - KEPT + 1), #lines, 1, {})
  for _, line in ipairs(recent) do
    previous = line:gsub(LINE_BREAK, "\n")
    host.remember(previous)
  end
  if #lines > 2 * KEPT then write("w", recent) end
end

---@param entry string
function history.add(entry)
  if entry == previous then return end
  previous = entry
  host.remember(entry)
  write("a", { (entry:gsub("\n", LINE_BREAK)) })
end

return history

-- A file of histograms or fractions as a stream of numbered lines. Its head can be looked at before
-- it is read, and what a reader keeps of it counts against a limit.
local files = require "gff.base.files"
local report = require "gff.base.report"

local input = {}

---@class Line
---@field file string
---@field number integer
---@field text string? without blanks at its ends

---@class Input
---@field file string its name in messages
---@field number integer of the last line taken
---@field take fun(holding: string?): string? the next line as it is, or the next with this in it
---@field peek fun(ahead: integer): string? a line to come, from 1 on; only before the first `take`
---@field kept integer bytes

-- Forty times a usual file of Rivet's with many weights. It only ends a stream that has no end.
local MAX_READ = 4 << 30
-- Room for the most bins that a histogram may have, in rows of 200 characters.
local MAX_KEPT = 32 << 20
-- About what Lua spends on a line besides its text.
local LINE_COST = 120

---@param text string
---@return string
function input.trimmed(text)
  local first = text:find "[^ \t]"
  return first and text:match(".*[^ \t]", first) or ""
end

---@param line Line
---@param format string
---@param ... any
function input.fail(line, format, ...)
  report.fail("%s:%d: %s", line.file, line.number, format:format(...))
end

---Counts a line as held in memory.
---@param self Input
---@param text string
function input.keep(self, text)
  self.kept = self.kept + #text + LINE_COST
  if self.kept > MAX_KEPT then
    report.fail("%s: the table passes the limit of %d MB", self.file, MAX_KEPT >> 20)
  end
end

---@param path string
---@return Input input to be closed
function input.open(path)
  local file, head = files.open(path, MAX_READ), {}
  local self = { file = files.name(path), number = 0, kept = 0 }
  function self.peek(ahead)
    if ahead > #head then
      head[ahead] = file:line()
      input.keep(self, head[ahead] or "")
    end
    return head[ahead]
  end
  function self.take(holding)
    while head[self.number + 1] do
      self.number = self.number + 1
      if head[self.number]:find(holding or "", 1, true) then return head[self.number] end
    end
    local text = (holding and file.skip_to or file.line)(file, holding)
    self.number = file:number()
    return text
  end
  return setmetatable(self, { __close = function() local _ <close> = file end })
end

---@param self Input
---@param text string the last line taken
---@return Line
function input.line(self, text)
  return { file = self.file, number = self.number, text = input.trimmed(text) }
end

---@param self Input
---@return fun(): Line? iterator over the lines that are not empty, each counted as kept
function input.lines(self)
  return function()
    for text in self.take do
      if text:find "[^ \t]" then
        input.keep(self, text)
        return input.line(self, text)
      end
    end
  end
end

return input

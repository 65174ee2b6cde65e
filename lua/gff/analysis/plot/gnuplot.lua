-- Running gnuplot. It reads a script from a temporary file and writes the picture to a pipe, so no
-- word of the user's is ever part of a shell command.
local report = require "gff.base.report"

local gnuplot = {}

local FORMATS = { pdf = true, svg = true, png = true }
local COMMAND_NOT_FOUND = 127 -- the shell's status
-- In characters, by taste: a plot as text, where it goes to no terminal; and its limits on one.
local TEXT_WIDTH, TEXT_HEIGHT = { usual = 79, least = 40, most = 110 },
  { usual = 28, least = 14, most = 32 }

---@param path string?
---@return string format "pdf", "svg" or "png"; "text" without a path
function gnuplot.format_of(path)
  if not path then return "text" end
  local ending = (path:match "%.(%w+)$" or ""):lower()
  if not FORMATS[ending] then
    report.fail("cannot plot to %s: the name must end in .pdf, .svg or .png", report.show(path))
  end
  return ending
end

---@return integer width for a plot as text, in characters
---@return integer height
---@return boolean coloured
function gnuplot.screen()
  if not os.execute "test -t 1" then return TEXT_WIDTH.usual, TEXT_HEIGHT.usual, false end
  local pipe <close> = io.popen "stty size 2>/dev/null </dev/tty"
  local rows, columns = (pipe and pipe:read "a" or ""):match "([1-9]%d*) ([1-9]%d*)"
  return math.max(TEXT_WIDTH.least, math.min(TEXT_WIDTH.most, (tonumber(columns) or 80) - 1)),
    math.max(TEXT_HEIGHT.least, math.min(TEXT_HEIGHT.most, (tonumber(rows) or 26) - 2)),
    (os.getenv "NO_COLOR" or "") == "" and os.getenv "TERM" ~= "dumb"
end

---@return {path: string} file that is removed when its variable closes
local function temporary()
  return setmetatable({ path = os.tmpname() }, { __close = function(own) os.remove(own.path) end })
end

---@param script string
---@return string picture
function gnuplot.run(script)
  local input <close> = temporary()
  local errors <close> = temporary()
  local script_file = assert(io.open(input.path, "w"))
  assert(script_file:write(script))
  assert(script_file:close())
  -- Neither the user's choice of terminal nor, with -d, a start-up file can change the picture.
  local command = ("unset GNUTERM; gnuplot -d '%s' 2>'%s' </dev/null"):format(input.path,
    errors.path)
  local pipe = assert(io.popen(command))
  local picture = pipe:read "a"
  local ok, how, code = pipe:close()
  if how == "exit" and code == COMMAND_NOT_FOUND then
    report.fail("plotting needs gnuplot, which was not found; on Debian or Ubuntu, install it with "
      .. "'sudo apt install gnuplot-nox'")
  elseif not ok or not picture or picture == "" then
    local file <close> = assert(io.open(errors.path))
    local message = file:read("a"):match "([^\n]*%S)%s*$"
    report.fail("gnuplot failed: %s", message or ("it drew nothing (%s %d)"):format(how, code))
  end
  return picture
end

return gnuplot

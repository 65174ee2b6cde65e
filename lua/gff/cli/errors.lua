-- Running the user's code, and saying what went wrong in terms of that code alone.
local host = require "gff.core.host"

local errors = {}

-- Exit statuses. The last is the shell's for SIGINT: 128 + 2.
errors.FAILURE, errors.USAGE, errors.INTERRUPTED = 1, 2, 130

local OWN_SOURCE, OWN_PLACE = "^=%[gff%.", "%[gff%.[%w_.]+%]:"
local USAGE_ERROR = { __tostring = function(fault) return fault.text end }

---@type string? the command that is running, whose help a usage error points to
errors.command = nil

---Raises an error about the command line.
---@param format string
---@param ... any
function errors.usage(format, ...)
  local hint = ("\nSee 'gff %s--help'."):format(errors.command and errors.command .. " " or "")
  error(setmetatable({ text = format:format(...) .. hint }, USAGE_ERROR))
end

---@param fault any
---@return string
local function text_of(fault)
  local metatable = debug.getmetatable(fault)
  if type(fault) == "string" or type(fault) == "number" or metatable and metatable.__tostring then
    return tostring(fault)
  end
  return ("(error object is a %s value)"):format(type(fault))
end

---@param level integer where the error was raised, as the caller counts
---@return boolean own whether gff raised it
---@return string? place the innermost line of the user's files
local function origin(level)
  local own
  for outer = level + 1, level + 200 do -- by taste; a stack overflow has far more frames
    local frame = debug.getinfo(outer, "Sl")
    if not frame then break end
    if frame.what ~= "C" then
      local inside = frame.source:find(OWN_SOURCE) ~= nil
      if own == nil then own = inside end
      if not inside then
        return own, frame.source:find "^@" and frame.short_src .. ":" .. frame.currentline or nil
      end
    end
  end
  return own or false
end

---@param traceback string
---@return string traceback without gff's frames, or the C functions that only they called
local function users_part(traceback)
  local lines = {}
  for line in traceback:gmatch "[^\n]+" do
    if line:find("^\t" .. OWN_PLACE) then
      while #lines > 1 and lines[#lines]:find "^\t%[C%]" do lines[#lines] = nil end
    else
      lines[#lines + 1] = line
    end
  end
  while #lines > 1 and lines[#lines]:find "^\t[[(]" and not lines[#lines]:find ":%d+:" do
    lines[#lines] = nil
  end
  return (table.concat(lines, "\n"):gsub("in %a+ 'chunk'$", "in main chunk"))
end

---An error that gff raised about its input is one message. One in the user's code has a
---traceback, and a fault in gff itself has a full one.
---@param fault any
---@return table|string
local function explain(fault)
  if debug.getmetatable(fault) == USAGE_ERROR then return fault end
  local text, own, place = text_of(fault), origin(2)
  if text:find("^" .. OWN_PLACE) then return debug.traceback(text, 2) end
  if own then return place and place .. ": " .. text or text end
  return text .. "\n" .. users_part(debug.traceback(nil, 2))
end

---@param message string
---@return string message without a traceback that only names the line just typed
function errors.without_trivial_traceback(message)
  local text, frames = message:match "^(.*)\nstack traceback:(.*)$"
  return text and select(2, frames:gsub(":%d+: in ", "")) < 2 and text or message
end

---@param text string
function errors.complain(text)
  io.stdout:flush()
  io.stderr:write("gff: ", text, "\n")
end

---@param outcome "ok"|"failed"|"interrupted"
---@param ... any
---@return integer status
---@return any ... the results, or the message
local function conclude(outcome, ...)
  if outcome == "ok" then return 0, ... end
  if outcome == "interrupted" then return errors.INTERRUPTED, "interrupted" end
  local fault = ...
  return type(fault) == "table" and errors.USAGE or errors.FAILURE, tostring(fault)
end

---@param action function
---@param ... any
---@return integer status as the program would exit with
---@return any ... the results; or, unless the status is 0, a message
function errors.protect(action, ...)
  return conclude(host.call(explain, action, ...))
end

return errors

-- The command line: gff [-j N] [-e CODE] [-i] [FILE.lua | - | COMMAND] [ARGS]
local dispatch = require "gff.cli.dispatch"
local errors = require "gff.cli.errors"
local host = require "gff.core.host"
local report = require "gff.base.report"
local slips = require "gff.base.slips"

---@class Invocation
---@field chunks string[] the code given with -e
---@field interactive boolean?
---@field first integer? where the script or command stands among the words
---@field literal boolean? it came after "--", so it is a file whatever its name

local COMMAND_FOR = { ["--help"] = "help", ["-h"] = "help", ["--version"] = "version",
  ["-v"] = "version" }

---@param words string[]
---@return Invocation
local function read_invocation(words)
  local invocation, i = { chunks = {} }, 1
  while words[i] and words[i]:find "^%-." and not COMMAND_FOR[words[i]] do
    local word = words[i]
    local letter, value = word:match "^%-([ej])(.*)"
    i = i + 1
    if word == "--" then
      invocation.literal = true
      break
    elseif word == "-i" then
      invocation.interactive = true
    elseif not letter then
      errors.usage("unknown option '%s'", word)
    else
      if value == "" then value, i = words[i] or errors.usage("%s needs a value", word), i + 1 end
      if letter == "e" then table.insert(invocation.chunks, value) end
      if letter == "j" then dispatch.set_threads(value) end
    end
  end
  invocation.first = words[i] and i
  return invocation
end

---@param word string
---@return boolean command whether it is one, or else a bare word that names no file
local function is_command(word)
  if COMMAND_FOR[word] then return true end
  if not word:find "^%a[%w_-]*$" then return false end
  local file <close> = io.open(word)
  return not file or dispatch.exists(word)
end

---@param words string[]
---@return integer? status
---@return boolean? interactive whether the REPL is to follow
local function start(words)
  local invocation = read_invocation(words)
  local first = invocation.first
  _G.arg = table.move(words, 0, #words, -(first or 0), {})
  for _, code in ipairs(invocation.chunks) do
    local chunk, message = load(code, "=(command line)")
    if not chunk then error(slips.explain(message, code), 0) end
    chunk()
  end
  if not first then return 0, invocation.interactive or #invocation.chunks == 0 end
  local word, rest = words[first], table.move(words, first + 1, #words, 1, {})
  if not invocation.literal and is_command(word) then
    return dispatch.run(COMMAND_FOR[word] or word, rest)
  end
  local path = (word ~= "-" or invocation.literal) and word or nil
  return dispatch.script(path, rest), invocation.interactive
end

---@param words string[] the program's name at 0, then its arguments
---@return integer status
local function main(words)
  local write_message = report.on_message
  report.on_message = function(kind, text)
    host.erase_progress()
    write_message(kind, text)
  end
  _G.help, _G.preview = dispatch.help, dispatch.preview
  setmetatable(_G, {
    __index = function(_, name) slips.warn_if_unquoted(name) end,
  })
  local status, result, interactive = errors.protect(start, words)
  if status ~= 0 then
    errors.complain(result)
    return status
  end
  if interactive then return dispatch.repl() end
  return result or 0
end

return { main = main }

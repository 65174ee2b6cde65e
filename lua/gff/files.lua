-- Whole files, in and out.
local core = require "gff.core.files"
local options = require "gff.options"
local report = require "gff.report"

local files = {}

local MAX_SIZE = 512 << 20

files.read_path = options.such_that("the name of a file", function(value)
  return type(value) == "string" and value ~= "" and not value:find "\0"
end)

---@param path string
---@return string name the path as messages give it
function files.name(path)
  return path == "-" and "standard input" or path
end

---The text of a file, or of standard input for "-", whatever its compression: in UTF-8, with no
---byte-order mark, and with "\n" for each line end that it has.
---@param path string
---@return string
function files.read(path)
  return core.read(files.read_path(path, "the path"), MAX_SIZE)
end

---@param bytes string
local function write_standard_output(bytes)
  local written, why = io.stdout:write(bytes)
  if written then written, why = io.stdout:flush() end
  if not written then report.fail("cannot write to standard output: %s", why) end
end

---Replaces a file by all that `produce` writes, unless that raises. "-" is standard output.
---@param path string
---@param produce fun(write: fun(bytes: string))
function files.write_pieces(path, produce)
  if path == "-" then
    produce(write_standard_output)
    return
  end
  local file <close> = core.replace(files.read_path(path, "the path"))
  produce(function(bytes) file:write(bytes) end)
  file:finish()
end

---@param path string
---@param bytes string
function files.write(path, bytes)
  files.write_pieces(path, function(write) write(bytes) end)
end

return files

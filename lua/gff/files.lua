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

---Replaces a file only once the new one is whole. "-" is standard output.
---@param path string
---@param bytes string
function files.write(path, bytes)
  if files.read_path(path, "the path") ~= "-" then
    core.write(path, bytes)
    return
  end
  local written, why = io.stdout:write(bytes)
  if written then written, why = io.stdout:flush() end
  if not written then report.fail("cannot write to standard output: %s", why) end
end

return files

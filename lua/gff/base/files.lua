-- Files, in and out. What is read may have any compression and encoding; what is written is
-- compressed if its name says so.
local core = require "gff.core.files"
local options = require "gff.base.options"
local report = require "gff.base.report"

local files = {}

local MAX_STREAMED = 512 << 20 -- five times a usual YODA file of Rivet's with many weights
local MAX_WHOLE = 32 << 20 -- a million lines of Lua, and little memory to refuse more in

files.read_path = options.such_that("the name of a file", function(value)
  return type(value) == "string" and value ~= "" and not value:find "\0"
end)

---@param path string
---@return string name the path as messages give it
function files.name(path)
  return path == "-" and "standard input" or path
end

---@param path string
---@return string path without an ending that asks for compression, such as ".gz"
function files.uncompressed_name(path)
  return path:sub(1, #path - core.compression_ending(path))
end

---Opens a file, or standard input for "-", as lines of UTF-8 that end with "\n". Close it.
---@param path string
---@param most_bytes integer? of text; a larger file is refused as soon as that shows
---@return userdata file with line, block, peek, skip_to, number, unterminated: see src/bind/files.c
function files.open(path, most_bytes)
  return core.open(files.read_path(path, "the path"), most_bytes or MAX_STREAMED)
end

---@param path string
---@param most_bytes integer?
---@return string text all that `files.open` gives, with no last line end if the file has none
function files.read(path, most_bytes)
  local file <close> = files.open(path, most_bytes or MAX_WHOLE)
  local blocks = {}
  for block in file.block, file do blocks[#blocks + 1] = block end
  if file:unterminated() then blocks[#blocks] = blocks[#blocks]:sub(1, -2) end
  return table.concat(blocks)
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

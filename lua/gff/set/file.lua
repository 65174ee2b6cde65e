-- Saving and loading sets. The format is described in man/gff-sets.md.
local files = require "gff.base.files"
local lines = require "gff.set.file.lines"
local options = require "gff.base.options"
local read = require "gff.set.file.read"
local resolve = require "gff.observable.resolve"
local set = require "gff.set.set"
local write = require "gff.set.file.write"
local yoda_writer = require "gff.set.histogram.write"

local set_file = {}

---@param state SetState
---@return string
function set_file.text(state)
  local parts = {}
  write.set(state, function(bytes) parts[#parts + 1] = bytes end)
  return table.concat(parts)
end

---@param text string the start of a file
---@return boolean
function set_file.is_set(text)
  return lines.is_of(read.kind, text)
end

---@param self table
---@param path string
function set_file.save(self, path)
  local state = set.class.state(self)
  local name = files.uncompressed_name(files.read_path(path, "set:save: the path"))
  if name:lower():find "%.yoda$" then
    files.write(path, yoda_writer.yoda(state))
  else
    files.write_pieces(path, function(put) write.set(state, put) end)
  end
end

set_file.read_options = options.define("gff.load", { observable = options.any })

---@param source LineSource
---@param given table? the options of gff.load
---@param several boolean?
---@return table[] sets
local function read_sets(source, given, several)
  local own = set_file.read_options(given).observable
  own = own ~= nil and resolve.observable(own) or nil
  return lines.read(source, read.kind,
    function(file) return set.class.wrap(read.state(file, own)) end, several)
end

---@param text string
---@param name string the file, as messages give it
---@param given table?
---@return table set
function set_file.parse(text, name, given)
  return read_sets({ name = name, next = text:gmatch "([^\n]*)\n?" }, given)[1]
end

---@param file table from `files.open`
---@param path string
---@param given table?
---@param several boolean? whether there may be more than one, as `gff evolve` prints them
---@return table[] sets
function set_file.read(file, path, given, several)
  return read_sets(lines.source(file, path), given, several)
end

---@param path string
---@param given table?
---@return table set
function set_file.load(path, given)
  local file <close> = files.open(files.read_path(path, "gff.load: the path"))
  return set_file.read(file, path, given)[1]
end

return set_file

-- Saving and loading sets. The format is described in man/gff-sets.md.
local files = require "gff.files"
local observable = require "gff.observable"
local options = require "gff.options"
local set = require "gff.set"

local set_file = {}

---@param state SetState
---@return string
function set_file.text(state)
  return require("gff.set_file.write").text(state)
end

---@param text string
---@return boolean
function set_file.is_set(text)
  return require("gff.set_file.read").is_set(text)
end

---@param self table
---@param path string
function set_file.save(self, path)
  local state = set.class.state(self)
  local is_yoda = files.read_path(path, "set:save: the path"):lower():find "%.yoda$"
  files.write(path, is_yoda and require("gff.histogram.write").yoda(state) or set_file.text(state))
end

local read_options = options.define("gff.load", {
  observable = function(value) return observable.observable(value) end,
})

---@param text string
---@param name string the file, as messages give it
---@param given table?
---@return table set
function set_file.parse(text, name, given)
  local own = read_options(given).observable
  return set.class.wrap(require("gff.set_file.read").state(text, name, own))
end

---@param path string
---@param given table?
---@return table set
function set_file.load(path, given)
  files.read_path(path, "gff.load: the path")
  return set_file.parse(files.read(path), files.name(path), given)
end

return set_file

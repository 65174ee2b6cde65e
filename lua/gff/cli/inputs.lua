-- From a command's operands and flags to observables, jets and sets.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local files = require "gff.base.files"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local host = require "gff.core.host"
local is_builtin = require("gff.observable.language.named").is_builtin
local output = require "gff.cli.output"
local report = require "gff.base.report"
local resolve = require "gff.observable.resolve"
local set_file = require "gff.set.file"

local inputs = {}

---@param given table<string, table>
---@return table overrides for `resolve`
local function overrides_of(given)
  local chosen = given.observable
  return { weight = chosen.weight, tree = chosen.tree, name = chosen.name,
    params = flags.by_name(chosen.param) }
end

---@param word string
---@param given table<string, table>
---@return table observable
function inputs.observable(word, given)
  return resolve.resolve(word, overrides_of(given))
end

---@param operands string[]
---@param what string
function inputs.require_operand(operands, what)
  if not operands[1] then errors.usage("%s is needed", what) end
  local dashes = 0
  for _, word in ipairs(operands) do dashes = dashes + (word == "-" and 1 or 0) end
  if dashes > 1 then errors.usage "standard input ('-') can be read only once" end
end

---@param word string
---@return boolean
local function is_formula(word)
  return word:find "%f[%w]x[12]%f[%W]" ~= nil and not (resolve.is_file(word) or is_builtin(word))
end

---@param word string
---@return boolean
function inputs.names_observable(word)
  return word:find "%.lua$" ~= nil or is_builtin(word) or is_formula(word)
end

---@param operands string[] observables and jets, which nothing that gff writes could replace
---@param given table<string, table>
function inputs.protect(operands, given)
  for _, path in ipairs(output.destinations(given)) do
    for _, word in ipairs(operands) do
      if path ~= "-" and host.is_same_file(path, word) then
        errors.usage("the output would replace the input %s", word)
      end
    end
  end
end

---@param operands string[] OBS... JETS...
---@param given table<string, table>
---@param first table? the first observable, where it has been read already
---@return table[] observables
---@return string[] paths
function inputs.observables_and_paths(operands, given, first)
  inputs.require_operand(operands, "an observable (a file, a built-in or a formula)")
  inputs.protect(operands, given)
  local words, paths = {}, {}
  for i, word in ipairs(operands) do
    table.insert((i == 1 or inputs.names_observable(word)) and words or paths, word)
  end
  return arrays.map(words, function(word, i)
    if i == 1 and first then return first end
    local label = words[2] and is_formula(word) and word or nil -- or all would be called x
    return resolve.resolve(word, arrays.merged({ name = label }, overrides_of(given)))
  end), paths
end

---@param paths string[]
---@param given table<string, table>
---@return table jets the bundled ones if there are no paths
function inputs.jets(paths, given)
  if paths[1] then return gff.jets(paths, given.jets) end
  local jets = gff.sample(given.jets.mu or 100, given.jets)
  report.note("no jets named, so using the bundled sample: Pythia e+e- jets at %s",
    report.energy(given.jets.mu or 100))
  return jets
end

---@param word string FILE or FILE:NAME; a file whose own name has a colon comes first
---@return string path
---@return string? name
function inputs.place(word)
  local whole <close> = io.open(word)
  local path, name = (whole and "" or word):match "^(.-):(.+)$"
  return path or word, name
end

---@param paths string[] of files that may each hold several sets, as `gff evolve` prints them
---@param given table<string, table>
---@param first userdata? the first file, where it is open already
---@return table[] sets
function inputs.load_sets(paths, given, first)
  local own = given.sets.observable
  local chosen, sets = { observable = own and resolve.resolve(own) }, {}
  for i, path in ipairs(paths) do
    local file <close> = i == 1 and first or files.open(path)
    local loaded = set_file.read(file, path, chosen, true)
    table.move(loaded, 1, #loaded, #sets + 1, sets)
  end
  return sets
end

---@class Sources what the operands name: sets, or observables and the paths of jets
---@field sets table[]?
---@field observables table[]?
---@field paths string[]?

---@param file userdata
---@return string
local function source_text(file)
  local blocks = {}
  for block in file.block, file do blocks[#blocks + 1] = block end
  return table.concat(blocks)
end

---@param operands string[] SET... or OBS... JETS...
---@param given table<string, table>
---@return Sources
function inputs.sources(operands, given)
  inputs.require_operand(operands, "a set file or an observable")
  local word, first = operands[1], nil
  if resolve.is_file(word) then
    local file <close> = files.open(word)
    if not word:find "%.lua$" and set_file.is_set(file:peek()) or word:find "%.tsv$" then
      flags.refuse(given, { groups.observable, groups.jets, groups.binning, groups.start },
        "on a saved set")
      return { sets = inputs.load_sets(operands, given, file) }
    end
    first = resolve.from_source(source_text(file), word, overrides_of(given))
  end
  flags.refuse(given, { groups.sets }, "without a set file")
  local observables, paths = inputs.observables_and_paths(operands, given, first)
  return { observables = observables, paths = paths }
end

return inputs

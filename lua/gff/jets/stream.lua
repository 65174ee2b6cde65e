-- Reading a list of files batch by batch, as jets or as events.
local arrays = require "gff.arrays"
local core_batch = require "gff.core.batch"
local core_reader = require "gff.core.reader"
local files = require "gff.files"
local options = require "gff.options"
local report = require "gff.report"

local stream = {}

---@class JetFile what is known of one file; see gff_contents in src/io/input.h for the rest
---@field path string
---@field name string
---@field once boolean a pipe
---@field reader userdata? a pipe's reader, until its one reading starts

---@class Stream
---@field files JetFile[]
---@field name string
---@field once boolean
---@field settings table for the reader
---@field warned boolean? the warnings of a whole pass have been given

local UNITS = { gev = 1, mev = 1e-3 }

local read_weight_number = options.integer(1, 1000000)

stream.readers = {
  skip_bad = options.boolean,
  units = function(value, what)
    return UNITS[type(value) == "string" and value:lower()]
      or options.one_of("GeV", "MeV")(value, what)
  end,
  event_weight = function(value, what)
    return type(value) == "string" and value or read_weight_number(value, what)
  end,
  columns = function(value, what)
    if type(value) == "string" then return value end
    return table.concat(options.list_of(options.string)(value, what), " ")
  end,
}

---@param file JetFile
---@return boolean
function stream.has_columns(file)
  return file.format == "table" or file.format == "FastJet text"
end

---@param path string
---@param settings table
---@return JetFile
local function inspect(path, settings)
  local reader = core_reader.open(path, settings)
  local file = reader:contents()
  file.path, file.name = path, files.name(path)
  if file.once then file.reader = reader else reader:close() end
  if settings.weight and not file.format:find "^HepMC" then
    report.fail("%s: event_weight chooses among the weights of HepMC events, but the format is %s",
      file.name, file.format)
  elseif settings.columns and not stream.has_columns(file) then
    report.fail("%s: the option columns is for tables, but the format is %s", file.name,
      file.format)
  end
  return file
end

---@param list JetFile[]
local function note_ignored_columns(list)
  local said = {}
  for _, file in ipairs(list) do
    if file.ignored and not said[file.ignored] then
      said[file.ignored] = true
      report.note("%s: not using the columns %s; the option columns can name them otherwise",
        file.name, file.ignored)
    end
  end
end

---Reads the head of each file, so that a wrong one is refused before any work is done.
---@param paths any
---@param chosen table the user's options
---@param owner string
---@param as_events boolean
---@return Stream
function stream.new(paths, chosen, owner, as_events)
  paths = type(paths) == "table" and options.list_of(files.read_path)(paths, owner .. ": paths")
    or { files.read_path(paths, owner .. ": the first argument") }
  local new = { files = {}, once = false }
  new.settings = {
    unit = chosen.units, columns = chosen.columns, weight = chosen.event_weight,
    skip_bad = chosen.skip_bad, any_scale = chosen.mu ~= nil, as_events = as_events,
  }
  local pipes = {}
  for i, path in ipairs(paths) do
    if pipes[path] then report.fail("%s is a pipe, and can be listed once", files.name(path)) end
    new.files[i] = inspect(path, new.settings)
    pipes[path], new.once = new.files[i].once, new.once or new.files[i].once
  end
  note_ignored_columns(new.files)
  new.name = new.files[1].name
  if #paths > 1 then
    new.name = ("%s and %s"):format(new.name, stream.counted(#paths - 1, "more file"))
  end
  return new
end

---@param count integer
---@param noun string
---@return string such as "1 jet" or "2 jets"
function stream.counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

-- What is counted, and a message that takes the file, that count, and the first case.
local WARNINGS = {
  skipped = { false, "%s: skipped %s with bad input; the first: %s" },
  spacelike = { "particle", "%s: E is well below |p| for %s, first in line %s; "
    .. "are the columns in the right order?" },
  unterminated = { "line", "%s: %s with no end (line %s); is the file cut off?" },
  renumbered = { "time", "%s: the numbering starts again %s, first in line %s; "
    .. "what follows is taken for new jets" },
  unmarked_gaps = { "gap", "%s: all the rows are taken for one event, despite %s, the first above "
    .. "line %s; a line #END closes an event" },
  wrong_units = { "event", "%s: the masses contradict the units in %s (%s); "
    .. "the option units overrides the file's" },
  no_final_state = { "event", "%s: no particle has status 1 in %s, first in event %s" },
  not_nominal = { "event", "%s: in %s, %s; the option event_weight chooses" },
  all_padding = { "jet", "%s: left out %s of nothing but padding, the first being X[%s]" },
  too_few = { "event", "%s: there are fewer particles than exclusive jets in %s, "
    .. "first in event %s; each particle is then a jet" },
}

---@param found table[] oddities, each with its file
---@param source Stream
local function warn(found, source)
  local totals, firsts = {}, {}
  for _, oddity in ipairs(found) do
    local total = totals[oddity.kind]
    if total then
      total.count, total.name = total.count + oddity.count, source.name
    else
      totals[oddity.kind], firsts[#firsts + 1] = oddity, oddity
    end
  end
  for _, total in ipairs(firsts) do
    local noun, message = table.unpack(WARNINGS[total.kind])
    noun = noun or total.events and "event" or "jet"
    report.warn(message, total.name, stream.counted(total.count, noun), total.first)
  end
end

---@param source Stream
local function refuse_spent_pipes(source)
  for _, file in ipairs(source.files) do
    if file.once and not file.reader then
      report.fail("%s is a pipe, which can be read only once, and has been read; "
        .. "keep its jets with jets = jets:load(), or save it to a file", file.name)
    end
  end
end

---One reading of all the files. Closing it frees all that it holds.
local Pass = {}
Pass.__index = Pass

---@return boolean more false after the last file
function Pass:open_next_file()
  local source = self.source
  if self.reader then
    local file = source.files[self.index]
    for _, oddity in ipairs(self.reader:oddities()) do
      self.oddities[#self.oddities + 1] = arrays.merged(file, oddity)
    end
    self.reader:close()
  end
  self.index, self.reader = self.index + 1, nil
  local file = source.files[self.index]
  if not file then return false end
  refuse_spent_pipes { files = { file } }
  local labels = self.selection and self.selection.labels
  self.of_file = labels and arrays.merged(self.selection, { parton = labels[self.index] })
    or self.selection
  self.reader, file.reader = file.reader or core_reader.open(file.path, source.settings), nil
  return true
end

---@return userdata? batch nil at the end
function Pass:next()
  if self.closed then return nil end
  if self.keep or not self.batch then self.batch = core_batch.new() end
  while not (self.reader and self.reader:fill(self.batch, self.of_file)) do
    if not self:open_next_file() then
      self:__close()
      self.finished = true
      if not self.source.warned then warn(self.oddities, self.source) end
      self.source.warned = true
      return nil
    end
  end
  return self.batch
end

function Pass:__close()
  local _ <close> = self.reader
  local _ <close> = not self.keep and self.batch
  self.closed = true
end

---@param source Stream
---@param selection table? see gff_selection in src/io/selection.h; nil for the records as they are
---@param keep boolean? gives a new batch each time, rather than filling one again
---@return table pass with the method `next`; close it to stop early
function stream.start(source, selection, keep)
  refuse_spent_pipes(source)
  return setmetatable(
    { source = source, selection = selection, keep = keep, index = 0, oddities = {} }, Pass)
end

---Turns an iteration over batches into one over what they hold.
---@param next_batch fun(): userdata?
---@param closer table?
---@return fun(): table? iterator
---@return nil
---@return nil
---@return table? closer
function stream.each(next_batch, closer)
  local batch, index, count = nil, 0, 0
  return function()
    while index == count do
      batch = next_batch()
      if not batch then return nil end
      index, count = 0, batch:size()
    end
    index = index + 1
    return batch:jet(index)
  end, nil, nil, closer
end

return stream

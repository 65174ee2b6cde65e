-- Reading a list of files batch by batch, as jets or as events.
local arrays = require "gff.base.arrays"
local core_batch = require "gff.core.batch"
local core_reader = require "gff.core.reader"
local files = require "gff.base.files"
local options = require "gff.base.options"
local report = require "gff.base.report"

local stream = {}

---@class JetFile what is known of one file; see gff_contents in src/io/input.h for the rest
---@field open fun(settings: table): userdata gives a reader: see src/bind/reader.c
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

local read_weight_number = options.integer(1, 1000000) -- the reader has a tighter limit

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

---The C interface gives a function that opens a reader, in place of a path.
---@param value any
---@param what string
---@return string|function
local function read_path(value, what)
  return type(value) == "function" and value or files.read_path(value, what)
end

---@param path string|function
---@param settings table
---@return JetFile
local function inspect(path, settings)
  local open = type(path) == "function" and path
    or function(given) return core_reader.open(path, given) end
  local reader = open(settings)
  local file = reader:contents()
  file.open, file.name = open, file.name or files.name(path)
  if file.once then file.reader = reader else reader:close() end
  if settings.weight and not file.takes_weight then
    report.fail("%s: event_weight chooses among the weights of HepMC events or the arrays of an "
      .. ".npz, but the format is %s", file.name, file.format)
  elseif settings.columns and not file.takes_columns then
    report.fail("%s: the option columns is for tables and arrays, but the format is %s", file.name,
      file.format)
  end
  return file
end

-- By the field of a file that they tell of.
local NOTES = {
  { "assumed", "%s: %s; the option columns says otherwise" },
  { "ignored", "%s: not using the columns %s; the option columns can name them otherwise" },
  { "unused", "%s: not using the arrays %s" },
}

---@param list JetFile[]
local function note_assumptions(list)
  local said = {}
  for _, file in ipairs(list) do
    for _, note in ipairs(NOTES) do
      local words = file[note[1]]
      if words and not said[words] then
        said[words] = true
        report.note(note[2], file.name, words)
      end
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
  paths = type(paths) == "table" and options.list_of(read_path)(paths, owner .. ": paths")
    or { read_path(paths, owner .. ": the first argument") }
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
  note_assumptions(new.files)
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
stream.warnings = {
  skipped = { false, "%s: skipped %s with bad input; the first: %s" },
  spacelike = { "particle", "%s: E is well below |p| for %s, first in %s; "
    .. "are the columns in the right order?" },
  like_angles = { "time", "%s: what is taken for px, py, pz and E looks like pt, eta and phi; "
    .. "the option columns names them" },
  unterminated = { "line", "%s: %s with no end (line %s); is the file cut off?" },
  renumbered = { "time", "%s: the numbering starts again %s, first in line %s; "
    .. "what follows is taken for new jets" },
  mixed_keys = { "time", "%s: the jet or event cells change between numbers and names %s, first in "
    .. "line %s; a damaged cell would split its jet" },
  unmarked_gaps = { "gap", "%s: all the rows are taken for one event, despite %s, the first above "
    .. "line %s; a line #END closes an event" },
  wrong_units = { "event", "%s: the masses contradict the units in %s (%s); "
    .. "the option units overrides the file's" },
  no_final_state = { "event", "%s: no particle has status 1 in %s, first in event %s" },
  not_nominal = { "event", "%s: in %s, %s; the option event_weight chooses" },
  all_padding = { "jet", "%s: left out %s with no particles, the first being %s" },
  too_few = { "event", "%s: there are fewer particles than exclusive jets in %s, "
    .. "first in event %s; each particle is then a jet" },
  emptied = { "jet", "%s: left out %s with no particle that passes the cuts" },
  no_hard_process = { "event", "%s: no quark or gluon of the hard process can be told in %s, "
    .. "first in event %s; their jets have no label" },
  no_footer = { "listing", "%s: %s with no END_EVENT_LISTING line (line %s); its last event is "
    .. "whole, but is the file cut off?" },
  wrong_listing = { "event", "%s: %s of %s; reading them as what they are" },
}

---@param found table[] warnings, each with its file
---@param source Stream
local function warn(found, source)
  local totals, firsts = {}, {}
  for _, warning in ipairs(found) do
    local total = totals[warning.kind]
    if total then
      total.count, total.name = total.count + warning.count, source.name
    else
      totals[warning.kind], firsts[#firsts + 1] = warning, warning
    end
  end
  for _, total in ipairs(firsts) do
    local noun, message = table.unpack(stream.warnings[total.kind])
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
    for _, warning in ipairs(self.reader:warnings()) do
      self.warnings[#self.warnings + 1] = arrays.merged(file, warning)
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
  self.reader, file.reader = file.reader or file.open(source.settings), nil
  if self.shard and self.reader.choose_shard then
    self.reader:choose_shard(self.shard, self.jets)
  end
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
      if not self.source.warned then warn(self.warnings, self.source) end
      self.source.warned = true
      return nil
    end
  end
  self.jets = self.jets + self.batch:size()
  return self.batch
end

function Pass:__close()
  local _ <close> = self.reader
  local _ <close> = not self.keep and self.batch
  self.closed = true
end

---@param source Stream
---@param selection table? see gff_selection in src/jets/selection.h; nil for the records
---@param keep boolean? gives a new batch each time, rather than filling one again
---@param shard Shard? the jets of other shards keep their places, but may lack particles
---@return table pass with the method `next`; close it to stop early
function stream.start(source, selection, keep, shard)
  refuse_spent_pipes(source)
  return setmetatable({ source = source, selection = selection, keep = keep, shard = shard,
    index = 0, jets = 0, warnings = {} }, Pass)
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

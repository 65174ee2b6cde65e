-- Events, streamed from files.
local class = require "gff.base.class"
local options = require "gff.base.options"
local stream = require "gff.jets.stream"

local Events = class.define "events"
local events = { class = Events }

local read_options = options.define("gff.events", stream.readers)

---@param paths any a path or a list of paths
---@param given table?
---@return table events
function events.events(paths, given)
  return Events.wrap(stream.new(paths, read_options(given), "gff.events", true))
end

---@param self table
---@return fun(): table? iterator
---@return nil
---@return nil
---@return table? closer
function Events.methods.each(self)
  local pass = stream.start(Events.state(self))
  local next_record = stream.each(function() return pass:next() end)
  return function()
    local record = next_record()
    return record
      and { number = record.event, weight = record.weight, particles = record.particles }
  end, nil, nil, pass
end

---@param source Stream
---@return string
function Events.describe(source)
  return ("events from %s\n  %s; streamed%s"):format(source.name, source.files[1].format,
    source.once and ", once only" or "")
end

return events

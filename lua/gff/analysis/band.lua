-- set:band: how far a prediction moves when the coupling's scale is halved and doubled.
local arrays = require "gff.base.arrays"
local envelope = require "gff.analysis.envelope"
local evolve = require "gff.evolve.evolve"
local options = require "gff.base.options"
local report = require "gff.base.report"
local set = require "gff.set.set"

local FACTORS, CENTRE = { 0.5, 1, 2 }, 2 -- the field's convention

local readers = arrays.merged(evolve.readers)
readers.scale_factor = nil
local read_options = options.define("set:band", readers)

---@param action function
---@return any result with each kind of message said once, whatever its numbers
local function without_repeats(action)
  local on_message, said = report.on_message, {}
  local function restore() report.on_message = on_message end
  local _ <close> = setmetatable({}, { __close = restore })
  report.on_message = function(kind, text)
    local opening = text:match "^%D*"
    if not said[opening] then on_message(kind, text) end
    said[opening] = true
  end
  return action()
end

---@param self table a set
---@param to number|string|table one scale or a list
---@param given table? the options of set:evolve
---@return table band an envelope, or a list of them
local function band(self, to, given)
  set.class.state(self)
  read_options(given)
  local members = {}
  without_repeats(function()
    for _, i in ipairs { CENTRE, 1, 3 } do -- so that the centre's own messages are those shown
      local chosen = arrays.merged(given or {}, { scale_factor = FACTORS[i] })
      members[i] = evolve.evolve(self, to, chosen)
    end
  end)
  if type(to) ~= "table" then return envelope.around(members, CENTRE) end
  return set.list(arrays.map(to, function(_, scale)
    return envelope.around(arrays.map(members, function(sets) return sets[scale] end), CENTRE)
  end))
end

return { band = band }

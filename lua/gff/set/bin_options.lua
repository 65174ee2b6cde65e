-- The options bins, range and edges, by which the user says how to bin.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"
local report = require "gff.base.report"

-- Both the default and the most bins are by taste.
local bin_options = { default_bins = 100 }

---@param value any
---@param what string
---@return number[]
local function read_range(value, what)
  local range = options.edges(value, what)
  if #range ~= 2 then report.fail("%s must be {low, high}", what) end
  return range
end

---@type table<string, Reader>
bin_options.readers = {
  bins = options.integer(1, 100000), -- by taste: far more than any sample of jets fills
  range = read_range,
  edges = options.edges,
}

---@param chosen table
---@param owner string
---@param bins integer? for a range that comes without them
---@return number[]? edges nil when they are to be chosen from the data
function bin_options.edges(chosen, owner, bins)
  if chosen.edges and (chosen.bins or chosen.range) then
    report.fail("%s: give either edges, or bins and a range, not both", owner)
  end
  if not chosen.range then return chosen.edges end
  return options.edges(arrays.spaced(chosen.range[1], chosen.range[2],
    chosen.bins or bins or bin_options.default_bins), owner .. ": the edges of that range")
end

return bin_options

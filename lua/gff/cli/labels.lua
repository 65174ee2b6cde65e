-- What sets are called in the rows of a table.
local arrays = require "gff.base.arrays"
local set = require "gff.set.set"

local labels = {}

---@param sources table[] sets or envelopes
---@return string[] labels each observable's name, and the set's file where the name is not enough
function labels.of(sources)
  local function file_of(source) return set.class.is(source) and set.class.state(source).file end
  return arrays.map(sources, function(source)
    local name, file = source.observable.name, file_of(source)
    for _, other in ipairs(file and sources or {}) do
      if other.observable.name == name and file_of(other) ~= file then
        return ("%s (%s)"):format(name, file)
      end
    end
    return name
  end)
end

return labels

-- Shards are named "I/N", and a merged part of them "I,J,K/N".
local arrays = require "gff.base.arrays"
local report = require "gff.base.report"

local shards = {}

local MOST_SHARDS = 1000000 -- by taste: far more jobs than a batch system takes in one array

---@class Shard
---@field index integer from 1 to count
---@field count integer

---Shard 0 is shard N, so that jobs may be numbered from 0 or from 1.
---@param value any
---@param what string
---@return Shard
function shards.read(value, what)
  local index, count = string.match(type(value) == "string" and value or "", "^(%d+)/(%d+)$")
  index, count = tonumber(index), tonumber(count)
  if not (index and count >= 1 and count <= MOST_SHARDS and index <= count) then
    report.fail("%s must be I/N, such as 3/8, with I at most N and N from 1 to %d, not %s", what,
      MOST_SHARDS, report.show(value))
  end
  return { index = index == 0 and count or index, count = count }
end

---@param indices integer[]
---@param count integer
---@return string
function shards.name(indices, count)
  return table.concat(indices, ",") .. "/" .. count
end

---@param seen table<integer, boolean>
---@param count integer
local function warn_of_missing(seen, count)
  local missing = {}
  for index = 1, count do
    if not seen[index] then
      missing[#missing + 1] = index == count and count .. " (or 0)" or index
    end
  end
  report.warn("gff.merge: %d of %d shards %s missing: %s%s", #missing, count,
    #missing == 1 and "is" or "are", table.concat(missing, ", ", 1, math.min(#missing, 10)),
    #missing > 10 and ", ..." or "")
end

---Refuses shards that would count a jet twice, and warns of missing ones.
---@param names string[]
---@return string? name nil once all are there
function shards.join(names)
  local seen, count = {}, nil
  for _, name in ipairs(names) do
    for index in name:match "^[^/]*":gmatch "[^,]+" do
      local shard = shards.read(index .. (name:match "/.*" or ""), "gff.merge: the shard of a set")
      if shard.count ~= (count or shard.count) then
        report.fail("gff.merge: shards out of %d and out of %d may hold the same jets; if they are "
          .. "of different files, merge each run by itself first", count, shard.count)
      elseif seen[shard.index] then
        report.fail("gff.merge: shard %d/%d is given twice; if the two are of different files, "
          .. "merge each run by itself first", shard.index, shard.count)
      end
      seen[shard.index], count = true, shard.count
    end
  end
  local indices = arrays.keys(seen)
  if #indices == (count or 0) then return nil end
  warn_of_missing(seen, count)
  return shards.name(indices, count)
end

return shards

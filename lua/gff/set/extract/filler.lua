-- Takes blocks of measured jets, and gives the sets that they make. Without edges, the blocks
-- wait in a spool until the sets are asked for.
local arrays = require "gff.base.arrays"
local binning = require "gff.set.extract.binning"
local identity = require "gff.observable.identity"
local labels = require "gff.jets.labels"
local new_tally = require("gff.core.tally").new
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local shards = require "gff.set.extract.shards"
local Spool = require "gff.set.extract.spool"
local tallies = require "gff.set.extract.tallies"
local tally = require "gff.set.extract.tally"

local Filler = {}
Filler.__index = Filler

-- Automatic edges are chosen from this many values, which puts ten in each tail that they skip.
local SAMPLE_SIZE = 2000
local MUCH_OUTSIDE = 0.1 -- the share beyond the edges that is worth a warning; by taste

---@class Target one observable's part in the blocks
---@field observable table
---@field column integer of its values
---@field conjugated integer? of its values on the charge-conjugate jets, when pooling
---@field edges number[]?
---@field tally userdata?

---@param target Target
---@param edges number[]
local function start(target, edges)
  target.edges, target.tally = edges, new_tally(edges)
end

---@param targets Target[]
---@param chosen table the options of the extraction, with `edges` in place of a range
---@param owner string
---@return table filler to be closed
function Filler.new(targets, chosen, owner)
  local self = setmetatable({ targets = targets, chosen = chosen, owner = owner }, Filler)
  if chosen.edges then
    for _, target in ipairs(targets) do start(target, chosen.edges) end
  else
    self.spool = Spool.new()
  end
  return self
end

function Filler:__close()
  local _ <close> = self.spool
end

---@param targets Target[]
---@param block Block
local function count(targets, block)
  for _, target in ipairs(targets) do
    target.tally:add(block.partons, block.weights, block.values[target.column],
      block.values[target.conjugated])
  end
end

---@param block Block
function Filler:add(block)
  if self.spool then self.spool:add(block) else count(self.targets, block) end
end

---@param targets Target[]
---@param spool table
---@return table[] surveys by target, a sample of its values, with the `least` and `greatest` of all
local function survey_values(targets, spool)
  local surveys = arrays.map(targets,
    function() return { least = math.huge, greatest = -math.huge } end)
  local position, share = 0, SAMPLE_SIZE / spool.jets
  spool:replay(function(block)
    for i, survey in ipairs(surveys) do
      for column = targets[i].column, targets[i].conjugated or targets[i].column do
        local least, greatest = packed.sample(survey, block.values[column], position, share)
        survey.least = math.min(survey.least, least)
        survey.greatest = math.max(survey.greatest, greatest)
      end
    end
    position = position + block.jets
  end)
  return surveys
end

---@param self table
local function count_spooled(self)
  if self.spool.jets == 0 then report.fail("%s: there are no jets", self.owner) end
  for i, survey in ipairs(survey_values(self.targets, self.spool)) do
    table.sort(survey)
    start(self.targets[i], binning.choose(survey, survey.least, survey.greatest, self.chosen.bins))
  end
  self.spool:replay(function(block) count(self.targets, block) end)
end

---@param owner string
function Filler.refuse_unlabelled(owner)
  report.fail("%s: the jets have no parton labels, so quarks cannot be told from gluons; give "
    .. "the file a parton column, or name the parton of each file with the option parton", owner)
end

---@param self table
---@param sums table<integer, Tally> by label
---@param quiet boolean
---@return table<string, Tally>
local function named_tallies(self, sums, quiet)
  local named, unlabelled = {}, sums[labels.none]
  for label, own in pairs(sums) do
    if not options.is_finite(arrays.sum(own.sumw2) + arrays.sum(own.sumwx)) then
      report.fail("%s: the values or the weights of the jets are too large to add up", self.owner)
    elseif label ~= labels.none then
      named[labels.name(label)] = tally.tidy(own)
    end
  end
  if unlabelled and not next(named) and not self.chosen.shard then
    Filler.refuse_unlabelled(self.owner)
  elseif unlabelled and not quiet then
    report.warn("%d jets with no parton label were left out", unlabelled.jets)
  end
  return named
end

---@param state SetState
local function warn_of_outsiders(state)
  local outside, total = 0, 0
  for _, sums in pairs(state.tallies) do
    outside = outside + (sums.sumw[1] + sums.sumw[#sums.sumw]) * (sums.unit or 1)
    total = total + arrays.sum(sums.sumw) * (sums.unit or 1)
  end
  if total > 0 and outside > MUCH_OUTSIDE * total then
    report.warn("%.0f%% of the jets have %s outside the edges (%s to %s), and are kept as "
      .. "underflow and overflow", 100 * outside / total, state.observable.name,
      report.number(state.edges[1]), report.number(state.edges[#state.edges]))
  end
end

---More blocks may be added afterwards.
---@param mu number
---@return table[] sets
function Filler:sets(mu)
  if self.spool then count_spooled(self) end
  local chosen, shard = self.chosen, self.chosen.shard
  return arrays.map(self.targets, function(target, i)
    local state = {
      observable = target.observable,
      checksum = identity.checksum(target.observable),
      mu = mu,
      nf = chosen.nf or partons.default_nf,
      edges = target.edges,
      tallies = named_tallies(self, target.tally:sums(), i > 1),
      pooled = chosen.pool or nil,
      scheme = chosen.scheme,
      shard = shard and shards.name({ shard.index }, shard.count),
    }
    warn_of_outsiders(state)
    return tallies.finish(state, self.owner, i > 1)
  end)
end

return Filler

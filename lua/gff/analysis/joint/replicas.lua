-- The statistical errors of an evolved joint distribution: those of its start and of the shower.
--
-- Each replica is showered as if both had `gain` times fewer jets: its start is redrawn with that
-- many times the variance, and its shower is that many times smaller. Its difference from the
-- central result is then divided by the root of `gain`. So all replicas together cost one shower.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.sample"
local packed = require "gff.core.packed"
local samples = require "gff.set.samples"
local statistics = require "gff.set.statistics"

---@class JointReplicas
---@field gain number
---@field samples fun(): table<string, Sample>[] showered on first use

local replicas = {}

local COUNT = 50 -- which gives an error to 10%
-- A replica's rarest flavour is still worth this many jets, so that the shower responds to it about
-- linearly. By taste; spec/analysis/joint_spec.lua tests the coverage.
local FEWEST_JETS = 5

---@param state JointState that was not evolved
---@return number
local function gain_for(state)
  local least = math.huge
  for _, sample in pairs(state.samples) do least = math.min(least, core.worth(sample.weights)) end
  return math.max(1, math.min(COUNT, least / FEWEST_JETS))
end

---With gamma factors of variance v on n equal weights, a mean has the variance of n / v + 1 jets.
---@param sample Sample
---@param gain number
---@param generator userdata
---@return Sample
local function redrawn(sample, gain, generator)
  local worth = math.max(2, core.worth(sample.weights))
  local variance = 1 / (1 / gain - 1 / worth)
  local weights = samples.unpack(sample.weights)
  for _ = 1, 100 do -- signed weights may sum to nothing
    local factors = generator:gamma(sample.count, variance)
    local drawn = packed.pack(arrays.map(factors,
      function(factor, i) return factor * weights[i] end))
    if core.worth(drawn) > 0 then return samples.new(sample.values, drawn) end
  end
  return sample
end

---@param state JointState
---@param gain number
---@param seed integer?
---@return table<string, Sample>[]
local function redrawn_starts(state, gain, seed)
  local generator <close> = statistics.generator(seed)
  return arrays.map(arrays.filled(COUNT, true), function()
    return samples.fill_flavours(state, samples.map(state.samples, state.nf,
      function(sample) return redrawn(sample, gain, generator) end))
  end)
end

---@param state JointState
---@param seed integer?
---@param shower fun(start: table<string, Sample>, index: integer, gain: number): table
---@return JointReplicas
function replicas.evolved(state, seed, shower)
  local gain, known = state.replicas and state.replicas.gain or gain_for(state), nil
  return { gain = gain, samples = function()
    known = known or arrays.map(
      state.replicas and state.replicas.samples() or redrawn_starts(state, gain, seed),
      function(start, index) return shower(start, index, gain) end)
    return known
  end }
end

---@param own JointReplicas
---@param result SetState the central one; is given replicas, and the errors that they show
---@param columns_of fun(by_parton: table<string, Sample>): table<string, Column>
function replicas.attach(own, result, columns_of)
  local share = 1 / math.sqrt(own.gain)
  result.replicas = arrays.map(own.samples(), function(by_parton)
    local columns, drawn = columns_of(by_parton), {}
    for name, column in pairs(columns) do
      local central = result.columns[name]
      drawn[column] = drawn[column] or binned.sum(result.edges,
        { { column = central, share = 1 - share }, { column = column, share = share } })
      drawn[column].errors, columns[name] = nil, drawn[column]
    end
    return columns
  end)
  statistics.fill_errors(result)
end

return replicas

-- Choosing a shower's cutoff. Small trial showers are each folded twice, in full and without their
-- softest decade of emissions. The effect of a decade falls geometrically, which gives the bias of
-- all the decades that are left out.
local core = require "gff.core.shower"
local report = require "gff.base.report"

local cutoff = {}

-- The numbers here are by taste. 400 jets give the effect of a decade to some tens of percent.
local TRIAL_JETS = 400
local FIRST_DECADE, LAST_DECADE = 3, 40
-- The search gives up at this many splittings of all gluon jets, which take some seconds, within
-- these limits for each jet.
local BUDGET, LEAST_ALLOWED, MOST_ALLOWED = 5e7, 500, 3000
local TARGET = 0.3 -- for the bias, in statistical errors; in quadrature it adds 4% to them
-- From one decade to the next, an effect that goes as z falls by 0.1, and one as z^0.05 by 0.9.
local FASTEST_FALL, SLOWEST_FALL = 0.1, 0.9

---@param job ShowerJob
---@param least number the cutoff to try
---@return number effect of the softest decade, in statistical errors of one jet
---@return number splittings to a jet
local function try(job, least)
  local fine, coarse, splittings = core.run(job.recursions, job.sources,
    { parton = 0, jets = TRIAL_JETS, seed = 0, tau = job.tau, cutoff = least, mark = 10 * least })
  local effect = 0
  for k = 1, #fine do effect = math.max(effect, core.effect(fine[k], coarse[k])) end
  return effect, splittings
end

---@param job ShowerJob
---@param effect number of the softest decade
---@param previous number of the one above
---@return number bias in statistical errors
local function bias_below(job, effect, previous)
  local fall = previous > 0 and effect / previous or SLOWEST_FALL
  fall = math.max(FASTEST_FALL, math.min(SLOWEST_FALL, fall))
  return effect * fall / (1 - fall) * math.sqrt(job.jets)
end

---@param job ShowerJob
---@return number cutoff
---@return number bias
local function search(job)
  local previous, allowed = 0, math.max(LEAST_ALLOWED, math.min(MOST_ALLOWED, BUDGET / job.jets))
  for decade = FIRST_DECADE, LAST_DECADE do
    local effect, splittings = try(job, 10.0 ^ -decade)
    local bias = bias_below(job, effect, previous)
    if bias < TARGET or splittings > allowed or decade == LAST_DECADE then
      return 10.0 ^ -decade, bias
    end
    previous = effect
  end
end

---Warns where the cutoff, given or chosen, leaves a bias above the statistical error.
---@param job ShowerJob
---@param least number? the cutoff that the user gave
---@return number cutoff
function cutoff.choose(job, least)
  local bias
  if least then
    bias = bias_below(job, try(job, least), least < 0.01 and try(job, 10 * least) or 0)
  else
    least, bias = search(job)
  end
  if bias > 1 then
    report.warn("soft emissions below the shower's cutoff of %s matter to this observable: leaving "
      .. "them out biases it by roughly %s times the statistical error, or more; give a lower "
      .. "cutoff, or use method = \"table\" or evolve_moments, which have none",
      report.number(least), ("%.0f"):format(bias))
  end
  return least
end

return cutoff

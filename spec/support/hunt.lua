-- The hunt for silent faults: random valid observables and starts, evolved by the table, by the
-- shower and, where they close, by the moment equations. scripts/hunt runs it for long.
local support = require "spec.support"

local hunt = {}

local NAMED = "s = min(z, 1-z); h = z > 0.5 ? x1 : x2; l = z > 0.5 ? x2 : x1; "
local PULLS = 4.5 -- one comparison in 150,000 goes further by chance

local function between(low, high) return low + (high - low) * math.random() end

-- Each <a,b> in a formula becomes a random number between a and b.
local function filled(formula)
  return (formula:gsub("<([-%d.]+),([-%d.]+)>",
    function(low, high) return ("(%.3f)"):format(between(tonumber(low), tonumber(high))) end))
end

local function bell(low, high)
  local power = between(0.5, 3)
  return function()
    return low + (high - low) * ((math.random() + math.random() + math.random()) / 3) ^ power
  end
end

local function whole(most)
  local power = between(0.7, 2)
  return function() return math.floor((most + 1) * math.random() ^ power) end
end

local function unit() return bell(0, 1) end

local function unit_with_atoms()
  local continuum, share = unit(), between(0.05, 0.5)
  return function() return math.random() < share and math.random(0, 1) or continuum() end
end

-- `values` makes the random values of one parton's start.
local KINDS = {
  { name = "smooth", values = unit,
    "k = <0.8,3>; z^k*x1 + (1-z)^k*x2",
    "k = <1,3>; z^k*x1 + (1-z)^k*x2 + <0,2>*(z*(1-z))^<0.7,2>",
    "k = <1,3>; (z*x1^k + (1-z)*x2^k)^(1/k)",
    "z*x1 + (1-z)*x2 - <0,2>*z*(1-z)*x1*x2" },
  { name = "kinked", values = unit,
    "k = <0.7,2>; max(z^k*x1, (1-z)^k*x2)",
    "z*x1 + (1-z)*x2 + <0,1>*z*(1-z)*abs(x1 - x2)",
    "z*x1 + (1-z)*x2 + <0,2>*max(0, s - <0.02,0.4>)" },
  { name = "stepped", values = unit,
    "a = <0.02,0.45>; z*x1 + (1-z)*x2 + (s > a and s < a + <0.005,0.05> ? <0.2,1> : 0)",
    "s > <0.02,0.3> ? z^2*x1 + (1-z)^2*x2 : h",
    "s > <0.02,0.3> ? max(h, s) : h",
    "z*x1 + (1-z)*x2 + (h > <0.2,0.6> ? s : 0)" },
  { name = "whole-valued", weight = "all", values = function() return whole(math.random(6)) end,
    "s > <0.02,0.3> ? h + 1 : h",
    "s > <0.02,0.3> ? (h + l + 1) % 3 : h",
    "s > <0.05,0.3> ? (x1 == x2 ? x1 + 1 : max(x1, x2)) : h",
    "s > <0.15,0.3> ? x1 + x2 : h",
    "floor(z*x1 + (1-z)*x2 + <0.3,0.7>)",
    "s > <0.02,0.3> ? sign(x1 + x2 - 2.5) : h",
    "z*x1 + (1-z)*x2" },
  { name = "partly atoms", values = unit_with_atoms,
    "z*x1 + (1-z)*x2",
    "s > <0.05,0.3> ? z*x1 + (1-z)*x2 : h",
    "s > <0.05,0.3> and h == 0 ? s : h",
    "s > <0.05,0.3> ? min(1, h + s*l) : h" },
  { name = "signed", values = function() return bell(between(-2, -0.5), between(0.5, 2)) end,
    "k = <0.6,2>; z^k*x1 + (1-z)^k*x2",
    "z*x1 + (1-z)*x2 - <1,4>*z*(1-z)*(x1 + x2)",
    "abs(z*x1) > abs((1-z)*x2) ? z*x1 : (1-z)*x2" },
  { name = "wide-ranging", values = function() return bell(0.1, 10 ^ between(0, 3)) end,
    "k = <1,2>; (z^k*x1 + (1-z)^k*x2) * exp(<1,10>*(z*(1-z))^(k/2))",
    "k = <0.5,0.8>; z^k*x1 + (1-z)^k*x2" },
}

hunt.kinds = #KINDS

local function start_of(observable, kind)
  local values = {}
  for _, parton in ipairs { "g", "quark" } do
    local draw = kind.values()
    values[parton] = {}
    for i = 1, 20000 do values[parton][i] = draw() end
  end
  return gff.joint({ observable }, values, { mu = 100 })
    :marginal(observable, { bins = ({ 4, 10, 40, 100 })[math.random(4)] })
end

-- The probability below each edge, by edge. Evolution only adds edges, so sets share most.
local function cumulative(set, parton)
  local below, sum, probabilities = {}, set:underflow(parton), set:probabilities(parton)
  for i, edge in ipairs(set:edges()) do
    -- The last bin holds its high edge, so that edge means something else in a longer set.
    if probabilities[i] then below[edge], sum = sum, sum + probabilities[i] end
  end
  return below
end

-- A list of {what, difference, what the claimed errors allow}.
local function differences(low, exact, showered, parton, jets)
  local largest, others = 0, cumulative(showered, parton)
  for edge, below in pairs(cumulative(exact, parton)) do
    largest = math.max(largest, math.abs(below - (others[edge] or below)))
  end
  local mean, width = exact:mean(parton), math.sqrt(math.abs(showered:cumulant(parton, 2)))
  -- Probability that is misplaced lies within about three widths of where it should be.
  local numerical = (3 * exact.numerical_error + 1e-4) * width + 1e-6 * math.abs(mean)
  local found = {
    { "the shower's distribution", largest,
      exact.numerical_error + (PULLS / 2 + 0.3) / math.sqrt(jets) },
  }
  local closes, moments = pcall(low.observable.evolve_moments, low.observable,
    { set = low, to = exact.mu, order = 2 })
  if closes then
    found[2] = { "the moment equations' mean", math.abs(mean - moments[parton][1]), numerical }
    local right = math.sqrt(math.abs(moments[parton][2] - moments[parton][1] ^ 2))
    found[3] = { "the moment equations' width",
      math.abs(math.sqrt(math.abs(exact:cumulant(parton, 2))) - right), numerical + 0.01 * right }
  else
    found[2] = { "the shower's mean", math.abs(mean - showered:mean(parton)),
      numerical + PULLS * width / math.sqrt(jets) }
  end
  return found
end

-- {title, outcome, detail}. The outcome is "agrees", "warns", "refused" or "SILENT".
function hunt.case(seed, jets)
  math.randomseed(seed)
  local kind = KINDS[seed % #KINDS + 1]
  local formula, to = filled(kind[math.random(#kind)]), ({ 130, 1000, 4000 })[math.random(3)]
  local case = { title = ("%d %s, to %d GeV: %s"):format(seed, kind.name, to, formula) }
  local low = start_of(gff.observable { xhat = NAMED .. formula, weight = kind.weight }, kind)
  local said, done, exact, showered = support.messages(function()
    local ran, high = pcall(low.evolve, low, to)
    if not ran then return false, high end
    return true, high, low:evolve(to, { method = "shower", jets = jets, seed = seed, replicas = 0 })
  end)
  case.outcome, case.detail = done and "agrees" or "refused", not done and exact or nil
  for _, parton in ipairs(done and { "g", "u" } or {}) do
    for _, each in ipairs(differences(low, exact, showered, parton, jets)) do
      if each[2] > each[3] or each[2] + each[3] ~= each[2] + each[3] then -- NaN too
        case.outcome = said:find "warning" and "warns" or "SILENT"
        case.detail = ("%s for %s differs by %.3g, and may by %.3g"):format(each[1], parton,
          each[2], each[3])
      end
    end
  end
  return case
end

return hunt

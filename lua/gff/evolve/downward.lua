-- Evolution to lower scales, which amplifies whatever is rough (appendix D of the paper). The start
-- is smoothed, and the result is then given back what it is known to have: the start's detail after
-- a short step, and the mean and variance of the moment equations. See src/evolve/downward.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.downward"
local driver = require "gff.evolve.driver"
local expected = require "gff.evolve.moments.expected"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local soft = require "gff.evolve.atoms.soft"

local downward = {}

local NOISELESS = 1e8 -- jets, whose noise is about the table's usual accuracy
-- The strength that best fits the set is too weak for a set that is then sharpened. By trial.
local EXTRA_STRENGTH = 3
-- The error of the smoothing is taken to be MARGIN times the change when it is made WEAKER times
-- weaker. By trial, so that it covers the true one for the cases of spec/reference.
local WEAKER, MARGIN = 30, 1.5
-- The tau over which the detail that was smoothed away fades from the result. By taste: it is a
-- step of 15% at 100 GeV.
local FADING = 0.005
local LEAST_CONTINUUM = 1e-4 -- beside atoms, less is not worth smoothing: the usual accuracy
local WIDE = 0.1 -- a bin with more probability has a shape within it that is no noise. By taste
local NOTABLE_NEGATIVE = 0.05 -- by taste

---@param edges number[]
---@param columns table<string, Column>
---@param wanted Summaries? by default their own
---@return table<string, Column> tilted not negative, and with those moments if they can be had
local function tilted(edges, columns, wanted)
  return binned.each(columns, function(column, name)
    local aim = arrays.merged(binned.summary(edges, column), wanted and wanted[name] or {})
    return core.tilt(edges, column, aim.mean, aim.variance)
  end)
end

---@param some table<string, Column>
---@param others table<string, Column> on the same edges
---@return number distance the largest of any parton
local function distance(some, others)
  local largest = 0
  for name, column in pairs(some) do
    largest = math.max(largest, arrays.distance(column.probabilities, others[name].probabilities))
  end
  return largest
end

---@param solutions number[][] probabilities, each with a total of 1
---@param sequel string what the warning says of their removal
---@return number negative the most that one of them has below zero
function downward.warn_if_negative(solutions, sequel)
  local negative = 0
  for _, probabilities in ipairs(solutions) do
    negative = math.max(negative, (arrays.sum(arrays.map(probabilities, math.abs)) - 1) / 2)
  end
  if negative > NOTABLE_NEGATIVE then
    report.warn("this set is too narrow or too noisy to go down so far: the solution has a "
      .. "negative probability of %s, %s", report.number(-negative, 2), sequel)
  end
  return negative
end

---@param result Evolved of atoms
---@return Evolved result with the same mean and variance, and the change in its error
function downward.made_positive(result)
  local columns = tilted(result.edges, result.columns)
  local function atoms_of(name) return result.columns[name].atoms.probabilities end
  local negative = downward.warn_if_negative(arrays.map(arrays.keys(result.columns), atoms_of),
    "which was removed; regularise = false keeps it")
  return { edges = result.edges, columns = columns, numerical_error = result.numerical_error
    + math.max(2 * negative, distance(columns, result.columns)) }
end

---@param edges number[]
---@param column Column
---@param keeps_atoms boolean
---@return Column rough what is to be smoothed, with a total of 1
---@return number share of the column that it is
local function rough_part(edges, column, keeps_atoms)
  local continuum = keeps_atoms and column.atoms and binned.continuum(edges, column)
  local share = continuum and arrays.sum(continuum.probabilities) or 1
  if not continuum or share < LEAST_CONTINUUM then return column, continuum and 0 or 1 end
  local rough = binned.sum(edges, { { column = continuum, share = 1 / share } })
  rough.errors = column.errors and arrays.map(column.errors, function(size, slot)
    local whole = math.abs(column.probabilities[slot])
    return whole > 0 and size * math.sqrt(math.abs(continuum.probabilities[slot]) / whole) / share
      or 0
  end)
  return rough, share
end

---@param state SetState
---@param keeps_atoms boolean
---@return fun(columns: table<string, Column>, weaker: number?): table<string, Column> smooth as
---strongly as suits the set's own columns
local function smoother_for(state, keeps_atoms)
  local edges = state.edges
  local settings = binned.each(state.columns, function(column)
    local rough, share = rough_part(edges, column, keeps_atoms)
    local jets = core.effective_jets(edges, rough)
    return { jets = jets, strength = share > 0 and jets <= NOISELESS
      and EXTRA_STRENGTH * core.likeliest_strength(edges, rough, jets) }
  end)
  local function smoothed(column, jets, strength)
    local rough, share = rough_part(edges, column, keeps_atoms)
    local smooth = { probabilities = core.smooth(edges, rough, jets, strength) }
    if arrays.greatest(rough.probabilities) > WIDE then
      smooth.means, smooth.spreads = rough.means, rough.spreads
    end
    if rough == column then return share > 0 and smooth or column end
    return binned.sum(edges, { { column = column, share = 1 }, { column = rough, share = -share },
      { column = smooth, share = share } })
  end
  return function(columns, weaker)
    return binned.each(columns, function(column, name)
      local own = settings[name]
      return own.strength and smoothed(column, own.jets, own.strength / (weaker or 1)) or column
    end)
  end
end

---@param state SetState
---@param raw table<string, Column> a start
---@param smoothed table<string, Column>
---@param result Evolved from the smoothed start
---@param share number of what the smoothing took away
---@return table<string, Column>
local function with_detail(state, raw, smoothed, result, share)
  local function rebinned(column)
    return binned.rebin(state.edges, { probabilities = column.probabilities, means = column.means,
      spreads = column.spreads }, result.edges)
  end
  return binned.each(result.columns, function(column, name)
    if raw[name] == smoothed[name] then return column end
    -- Within its bins the smoothed start has the shape that the solver gave it.
    local solved = { probabilities = rebinned(smoothed[name]).probabilities, means = column.means,
      spreads = column.spreads }
    return binned.sum(result.edges, { { column = column, share = 1 },
      { column = rebinned(raw[name]), share = share }, { column = solved, share = -share } })
  end)
end

---@param solver Solver
---@param leg Leg
---@param state SetState
---@param chosen table
---@return Prepared
local function prepare_regularised(solver, leg, state, chosen)
  local smooth = smoother_for(state, soft.lasting(leg[1].observable, state)[1] ~= nil)
  local central = smooth(state.columns)
  local prepared = solver.prepare(leg, arrays.merged(state, { columns = central }), chosen)
  local function restored(raw, smoothed, solutions)
    local wanted = leg[1].theory == "lo" and expected.of(leg, state, raw, 2) or {}
    return arrays.map(prepared.results, function(result, i)
      local columns = with_detail(state, raw, smoothed, { edges = result.edges,
        columns = solutions[i] }, math.exp(plan.tau(leg[i], leg[1].from) / FADING))
      return leg[1].theory == "lo" and tilted(result.edges, columns, wanted[i]) or columns
    end)
  end
  local function apply(raw, index, weaker)
    local smoothed = smooth(raw, weaker)
    return restored(raw, smoothed, prepared.apply(smoothed, index))
  end
  local results = restored(state.columns, central,
    arrays.map(prepared.results, function(result) return result.columns end))
  local rougher = prepared.results[1].numerical_error and apply(state.columns, 0, WEAKER)
  return driver.prepared(arrays.map(prepared.results, function(result, i)
    return { edges = result.edges, columns = results[i],
      has_more_atoms = result.has_more_atoms, numerical_error = rougher
      and result.numerical_error + MARGIN * distance(results[i], rougher[i]) }
  end), apply, prepared)
end

---@param solver Solver
---@return Solver regularised that, going down, smooths each start as strongly as the set's own
function downward.regularised(solver)
  local function prepare(leg, state, chosen)
    if leg[1].to > leg[1].from then return solver.prepare(leg, state, chosen) end
    chosen = arrays.merged(chosen, { signed = chosen.regularise == false })
    if chosen.signed then return solver.prepare(leg, state, chosen) end
    report.note("evolving downwards amplifies noise, so the result is regularised, with a "
      .. "strength chosen from %s; regularise = false gives the raw result",
      state.columns.g.errors and "the set's statistical errors" or "how rough the set is")
    return prepare_regularised(solver, leg, state, chosen)
  end
  return arrays.merged(solver, { prepare = prepare })
end

return downward

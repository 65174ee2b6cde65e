-- method = "paper": appendix C of the paper, as published.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.paper"
local coupling = require "gff.qcd.coupling"
local driver = require "gff.evolve.driver"
local growth = require "gff.core.growth"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local report = require "gff.base.report"
local start_of = require "gff.evolve.start"
local table_solver = require "gff.evolve.table.solver"

local solver = {}

-- The limits on z bins keep their indices within the 16 bits of src/evolve/paper/paper.h.
solver.readers = {
  rough = options.integer(2, 20000),
  fine = options.integer(1, 20000),
  tolerance = options.between(1e-12, 0.1),
  max_step = options.between(1e-3, 100),
}

-- The paper's own settings.
local DEFAULTS = { rough = 1000, fine = 100, tolerance = 1e-9, max_step = 0.4 }
-- What a laptop can spare, and the size of a gff_z_run.
local MOST_BYTES, BYTES_PER_ENTRY = 2e9, 4

---@param bins integer
---@param chosen table
local function require_room(bins, chosen)
  local z_bins = chosen.rough + 2 * (chosen.fine - 1)
  local bytes = BYTES_PER_ENTRY * z_bins * (bins + 2) ^ 2
  if bytes > MOST_BYTES then
    report.fail("set:evolve: with %d bins and %d z bins, the table of method 'paper' could take %s "
      .. "GB, past the memory limit of %s GB; use fewer, or method 'table'", bins, z_bins,
      report.number(bytes / 1e9, 3), report.number(MOST_BYTES / 1e9))
  end
end

---The scheme needs its edges beforehand, so the other solver finds how far the probability goes.
---It spreads a little further here, hence the margin.
---@param leg Leg
---@param state SetState
---@return number low
---@return number high
local function range_reached(leg, state)
  local edges = state.edges
  if leg[1].to > leg[1].from then
    local solved, prepared = report.try_quietly(table_solver.prepare, leg, state,
      { most_outside = start_of.most_outside / 10 })
    local _ <close> = solved and prepared or error(prepared, 0)
    edges = prepared.results[#leg].edges
  end
  return edges[1], edges[#edges]
end

---@param leg Leg
---@param state SetState
---@param given table
---@return Prepared
function solver.prepare(leg, state, given)
  local chosen = arrays.merged(DEFAULTS, given)
  require_room(#state.edges - 1, chosen)
  local edges, first, last = growth.grown(state.edges, range_reached(leg, state))
  require_room(#edges - 1, chosen)
  local recursion = observable.class.state(leg[1].observable).recursion
  local index_table = core.build(recursion, edges, chosen.rough, chosen.fine)
  local middles = binned.positions(edges)

  local function solve(columns)
    local start = start_of.of(state, columns)
    local slots = arrays.map(start.columns, function(column)
      return table.move(column.probabilities, 1, #state.edges + 1, first,
        arrays.filled(#edges + 1, 0.0))
    end)
    return arrays.map(leg, function(segment)
      local factor = segment.scale_factor
      slots = index_table:advance(slots, start.column_of, coupling.class.state(segment.coupling),
        arrays.merged(chosen, { from = factor * segment.from, to = factor * segment.to }))
      return start_of.by_name(start,
        arrays.map(slots, function(one) return { probabilities = one, means = middles } end))
    end)
  end
  local results, cuts = {}, {}
  for i, columns in ipairs(solve(state.columns)) do
    results[i], cuts[i] = start_of.trimmed(edges, first, last, columns)
  end
  return driver.prepared(results, function(columns)
    return arrays.map(solve(columns), function(whole, i) return cuts[i](whole) end)
  end, index_table)
end

return solver

-- method = "paper": appendix C as published.
local arrays = require "gff.arrays"
local core = require "gff.core.paper"
local coupling = require "gff.coupling"
local edges_of = require "gff.evolve.edges"
local observable = require "gff.observable"
local report = require "gff.report"
local start_of = require "gff.evolve.start"

local solver = {}

local DEFAULTS = { rough = 1000, fine = 100, tolerance = 1e-9, max_step = 0.4 }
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
---@param state SetState
---@param scales number[]
---@param chosen table
---@return number[] edges
---@return integer added how many come before the set's own
local function edges_for(state, scales, chosen)
  local highest = math.max(state.mu, table.unpack(scales))
  local reached = require("gff.evolve.table").evolve(state, { highest },
    { coupling = chosen.coupling, most_outside = edges_of.max_outside / 10, quiet = true })[1].edges
  return edges_of.grown(state.edges, reached[1], reached[#reached])
end

---@param column Column
---@param added integer
---@param slots integer
---@return number[] probabilities on more edges; the outer slots stay next to the old ones
local function padded(column, added, slots)
  return table.move(column.probabilities, 1, #column.probabilities, added + 1,
    arrays.filled(slots, 0.0))
end

---@class PaperJob
---@field table userdata
---@field edges number[]
---@field added integer
---@field chosen table

---@param job PaperJob
---@param start Start
---@param from number
---@param scales number[]
---@return Column[][] by scale, then column
local function solve(job, start, from, scales)
  local chosen, order = job.chosen, arrays.slice(scales)
  local reached = { [from] = arrays.map(start.columns,
    function(column) return padded(column, job.added, #job.edges + 1) end) }
  table.sort(order, function(a, b) return math.abs(a - from) < math.abs(b - from) end)
  local latest = { [true] = from, [false] = from } -- upwards and downwards
  for _, mu in ipairs(order) do
    local before = latest[mu > from]
    reached[mu] = reached[mu] or job.table:advance(reached[before], start.column_of,
      coupling.class.state(chosen.coupling), arrays.merged(chosen, { from = before, to = mu }))
    latest[mu > from] = mu
  end
  local means = require("gff.set").positions(job, {})
  return arrays.map(scales, function(mu)
    return arrays.map(reached[mu],
      function(slots) return { probabilities = slots, means = means } end)
  end)
end

---@param state SetState
---@param scales number[]
---@param given table
---@param replicas table<string, Column>[]?
---@return Evolved[]
function solver.evolve(state, scales, given, replicas)
  local chosen = arrays.merged(DEFAULTS, given)
  require_room(#state.edges - 1, chosen)
  local prepare = start_of.of
  if math.min(table.unpack(scales)) < state.mu then
    if math.max(table.unpack(scales)) > state.mu and chosen.regularise ~= false then
      report.fail("set:evolve: method 'paper' goes either up or down in one call")
    end
    prepare = require("gff.evolve.downward").preparation(chosen.regularise)
  end
  local edges, added = edges_for(state, scales, chosen)
  require_room(#edges - 1, chosen)
  local recursion = observable.class.state(state.observable).recursion
  local index_table <close> = core.build(recursion, edges, chosen.rough, chosen.fine)
  local job = { table = index_table, edges = edges, added = added, chosen = chosen }

  local starts = { [0] = prepare(state) }
  local solved = { [0] = solve(job, starts[0], state.mu, scales) }
  for i, replica in ipairs(replicas or {}) do
    starts[i] = prepare(state, replica)
    solved[i] = solve(job, starts[i], state.mu, scales)
  end
  return arrays.map(solved[0], function(central, time)
    local first, last = edges_of.needed(central, added + 1, added + #state.edges,
      edges_of.max_outside)
    local function named(_, i)
      return start_of.by_name(starts[i],
        arrays.map(solved[i][time], function(column) return edges_of.cut(column, first, last) end))
    end
    return {
      edges = arrays.slice(edges, first, last),
      columns = named(nil, 0),
      replicas = replicas and arrays.map(replicas, named),
    }
  end)
end

return solver

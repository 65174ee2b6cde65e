-- The statistical error that a shower inherits from its start. A shower for each replica would cost
-- a hundred times the result. So unless the user asks for replicas, each is the result with the
-- Monte Carlo's noise drawn again, plus the change that the table finds for that start.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local driver = require "gff.evolve.driver"
local report = require "gff.base.report"
local statistics = require "gff.set.statistics"

local response = {}

---@param result Evolved by the shower
---@param generator userdata
---@param centre Evolved? by the table
---@param moved table<string, Column>? by the table, from the replica
---@return table<string, Column>
local function replica_of(result, generator, centre, moved)
  local redrawn = binned.each(result.columns,
    function(column) return statistics.redraw(result.edges, column, generator) end)
  if not moved then return redrawn end
  local function term(column, share)
    return { column = binned.rebin(centre.edges, column, result.edges), share = share }
  end
  return binned.each(moved, function(column, name)
    return binned.sum(result.edges,
      { { column = redrawn[name], share = 1 }, term(column, 1), term(centre.columns[name], -1) })
  end)
end

---@param shower Solver
---@param on_grid Solver
---@return Solver shower whose results carry the errors of their start
function response.by(shower, on_grid)
  local function prepare(leg, state, chosen)
    local showered = shower.prepare(leg, state, chosen)
    if chosen.replicas or not state.replicas then return showered end
    local solved, linear = report.try_quietly(on_grid.prepare, leg, state, {})
    local held, has_warned = solved and linear or nil, false
    local generator = statistics.generator((chosen.seed or 0) ~ math.floor(1e4 * leg[1].from % 1e9))
    return driver.prepared(showered.results, function(columns, index)
      local moved
      if solved then solved, moved = report.try_quietly(linear.apply, columns, index) end
      if not solved and not has_warned then
        has_warned = true
        report.warn("the shower's errors leave out some or all of those of its start, which the "
          .. "table cannot evolve; replicas = 100 carries them")
      end
      return arrays.map(showered.results, function(result, i)
        return replica_of(result, generator, solved and linear.results[i] or nil,
          solved and moved[i] or nil)
      end)
    end, held)
  end
  return arrays.merged(shower, { prepare = prepare, carries_errors = true })
end

return response

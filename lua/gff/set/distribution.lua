-- Sets made from arrays, histograms or a delta function, rather than from jets.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

local distribution = {}

local OWNER = "obs:distribution"
local NEGLIGIBLE = 1e-6 -- a negative probability that printing to six places could have made
local TOTAL_TOLERANCE = 1e-3 -- about what a table that is printed to four places misses 1 by

---@param value any
---@param what string
---@return table source {probabilities, edges?, errors?, means?, spreads?, atoms?}, by slot
local function read_source(value, what)
  if class.name_of(value) == "histogram" then return class.all.histogram.state(value) end
  local slots = table.move(options.numbers(value, what), 1, #value, 2, { 0 })
  slots[#slots + 1] = 0
  return { probabilities = slots }
end

local read_options = options.define(OWNER, arrays.merged(partons.readers(read_source), {
  mu = options.energy,
  edges = options.edges,
  nf = partons.read_nf,
  jets = options.positive,
  scheme = set.read_scheme,
}), { "mu" })

---@param source table
---@param name string
---@param edges number[]
local function check_bins(source, name, edges)
  if #source.probabilities ~= #edges + 1 then
    report.fail("%s: '%s' has %d probabilities, but %d edges make %d bins", OWNER, name,
      #source.probabilities - 2, #edges, #edges - 1)
  end
  local slack = 1e-6 * (edges[#edges] - edges[1]) -- YODA prints seven digits
  for i, edge in ipairs(source.edges or {}) do
    if math.abs(edge - edges[i]) > slack then
      report.fail("%s: edge %d of the histogram for '%s' is %s, not %s", OWNER, i, name,
        report.show(edge), report.show(edges[i]))
    end
  end
end

---@param source table
---@param name string
---@param jets number? how many entries the probabilities were counted from
---@return Column
local function to_column(source, name, jets)
  local total = arrays.sum(source.probabilities)
  if not (total > 0 and total < math.huge) then
    report.fail("%s: the probabilities of '%s' sum to %s", OWNER, name, report.show(total))
  elseif math.abs(total - 1) > TOTAL_TOLERANCE then
    report.warn("the probabilities of '%s' sum to %s, and were scaled to 1", name,
      report.number(total))
  end
  -- A total that is 1 but for rounding leaves the user's numbers as they are.
  local scale = math.abs(total - 1) < 1e-13 and 1.0 or 1 / total
  local column = { probabilities = arrays.scaled(source.probabilities, scale), means = source.means,
    spreads = source.spreads, atoms = source.atoms and { values = source.atoms.values,
      probabilities = arrays.scaled(source.atoms.probabilities, scale) } }
  for slot, probability in ipairs(column.probabilities) do
    if probability < -NEGLIGIBLE and not source.errors then
      report.warn("bin %d of '%s' has a negative probability", slot - 1, name)
      break
    end
  end
  if source.errors then
    column.errors = arrays.scaled(source.errors, scale)
  elseif jets then
    column.errors = arrays.map(column.probabilities,
      function(p) return math.sqrt(math.abs(p * (1 - p)) / jets) end)
  end
  return column
end

---@param self table an observable
---@param given table
---@return table set
function distribution.distribution(self, given)
  Observable.state(self)
  local chosen = read_options(partons.with_names(given))
  local nf = chosen.nf or partons.default_nf
  local sources = partons.fill(chosen, nf, OWNER)
  local edges = chosen.edges or sources.g.edges or report.fail("%s: edges is needed", OWNER)
  local columns, column_of = {}, {}
  for _, name in ipairs(partons.all(nf)) do
    local source, label = sources[name], chosen[name] and name or "quark"
    check_bins(source, label, edges)
    column_of[label] = column_of[label] or to_column(source, label, chosen.jets)
    columns[name] = column_of[label]
  end
  return set.class.wrap { observable = self, mu = chosen.mu, nf = nf, scheme = chosen.scheme,
    edges = edges, columns = columns }
end

local read_delta_options = options.define("obs:delta", arrays.merged(bin_options.readers, {
  mu = options.energy,
  at = options.number,
  scheme = set.read_scheme,
  nf = partons.read_nf,
}), { "mu" })

---@param chosen table
---@param at number
---@return number[] edges of which `at` is one
local function delta_edges(chosen, at)
  local edges = bin_options.edges(chosen, "obs:delta") or arrays.spaced(math.min(0, at),
    at == 0 and 1 or math.max(0, at), chosen.bins or bin_options.default_bins)
  if at < edges[1] or at > edges[#edges] then
    report.fail("obs:delta: %s lies outside the edges", report.show(at))
  end
  local rounding = 1e-12 * (edges[#edges] - edges[1])
  local above = arrays.first_at_least(edges, at - rounding)
  if edges[above] > at + rounding then table.insert(edges, above, at) end
  return edges
end

---@param self table an observable
---@param given table
---@return table set
function distribution.delta(self, given)
  Observable.state(self)
  local chosen = read_delta_options(given)
  local at, nf = (chosen.at or 1) + 0.0, chosen.nf or partons.default_nf
  local edges = delta_edges(chosen, at)
  local state = { observable = self, mu = chosen.mu, nf = nf, scheme = chosen.scheme,
    edges = edges, columns = {} }
  local column = { probabilities = arrays.filled(#edges + 1, 0.0), means = binned.positions(edges),
    spreads = arrays.filled(#edges + 1, 0.0), atoms = { values = { at }, probabilities = { 1.0 } } }
  local slot = binned.slot_of(edges, at)
  column.probabilities[slot], column.means[slot] = 1.0, at
  for _, name in ipairs(partons.all(nf)) do state.columns[name] = column end
  return set.class.wrap(state)
end

return distribution

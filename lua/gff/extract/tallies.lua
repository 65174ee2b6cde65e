-- From the raw sums over jets to the distributions of a set.
local arrays = require "gff.arrays"
local partons = require "gff.partons"
local report = require "gff.report"

local tallies = {}

local SUMS = { "sumw", "sumw2", "sumwx" }

---@param a Tally?
---@param b Tally
---@return Tally
function tallies.sum(a, b)
  if not a then return b end
  local sum = { jets = a.jets + b.jets }
  for _, name in ipairs(SUMS) do
    sum[name] = arrays.map(a[name], function(value, slot) return value + b[name][slot] end)
  end
  return sum
end

---@param a Tally?
---@param b Tally?
---@return boolean
function tallies.equal(a, b)
  if not (a and b and a.jets == b.jets) then return false end
  for _, name in ipairs(SUMS) do
    for slot, value in ipairs(a[name]) do
      if value ~= b[name][slot] then return false end
    end
  end
  return true
end

---Where signed weights nearly cancel, the mean of a slot can lie far outside it. Such a mean is
---pulled in, and those of the positive bins make up for it, so that the whole mean is kept.
---@param weights number[] by slot
---@param moments number[] by slot, the weighted sum of x
---@param edges number[]
---@return number[]
local function slot_means(weights, moments, edges)
  local means, lost = {}, 0
  for slot, weight in ipairs(weights) do
    local low, high = edges[slot - 1], edges[slot]
    local mean = weight ~= 0 and moments[slot] / weight or ((low or high) + (high or low)) / 2
    means[slot] = math.min(math.max(mean, low or -math.huge), high or math.huge)
    if weight == 0 or means[slot] ~= mean then
      lost = lost + moments[slot] - weight * means[slot]
    end
  end
  local gaps, room = {}, 0
  for slot = 2, #edges do
    gaps[slot] = weights[slot] > 0 and edges[lost > 0 and slot or slot - 1] - means[slot] or 0
    room = room + weights[slot] * gaps[slot]
  end
  local share = room ~= 0 and math.min(1, lost / room) or 0
  for slot = 2, #edges do means[slot] = means[slot] + share * gaps[slot] end
  return means
end

---The errors allow for the division by the total weight: with equal weights they are binomial.
---@param tally Tally?
---@param edges number[]
---@return Column? column nil unless the weights have a positive sum
local function to_column(tally, edges)
  local total = tally and arrays.sum(tally.sumw) or 0
  if total <= 0 then return nil end
  local squares = arrays.sum(tally.sumw2)
  local probabilities = arrays.map(tally.sumw, function(weight) return weight / total end)
  return {
    probabilities = probabilities,
    means = slot_means(tally.sumw, tally.sumwx, edges),
    errors = arrays.map(probabilities, function(p, slot)
      return math.sqrt(math.max(0, (1 - 2 * p) * tally.sumw2[slot] + p * p * squares)) / total
    end),
  }
end

---@param columns Column[] in which a shared table stands for the same jets
---@param edges number[]
---@return Column
local function plain_mean(columns, edges)
  local probabilities, moments, errors, uses = {}, {}, {}, {}
  for _, column in ipairs(columns) do uses[column] = (uses[column] or 0) + 1 end
  for slot = 1, #edges + 1 do
    local probability, moment, variance = 0, 0, 0
    for _, column in ipairs(columns) do
      probability = probability + column.probabilities[slot]
      moment = moment + column.probabilities[slot] * column.means[slot]
      variance = variance + uses[column] * column.errors[slot] ^ 2
    end
    probabilities[slot], moments[slot] = probability / #columns, moment / #columns
    errors[slot] = math.sqrt(variance) / #columns
  end
  return {
    probabilities = probabilities,
    means = slot_means(probabilities, moments, edges),
    errors = errors,
  }
end

-- A shard may lack gluons or quarks. It can be saved and merged, but not read.
local INCOMPLETE = {
  __index = function(_, name)
    report.fail("this shard has no %s jets; merge it with the others first",
      name == "g" and "gluon" or "quark")
  end,
}

---@param state SetState with tallies, edges and nf
---@return table<string, Column> columns
---@return string[] filled the flavours that have no jets of their own
function tallies.columns(state)
  local sums, edges = state.tallies, state.edges
  local columns, own, filled = { g = to_column(sums.g, edges) }, {}, {}
  for _, name in ipairs(partons.quarks(state.nf)) do
    local conjugate = partons.conjugate(name)
    columns[name] = state.pooled and tallies.equal(sums[name], sums[conjugate])
      and columns[conjugate] or to_column(sums[name], edges)
    table.insert(columns[name] and own or filled, columns[name] or name)
  end
  if #filled > 0 then
    local filler = to_column(sums.quark, edges) or own[1] and plain_mean(own, edges)
    for _, name in ipairs(filled) do columns[name] = filler end
  end
  return (columns.g and columns.d) and columns or setmetatable(columns, INCOMPLETE), filled
end

---@param state SetState
---@param filled string[]
local function warn_of_flavours(state, filled)
  local sums = state.tallies
  if #filled > 0 and not to_column(sums.quark, state.edges) then
    local cancelled = false
    for _, name in ipairs(filled) do cancelled = cancelled or sums[name] ~= nil end
    report.warn("no jets%s for %s: the singlet stands in", cancelled and " of positive total weight"
      or "", table.concat(filled, ", "))
  elseif #filled == 0 and sums.quark then
    report.warn("%d quark jets with no flavour were left out, since every flavour has its own",
      sums.quark.jets)
  end
  local beyond = 0
  for name, tally in pairs(sums) do
    if name ~= "quark" and not state.columns[name] then beyond = beyond + tally.jets end
  end
  if beyond > 0 then
    report.warn("%d jets of quarks beyond the first %d flavours were left out; see the option nf",
      state.pooled and beyond // 2 or beyond, state.nf)
  end
end

---@param state SetState
---@param owner string
local function require_both_kinds(state, owner)
  local has_gluons = rawget(state.columns, "g")
  if has_gluons and rawget(state.columns, "d") then return end
  local kind, seen = has_gluons and "quark" or "gluon", false
  for name in pairs(state.tallies) do
    local in_set = name == "quark" or name == "g" or math.abs(partons.id_of[name]) <= state.nf
    seen = seen or in_set and (name == "g") == (kind == "gluon")
  end
  if seen then
    report.fail("%s: the weights of the %s jets do not sum to a positive number", owner, kind)
  end
  report.fail("%s: there are no %s jets, and a set needs both quarks and gluons, which mix as they "
    .. "evolve; jets can be read from a list of files, with a label for each", owner, kind)
end

---Fills in the columns. Unless the set is a shard, it must have both quarks and gluons.
---@param state SetState
---@param owner string
---@param quiet boolean? leave out the warnings
---@return table set
function tallies.finish(state, owner, quiet)
  local filled
  state.columns, filled = tallies.columns(state)
  if not state.shard then
    require_both_kinds(state, owner)
    if not quiet then warn_of_flavours(state, filled) end
  end
  return require("gff.set").class.wrap(state)
end

return tallies

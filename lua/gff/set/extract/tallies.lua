-- From the tallies of all labels to a set: which jets serve each parton, and what to warn of.
local arrays = require "gff.base.arrays"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"
local tally = require "gff.set.extract.tally"

local tallies = {}

-- A shard may lack gluons or quarks. It can be saved and merged, but not read.
local INCOMPLETE = {
  __index = function(_, name)
    report.fail("this shard has no %s jets; merge it with the others first",
      name == "g" and "gluon" or "quark")
  end,
}

---A flavour with no jets takes those that are labelled just "quark", or else the singlet.
---@param state SetState with tallies, edges and nf; is given `columns` and `filled`
---@return string[] lacking the flavours that have no jets of their own
function tallies.fill(state)
  local sums, edges, atoms = state.tallies, state.edges, tally.atoms(state.tallies)
  local columns, lacking = { g = tally.column(sums.g, edges, atoms, true) }, {}
  for _, name in ipairs(partons.quarks(state.nf)) do
    local twin = partons.conjugate(name)
    columns[name] = state.pooled and tally.equal(sums[name], sums[twin])
      and not tally.is_tied(sums[twin]) and columns[twin] or tally.column(sums[name], edges, atoms)
    if not columns[name] then lacking[#lacking + 1] = name end
  end
  local any_quark = lacking[1] and tally.column(sums.quark, edges, atoms, true)
  for _, name in ipairs(lacking) do columns[name] = any_quark end
  state.filled = not any_quark and lacking[1] and #lacking < 2 * state.nf and lacking or nil
  set.fill_flavours(state, columns)
  state.columns = columns.g and columns.d and columns or setmetatable(columns, INCOMPLETE)
  return lacking
end

---Positive weights are always worth at least one jet, so only signed ones are warned of.
---@param label string
---@param worth number the square of their sum, over the sum of their squares; 0 if they are unused
function tallies.warn_if_cancelling(label, worth)
  if worth > 0 and worth < 1 - 1e-9 then -- one jet alone is worth 1, but for rounding
    report.warn("the weights of the %s jets cancel to less than their statistical error, so that "
      .. "distribution and its errors mean little", label)
  end
end

---@param state SetState
---@param lacking string[]
local function warn_of_flavours(state, lacking)
  local sums = state.tallies
  if state.filled then
    local cancelled = false
    for _, name in ipairs(lacking) do cancelled = cancelled or sums[name] ~= nil end
    report.warn("no jets%s for %s: the singlet stands in", cancelled and " of positive total weight"
      or "", table.concat(lacking, ", "))
  elseif #lacking == 0 and sums.quark then
    report.warn("%d quark jets with no flavour were left out, since every flavour has its own",
      sums.quark.jets)
  end
  local beyond = 0
  for name, own in pairs(sums) do
    if name ~= "quark" and not rawget(state.columns, name) then beyond = beyond + own.jets end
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
  local lacking = tallies.fill(state)
  if not state.shard then require_both_kinds(state, owner) end
  if not (state.shard or quiet) then
    warn_of_flavours(state, lacking)
    for _, label in ipairs(arrays.keys(state.tallies)) do
      tallies.warn_if_cancelling(label, tally.worth(state.tallies[label]))
    end
  end
  return set.class.wrap(state)
end

return tallies

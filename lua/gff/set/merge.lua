-- gff.merge: the set that one run over the jets of several sets would have given.
local arrays = require "gff.base.arrays"
local identity = require "gff.observable.identity"
local options = require "gff.base.options"
local report = require "gff.base.report"
local set = require "gff.set.set"
local set_file = require "gff.set.file"
local shards = require "gff.set.extract.shards"
local tallies = require "gff.set.extract.tallies"
local tally = require "gff.set.extract.tally"

---@class Part
---@field state SetState
---@field name string in messages

local read_parts = options.list_of(function(value, what)
  local is_path = type(value) == "string"
  local state = set.class.state(is_path and set_file.load(value) or value, what)
  return { state = state, name = is_path and value or "set " .. what:match "%[(%d+)%]$" }
end)

---@param a any[]
---@param b any[]
---@return integer? index of the first difference
local function first_difference(a, b)
  for i = 1, math.max(#a, #b) do
    if a[i] ~= b[i] then return i end
  end
end

---@param first Part
---@param other Part
local function require_alike(first, other)
  local a, b = first.state, other.state
  local function refuse(what, one, another)
    report.fail("gff.merge: %s and %s have different %s: %s and %s", first.name, other.name, what,
      one, another)
  end
  local traits, others = identity.traits(a), identity.traits(b)
  for _, trait in ipairs(arrays.keys(traits)) do
    if traits[trait] ~= others[trait] then
      refuse("observables", trait .. " is " .. traits[trait], others[trait])
    end
  end
  if a.mu ~= b.mu then refuse("scales", report.show(a.mu), report.show(b.mu) .. " GeV") end
  if a.nf ~= b.nf then refuse("numbers of flavours", a.nf, b.nf) end
  if set.scheme_of(a) ~= set.scheme_of(b) then
    refuse("schemes", set.scheme_of(a), set.scheme_of(b))
  end
  if a.pooled ~= b.pooled then refuse("values of pool", a.pooled or false, b.pooled or false) end
  local edge = first_difference(a.edges, b.edges)
  if edge then
    refuse("edges", ("number %d is %s"):format(edge, report.show(a.edges[edge] or "absent")),
      report.show(b.edges[edge] or "absent") .. "; extract both with the same range and bins")
  end
end

---Shard 1/1 is all of its input, which differs from a plain set in that it may lack partons.
---@param state SetState
---@return boolean
local function is_fraction(state)
  return state.shard ~= nil and state.shard ~= "1/1"
end

---@param parts Part[]
local function warn_of_repeats(parts)
  local seen = {}
  for _, part in ipairs(parts) do
    local gluons = not is_fraction(part.state) and part.state.tallies.g
    local key = gluons and string.pack("jd", gluons.jets, arrays.sum(gluons.sumwx))
    if key and seen[key] and tally.equal(gluons, seen[key].state.tallies.g) then
      report.warn("gff.merge: %s and %s seem to hold the same jets, which then count twice",
        seen[key].name, part.name)
      break
    end
    if key then seen[key] = part end
  end
end

---@param sets table a list of extracted sets, or of their files
---@return table set
local function merge(sets)
  local parts, sums, shard_names = read_parts(sets, "gff.merge: sets"), {}, {}
  for _, part in ipairs(parts) do
    require_alike(parts[1], part)
    if not part.state.tallies then
      report.fail("gff.merge: %s holds no counts of jets; only sets that come straight from "
        .. "extraction can be merged, so merge before evolving", part.name)
    end
    for name, own in pairs(part.state.tallies) do sums[name] = tally.sum(sums[name], own) end
    if is_fraction(part.state) then table.insert(shard_names, part.state.shard) end
  end
  warn_of_repeats(parts)
  local first = parts[1].state
  return tallies.finish(set.derived(first, { edges = first.edges, tallies = sums,
    pooled = first.pooled, shard = shards.join(shard_names) }), "gff.merge")
end

return { merge = merge }

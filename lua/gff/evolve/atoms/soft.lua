-- What soft emission, whose rate has no bound, does to atoms beside a continuum. An atom *lasts* if
-- the softest splittings leave it exactly where it is, as under grooming. Any other dissolves at
-- once, into a peak that is narrower than every bin.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.atoms"
local observable = require "gff.observable.observable"
local values = require "gff.observable.check.values"

local soft = {}

local NOTABLE = 1e-5 -- a tenth of the usual accuracy; lighter atoms count as continuum
-- Shares of the softer branch, by taste: below any grooming, and some hard ones that make no ties.
local SOFT, HARD = { 1e-9, 2e-6 }, { 0.487, 0.413, 0.329, 0.271, 0.183, 0.119, 0.061, 0.013 }
local ROUNDING = 1e-15 -- a few last digits
local NUDGE = 1e-7 -- relative: far above rounding, and far within any step of xhat
-- In widths of a bin, where a dissolved atom is put: above the rounding of an edge, and unseen.
local ASIDE = 1e-9
-- Each lasting value costs the table two cells and a slab. By taste, as are the softer branches
-- that are tried; a count gains fewer steps than GENERATIONS.
local MOST_LASTING, MOST_SOFTER, GENERATIONS = 40, 8, 14

---@param state SetState
---@return number[] atoms the heaviest first
---@return number[] continuum a few values from it
local function contents(state)
  local weight_of, others = {}, {}
  binned.each(state.columns, function(column)
    local slices = binned.slices(state.edges, column, 1)
    for i, x in ipairs(slices.means) do
      local weight = math.abs(slices.weights[i])
      if weight > NOTABLE and slices.is_atom[i] then
        weight_of[x] = math.max(weight_of[x] or 0, weight)
      elseif weight > NOTABLE then
        others[#others + 1] = x
      end
    end
    return true
  end)
  local atoms = arrays.keys(weight_of)
  table.sort(atoms, function(a, b)
    return weight_of[a] > weight_of[b] or weight_of[a] == weight_of[b] and a < b
  end)
  return atoms, values.of_list(others)
end

---@param recursion userdata
---@param x number
---@param softer number[]
---@return integer[] directions -1, 0 or 1: where each softer branch moves x
local function directions(recursion, x, softer)
  local found = arrays.filled(#softer, 0)
  for _, s in ipairs(SOFT) do
    local moved = recursion:probe(arrays.filled(#softer, s), softer, arrays.filled(#softer, x))
    for i, value in ipairs(moved) do
      if found[i] == 0 and math.abs(value - x) > ROUNDING * math.abs(x) then
        found[i] = value > x and 1 or -1
      end
    end
  end
  return found
end

---@param recursion userdata
---@param x number
---@param softer number[]
---@return boolean
local function lasts(recursion, x, softer)
  return arrays.sum(arrays.map(directions(recursion, x, softer), math.abs)) == 0
end

---@param some any[]
---@param others any[]
---@return any[]
local function joined(some, others)
  return table.move(others, 1, #others, #some + 1, arrays.slice(some))
end

---A value is an atom if it stays the same when z, and whatever came from the continuum, are nudged.
---@param recursion userdata
---@param atoms number[]
---@param continuum number[]
---@return number[] atoms that one hard splitting makes
---@return number[] continuum a few values from what else it makes
local function children(recursion, atoms, continuum)
  local all, exact, nudged = joined(continuum, atoms), { {}, {}, {} }, { {}, {}, {} }
  local near = joined(arrays.scaled(continuum, 1 + NUDGE), atoms)
  for _, s in ipairs(HARD) do
    for softer = 1, math.min(#all, #continuum + MOST_SOFTER) do
      for harder = 1, #all do
        local i = #exact[1] + 1
        exact[1][i], exact[2][i], exact[3][i] = s, all[softer], all[harder]
        nudged[1][i], nudged[2][i], nudged[3][i] = s * (1 + NUDGE), near[softer], near[harder]
      end
    end
  end
  local made, others, moved = {}, {}, recursion:probe(table.unpack(nudged))
  for i, x in ipairs(recursion:probe(table.unpack(exact))) do
    table.insert(x == moved[i] and x - x == 0 and made or others, x)
  end
  return made, values.of_list(joined(continuum, others))
end

---@param known number[]
---@param x number
---@return boolean
local function is_among(known, x)
  for _, other in ipairs(known) do
    if math.abs(other - x) <= 1e4 * ROUNDING * math.abs(x) then return true end
  end
  return false
end

---@param handle table an observable
---@param state SetState
---@return number[] lasting in increasing order: atoms of the start, and those that xhat makes
---@return boolean complete whether there are no more
function soft.lasting(handle, state)
  local recursion, edges = observable.class.state(handle).recursion, state.edges
  local bin = #edges // 2
  local usual = { edges[bin] + 0.37 * (edges[bin + 1] - edges[bin]), edges[bin + 1] }
  if not (state.columns.g.atoms or state.columns.u and state.columns.u.atoms
    or lasts(recursion, usual[1], usual)) then return {}, true end
  local fresh, continuum = contents(state)
  local atoms, complete = {}, false
  for generation = 1, GENERATIONS do
    local before, softer = #atoms, joined(usual, continuum)
    for _, x in ipairs(fresh) do
      if #atoms <= MOST_LASTING and not is_among(atoms, x) and lasts(recursion, x, softer) then
        atoms[#atoms + 1] = x + 0.0
      end
    end
    complete = #atoms == before and generation > 2
    if complete or #atoms > MOST_LASTING then break end
    fresh, continuum = children(recursion, atoms, continuum)
  end
  atoms[MOST_LASTING + 1] = nil
  table.sort(atoms)
  return atoms, complete
end

---@param recursion userdata
---@param state SetState
---@return fun(x: number): number? upward the share of an atom that goes up; nil if it lasts
local function sides(recursion, state)
  local gluon, known = binned.slices(state.edges, state.columns.g, 1), {}
  local function share(x, softer, weights)
    local up, moved = 0, 0
    for i, direction in ipairs(directions(recursion, x, softer)) do
      local weight = math.max(0, weights[i]) * math.abs(direction)
      up, moved = up + (direction > 0 and weight or 0), moved + weight
    end
    return moved > 0 and up / moved
  end
  local later -- where the start's own gluons move nothing, those that have split may
  return function(x)
    if known[x] == nil then known[x] = share(x, gluon.means, gluon.weights) end
    if not known[x] then
      later = later or select(2, children(recursion, contents(state)))
      known[x] = share(x, later, arrays.filled(#later, 1))
    end
    return known[x] or nil
  end
end

---@param edges number[]
---@param column Column
---@param upward fun(x: number): number?
---@return Column
local function set_aside(edges, column, upward)
  local weight_at, has_moved = {}, false
  local function put(x, weight) weight_at[x] = (weight_at[x] or 0) + weight end
  for i, x in ipairs(column.atoms and column.atoms.values or {}) do
    local weight = column.atoms.probabilities[i]
    local up = math.abs(weight) > NOTABLE and upward(x)
    if up then
      local step = math.max(ASIDE * binned.width_at(edges, x), ASIDE / 100 * math.abs(x))
      put(x + step, weight * up)
      put(x - step, weight * (1 - up))
      has_moved = true
    else
      put(x, weight)
    end
  end
  if not has_moved then return column end
  local places = arrays.keys(weight_at)
  local atoms = core.column(edges, { values = places,
    probabilities = arrays.map(places, function(x) return weight_at[x] end) })
  local moved = binned.sum(edges,
    { { column = binned.continuum(edges, column), share = 1 }, { column = atoms, share = 1 } })
  moved.errors = column.errors
  return moved
end

---No solver follows splittings down to z = 0, and on an edge the softest of them decide the bin. So
---an atom that dissolves starts a hair away, on the sides to which they take it.
---@param solver Solver
---@return Solver
function soft.dissolving(solver)
  return arrays.merged(solver, { prepare = function(leg, state, chosen)
    local has_atoms = false
    for _, column in pairs(state.columns) do has_atoms = has_atoms or column.atoms ~= nil end
    if not has_atoms or leg[1].to < leg[1].from then return solver.prepare(leg, state, chosen) end
    local upward = sides(observable.class.state(leg[1].observable).recursion, state)
    local function moved(columns)
      return binned.each(columns, function(each) return set_aside(state.edges, each, upward) end)
    end
    local prepared = solver.prepare(leg, arrays.merged(state, { columns = moved(state.columns) }),
      chosen)
    local apply = prepared.apply
    prepared.apply = function(columns, index) return apply(moved(columns), index) end
    return prepared
  end })
end

return soft

-- The solvers of set:evolve. A new one is a folder, and a line here.
local arrays = require "gff.base.arrays"
local atoms = require "gff.evolve.atoms.solver"
local downward = require "gff.evolve.downward"
local expected = require "gff.evolve.moments.expected"
local guard = require "gff.evolve.atoms.guard"
local paper = require "gff.evolve.paper.solver"
local response = require "gff.evolve.shower.response"
local shower = require "gff.evolve.shower.solver"
local soft = require "gff.evolve.atoms.soft"
local table_solver = require "gff.evolve.table.solver"

---@class Evolved
---@field edges number[]
---@field columns table<string, Column>
---@field numerical_error number? what this leg adds, as a distance
---@field has_more_atoms true? than the solver could keep

---@class Prepared a solver that is ready for one leg; it is closed after use
---@field results Evolved[] for the set that it was prepared with, by segment
---@field apply fun(columns: table<string, Column>, index: integer): table<string, Column>[] solves
---for another start on the same edges, and gives its columns by segment, on those of `results`

---@class Solver
---@field readers table<string, Reader> its own options
---@field prepare fun(leg: Leg, state: SetState, chosen: table): Prepared all of whose flavours are
---active somewhere in the leg
---@field vet (fun(plan: Plan))? refuses a plan before any work is done
---@field crosses_thresholds boolean? see plan.legs
---@field has_nlo boolean?
---@field carries_errors boolean? whether it is given replicas of a start with errors, unasked

---@param solver Solver on a grid
---@return Solver checked whose results are held to what other methods can tell of them
local function checked(solver)
  return arrays.merged(solver, { prepare = function(leg, state, chosen)
    local prepared = solver.prepare(leg, state, chosen)
    expected.check(leg, state, prepared.results)
    guard.check(leg, state, prepared.results)
    return prepared
  end })
end

---@type table<string, Solver>
return {
  table = atoms.before(soft.dissolving(checked(downward.regularised(table_solver)))),
  paper = downward.regularised(paper),
  shower = soft.dissolving(response.by(shower.solver, atoms.before(table_solver))),
}

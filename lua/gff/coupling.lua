-- The running coupling.
local class = require "gff.class"
local core = require "gff.core.coupling"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"

local Coupling = class.define "coupling"
local coupling = { class = Coupling }

local Z_MASS = 91.1876
local PAPER = { lambda = 0.2275, loops = 2, nf = 5 }

local read_options = options.define("gff.coupling", {
  alphas = options.such_that("a number from 0.01 to 10",
    function(value) return options.is_finite(value) and value >= 0.01 and value <= 10 end),
  mu = options.energy,
  loops = options.integer(1, 2),
  nf = partons.read_nf,
})

---@param given table?
---@return table
function coupling.coupling(given)
  local chosen = read_options(given)
  if chosen.mu and not chosen.alphas then
    report.fail("gff.coupling: mu is the scale of alphas, so alphas is needed too")
  end
  local loops, nf = chosen.loops or PAPER.loops, chosen.nf or PAPER.nf
  if not chosen.alphas and loops == PAPER.loops and nf == PAPER.nf then
    return Coupling.wrap(PAPER)
  end
  local alphas = chosen.alphas or core.alphas(PAPER, Z_MASS)
  local lambda = core.landau_pole(loops, nf, alphas, chosen.mu or Z_MASS)
  return Coupling.wrap { lambda = lambda, loops = loops, nf = nf }
end

---@param nf integer?
---@return table coupling the paper's; with other than five flavours, its value at the Z mass
function coupling.default(nf)
  return coupling.coupling { nf = nf }
end

---Reads a `coupling` option: a coupling, or the options to make one.
---@param value any
---@param what string
---@return table
function coupling.read(value, what)
  if type(value) == "table" and not class.name_of(value) then return coupling.coupling(value) end
  Coupling.state(value, what)
  return value
end

---@param state table
---@param value any
---@return number mu
local function read_scale(state, value)
  local mu = options.energy(value, "a scale")
  if mu <= state.lambda then
    report.fail("the scale %s is at or below the Landau pole of the coupling, %s",
      report.energy(mu), report.energy(state.lambda))
  end
  return mu
end

for name in pairs(PAPER) do
  Coupling.fields[name] = function(state) return state[name] end
end

---@param self table
---@param mu number|string
---@return number
function Coupling.methods.alphas(self, mu)
  local state = Coupling.state(self)
  return core.alphas(state, read_scale(state, mu))
end

---@param self table
---@param from number|string
---@param to number|string
---@return number
function Coupling.methods.tau(self, from, to)
  local state = Coupling.state(self)
  return core.tau(state, read_scale(state, from), read_scale(state, to))
end

---@param state table
---@return string
function Coupling.describe(state)
  local at_z = state.lambda < Z_MASS and report.number(core.alphas(state, Z_MASS)) or "none"
  return ("%s-loop coupling with %d flavours: alpha_s(M_Z) = %s, Landau pole at %s"):format(
    state.loops == 1 and "one" or "two", state.nf, at_z, report.energy(state.lambda))
end

return coupling

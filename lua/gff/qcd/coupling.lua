-- gff.coupling: the running coupling, with a fixed number of flavours or with thresholds.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local core = require "gff.core.coupling"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local system = require "gff.core.system"

local Coupling = class.define "coupling"
local coupling = { class = Coupling }

---@class CouplingState
---@field loops integer
---@field nf integer with thresholds, the number above them all
---@field lambdas number[] the Landau pole of each range between thresholds, from below
---@field masses number[]? the thresholds, from c upward; nil for a fixed number of flavours
---@field alphas number? with thresholds: the reference value, at `mu`
---@field mu number?

local Z_MASS = 91.1876 -- GeV, from the Particle Data Group
local PAPER = { lambdas = { 0.2275 }, loops = 2, nf = 5 } -- appendix C of the paper
local LIGHT_FLAVOURS, HEAVY_QUARKS = 3, { "c", "b", "t" }

local read_by_quark = options.define("gff.coupling",
  { c = options.energy, b = options.energy, t = options.energy })

---@param value any
---@param what string
---@return number[] masses
local function read_thresholds(value, what)
  local given, masses = read_by_quark(options.table(value, what)), {}
  for i, quark in ipairs(HEAVY_QUARKS) do
    local lighter = HEAVY_QUARKS[i - 1]
    if given[quark] and lighter and not (given[lighter] and given[lighter] < given[quark]) then
      report.fail("%s are named from c upward, so that of %s needs a lower one for %s", what, quark,
        lighter)
    end
    masses[i] = given[quark]
  end
  return masses
end

local read_options = options.define("gff.coupling", {
  alphas = options.between(0.01, 10), -- within the bracket of src/qcd/coupling.c
  mu = options.energy,
  loops = options.integer(1, 2),
  nf = partons.read_nf,
  thresholds = read_thresholds,
})

---@param chosen table
---@return CouplingState
local function anchored(chosen)
  local masses = chosen.thresholds
  local state = { loops = chosen.loops or PAPER.loops, masses = masses,
    nf = masses and LIGHT_FLAVOURS + #masses or chosen.nf or PAPER.nf }
  if (chosen.nf or state.nf) ~= state.nf then
    report.fail("gff.coupling: these thresholds make %d flavours, not nf = %d; leave nf out",
      state.nf, chosen.nf)
  end
  if not (chosen.alphas or masses) and state.loops == PAPER.loops and state.nf == PAPER.nf then
    return PAPER
  end
  local alphas, mu = chosen.alphas or core.alphas(PAPER, Z_MASS), chosen.mu or Z_MASS
  state.lambdas = core.anchor(state, alphas, mu)
    or report.fail("gff.coupling: the coupling meets its Landau pole above a threshold")
  if masses then state.alphas, state.mu = alphas, mu end
  return state
end

---@param given table?
---@return table
function coupling.coupling(given)
  local chosen = read_options(given)
  if chosen.mu and not chosen.alphas then
    report.fail("gff.coupling: mu is the scale of alphas, so alphas is needed too")
  end
  local state = anchored(chosen)
  if state.nf < PAPER.nf and not chosen.mu then
    report.warn("the coupling runs with %d flavours from its value at the Z mass, where five are "
      .. "active, so it is too large at low scales; give alphas at a low mu, or the thresholds of "
      .. "c and b", state.nf)
  end
  return Coupling.wrap(state)
end

---@param nf integer?
---@return table coupling the paper's; with other than five flavours, its value at the Z mass
function coupling.default(nf)
  return coupling.coupling { nf = nf }
end

---@param handle table
---@param mu number
---@return integer nf the flavours that are active just above the scale
function coupling.flavours_above(handle, mu)
  local state = Coupling.state(handle)
  local nf = state.nf
  for _, mass in ipairs(state.masses or {}) do nf = nf - (mu < mass and 1 or 0) end
  return nf
end

---@param handle table
---@return {[1]: string, [2]: number|string}[] fields what a set file holds of it, in order
function coupling.fields_of(handle)
  local state = Coupling.state(handle)
  local fields = { { "coupling lambda", state.lambdas[1] }, { "coupling loops", state.loops } }
  if not state.masses then return fields end
  local masses = arrays.map(state.masses, function(mass) return system.format_number(mass) end)
  return table.move({ { "coupling alphas", state.alphas }, { "coupling mu", state.mu },
    { "coupling thresholds", masses[1] and table.concat(masses, " ") or "none" } }, 1, 3, 3, fields)
end

---@param text_of fun(key: string): string? the fields of `fields_of`
---@param nf integer the set's
---@return table? coupling nil if there is none
function coupling.from_fields(text_of, nf)
  local function number(text) return text and system.parse_number((text:gsub(",", "."))) or text end
  local function field(key, read) return read(number(text_of(key)), key) end
  if not text_of "coupling lambda" then return nil end
  local lambda = field("coupling lambda", options.positive)
  local loops = field("coupling loops", options.integer(1, 2))
  local listed, thresholds, count = text_of "coupling thresholds", {}, 0
  if not (listed or text_of "coupling alphas") then
    return Coupling.wrap { lambdas = { lambda }, loops = loops, nf = nf }
  end
  for word in options.string(listed, "coupling thresholds"):gsub("^none$", ""):gmatch "%S+" do
    count = count + 1
    thresholds[HEAVY_QUARKS[count] or count] = number(word)
  end
  local state = anchored(read_options { alphas = field("coupling alphas", options.positive),
    mu = field("coupling mu", options.positive), loops = loops, thresholds = thresholds })
  if math.abs(state.lambdas[1] / lambda - 1) > 1e-6 then -- far more than rounding
    report.fail("the coupling's lambda does not follow from its alphas, mu and thresholds")
  end
  return Coupling.wrap(state)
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
  if mu <= state.lambdas[1] then
    report.fail("the scale %s is at or below the Landau pole of the coupling, %s",
      report.energy(mu), report.energy(state.lambdas[1]))
  end
  return mu
end

Coupling.fields = {
  lambda = function(state) return state.lambdas[1] end,
  loops = function(state) return state.loops end,
  nf = function(state) return state.nf end,
  thresholds = function(state)
    local named = state.masses and {}
    for i, mass in ipairs(state.masses or {}) do named[HEAVY_QUARKS[i]] = mass end
    return named
  end,
}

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
  local pole = state.lambdas[1]
  local at_z = pole < Z_MASS and report.number(core.alphas(state, Z_MASS)) or "none"
  local steps = arrays.map(state.masses or {},
    function(mass, i) return (", %s from %s"):format(HEAVY_QUARKS[i], report.energy(mass)) end)
  return ("%s-loop coupling with %d flavours%s: alpha_s(M_Z) = %s, Landau pole at %s"):format(
    state.loops == 1 and "one" or "two", state.nf - #steps, table.concat(steps), at_z,
    report.energy(pole))
end

return coupling

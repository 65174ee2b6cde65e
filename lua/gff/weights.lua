-- The starting weight of a particle, which depends on its species alone.
local options = require "gff.options"
local report = require "gff.report"

local weights = {}

---@class Weight
---@field text string? what `weights.read` makes it from again; nil for a Lua function
---@field constant number? set when all particles weigh the same, so that no PDG ids are needed
---@field signed boolean? of one read from text: whether it can be negative
---@field of fun(pdgid: integer): number

local read_pdgid = options.integer(-0x7fffffff, 0x7fffffff)

---@param pdgid integer
---@return number charge in units of the proton's
function weights.charge(pdgid)
  local thirds = require("gff.core.particle").three_charge(read_pdgid(pdgid, "a PDG id"))
  if not thirds then report.fail("%d is not a PDG id whose charge is known", pdgid) end
  return thirds % 3 == 0 and thirds // 3 or thirds / 3
end

---@param value number
---@param text string
---@return Weight
local function constant(value, text)
  return { text = text, constant = value, of = function() return value end }
end

local NAMED = {
  all = constant(1, "all"),
  zero = constant(0, "zero"),
  charge = { text = "charge", signed = true, of = weights.charge },
  charged = { text = "charged", of = function(id) return weights.charge(id) ~= 0 and 1 or 0 end },
}

-- The charge is looked up only if asked for, so that a function may handle ids that have none.
local PARTICLE = {
  __index = function(particle, key)
    if key == "charge" then return weights.charge(particle.pdgid) end
    report.fail("a weight may depend on a particle's pdgid and charge alone, not on %s",
      report.show(key))
  end,
}

---@param weigh fun(particle: table): number
---@return Weight
local function from_function(weigh)
  weigh = require("gff.compile.snapshot").freeze(weigh)
  return {
    of = function(pdgid)
      local value = weigh(setmetatable({ pdgid = pdgid }, PARTICLE))
      return options.number(value, ("the weight of a particle with PDG id %d"):format(pdgid))
    end,
  }
end

---@param text string
---@return Weight
local function from_text(text)
  return NAMED[text] or require("gff.language.rules").parse(text)
end

---@param text string
---@return Weight? size nil unless the text is "abs(...)"
local function size_from_text(text)
  local within = text:match "^abs%((.*)%)$"
  if not within then return nil end
  local weight = from_text(within)
  if weight.constant then return constant(math.abs(weight.constant), text) end
  return { text = text, of = function(pdgid) return math.abs(weight.of(pdgid)) end }
end

---@param value any a `weight` option
---@return any option for the same weight without its sign
function weights.unsigned(value)
  if type(value) == "number" then return math.abs(value) end
  if type(value) == "function" then
    return function(particle)
      local weight = value(particle)
      return type(weight) == "number" and math.abs(weight) or weight
    end
  end
  local has_sign = type(value) == "string" and weights.read(value, "weight").signed
  return has_sign and "abs(" .. value .. ")" or value
end

---Reads a `weight` option.
---@param value any
---@param what string
---@return Weight
function weights.read(value, what)
  if type(value) == "function" then return from_function(value) end
  if type(value) == "string" then return size_from_text(value) or from_text(value) end
  if not options.is_finite(value) then
    report.fail("%s must be a name, a number, a rule or a function, not %s", what,
      report.show(value))
  end
  return constant(value, report.show(value))
end

return weights

-- The starting weight of a particle, which depends on its species and charge, and perhaps on the
-- thresholds of pt and energy that it passes.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"
local report = require "gff.base.report"
local rules = require "gff.observable.language.rules"
local snapshot = require "gff.observable.compile.snapshot"
local weighed = require("gff.observable.charge").weighed

local weights = {}

---@class Weight
---@field text string? what `weights.read` makes it from again; nil for a Lua function
---@field constant number? set when all particles weigh the same, so that no PDG ids are needed
---@field signed boolean? of one read from text: whether it can be negative
---@field params table<string, true>? the parameters whose values are in its text
---@field thresholds {pt: number[], E: number[]}? increasing; it may change on reaching each
---@field of fun(pdgid: integer?, facts: ParticleFacts?): number

---@param value number
---@param text string
---@return Weight
local function constant(value, text)
  return { text = text, constant = value, of = function() return value end }
end

local NAMED = {
  all = constant(1, "all"),
  zero = constant(0, "zero"),
  charge = { text = "charge", signed = true, of = function(...) return weighed(...).charge end },
  charged = { text = "charged", of = function(...) return weighed(...).charge ~= 0 and 1 or 0 end },
}

---@param weigh fun(particle: table): number
---@return Weight
local function from_function(weigh)
  weigh = snapshot.freeze(weigh)
  return {
    of = function(pdgid, facts)
      return options.number(weigh(weighed(pdgid, facts)),
        "the weight of a particle with " .. (pdgid and ("PDG id %d"):format(pdgid) or "no PDG id"))
    end,
  }
end

---@param text string
---@param params table?
---@return Weight
local function from_text(text, params)
  return NAMED[text] or rules.parse(text, params)
end

---@param text string
---@param params table?
---@return Weight? size nil unless the text is "abs(...)"
local function size_from_text(text, params)
  local within = text:match "^abs%((.*)%)$"
  if not within then return nil end
  local weight = from_text(within, params)
  return arrays.merged(weight, {
    text = next(weight.params or {}) and "abs(" .. weight.text .. ")" or text, signed = false,
    constant = weight.constant and math.abs(weight.constant),
    of = function(...) return math.abs(weight.of(...)) end,
  })
end

---@param weight Weight
---@param pdgid integer?
---@param facts ParticleFacts?
---@return number[] values one for each range of pt and E between the thresholds; E runs fastest
function weights.values(weight, pdgid, facts)
  local thresholds, values = weight.thresholds or { pt = {}, E = {} }, {}
  for i = 0, #thresholds.pt do
    for j = 0, #thresholds.E do
      values[#values + 1] = weight.of(pdgid,
        arrays.merged(facts or {}, { pt = thresholds.pt[i] or 0, E = thresholds.E[j] or 0 }))
    end
  end
  return values
end

---@param value any a `weight` option
---@param params table?
---@return any option for the same weight without its sign
function weights.unsigned(value, params)
  if type(value) == "number" then return math.abs(value) end
  if type(value) == "function" then
    return function(particle)
      local weight = value(particle)
      return type(weight) == "number" and math.abs(weight) or weight
    end
  end
  local has_sign = type(value) == "string" and weights.read(value, "weight", params).signed
  return has_sign and "abs(" .. value .. ")" or value
end

---Reads a `weight` option.
---@param value any
---@param what string
---@param params table<string, number>? names that a rule may use for numbers
---@return Weight
function weights.read(value, what, params)
  if type(value) == "function" then return from_function(value) end
  if type(value) == "string" then
    return size_from_text(value, params) or from_text(value, params)
  end
  if not options.is_finite(value) then
    report.fail("%s must be a name, a number, a rule or a function, not %s", what,
      report.show(value))
  end
  return constant(value, report.show(value))
end

return weights

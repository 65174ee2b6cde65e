-- Electric charges, and the particle that a weight is asked about.
local options = require "gff.base.options"
local particle = require "gff.core.particle"
local report = require "gff.base.report"

local read_pdgid = options.integer(-0x7fffffff, 0x7fffffff) -- an id has 32 bits

---@param thirds integer
---@return number charge an integer where it is whole
local function from_thirds(thirds)
  return thirds % 3 == 0 and thirds // 3 or thirds / 3
end

---@param pdgid integer
---@return number charge in units of the proton's
local function charge(pdgid)
  local thirds = particle.three_charge(read_pdgid(pdgid, "a PDG id"))
  if not thirds then
    report.fail("%d is not a PDG id whose charge is known; a table's column charge can give it",
      pdgid)
  end
  return from_thirds(thirds)
end

---@class ParticleFacts what the input says of a particle, besides its id
---@field thirds integer|false|nil three times its stated charge; false if that is no charge
---@field pt number? in GeV; with no `pt` and `E`, the particle is harder than any threshold
---@field E number?
---@field refuse_without_id fun(wanted: string)? must be there if the id is not

---@class WeighedParticle raises an error when asked for what the input does not tell
---@field pdgid integer
---@field charge number

---@param pdgid integer?
---@param facts ParticleFacts
---@return number
local function charge_of(pdgid, facts)
  if facts.thirds then return from_thirds(facts.thirds) end
  if facts.thirds == false then
    report.fail("the input gives a particle a charge that is no multiple of 1/3, or is too large; "
      .. "to take charges from PDG ids, leave it out (in the option columns, call it _)")
  end
  if not pdgid then facts.refuse_without_id "charge" end
  return charge(pdgid)
end

---The charge is looked up only if asked for, so that a weight may handle ids that have none.
---@param pdgid integer?
---@param facts ParticleFacts?
---@return WeighedParticle
local function weighed(pdgid, facts)
  facts = facts or {}
  return setmetatable({ pdgid = pdgid }, { __index = function(_, key)
    if key == "charge" then return charge_of(pdgid, facts) end
    if key == "pdgid" then facts.refuse_without_id "pdgid" end
    report.fail("a weight function may depend on a particle's pdgid and charge alone, not on %s; "
      .. "a rule may hold a threshold, as in 'charged and pt > 1'", report.show(key))
  end })
end

return { charge = charge, weighed = weighed }

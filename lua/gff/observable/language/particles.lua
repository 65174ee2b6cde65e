-- The names of particles and of their classes, as weight rules use them. The numbers are those
-- of the PDG's Monte Carlo numbering scheme; src/jets/charge.c describes its digits.
local particles = {}

---@type table<string, integer>
particles.ids = {
  gamma = 22, pi0 = 111, eta = 221, K0L = 130, K0S = 310, K_L = 130, K_S = 310, KL = 130, KS = 310,
  rho0 = 113, omega = 223, phi = 333, Jpsi = 443, Z0 = 23, H0 = 25, g = 21,
}

-- id, the particle's name, the antiparticle's
for _, entry in ipairs {
  { 1, "d", "dbar" }, { 2, "u", "ubar" }, { 3, "s", "sbar" }, { 4, "c", "cbar" },
  { 5, "b", "bbar" }, { 6, "t", "tbar" }, { 24, "W+", "W-" },
  { 11, "e-", "e+" }, { 13, "mu-", "mu+" }, { 15, "tau-", "tau+" },
  { 12, "nu_e", "nu_ebar" }, { 14, "nu_mu", "nu_mubar" }, { 16, "nu_tau", "nu_taubar" },
  { 211, "pi+", "pi-" }, { 213, "rho+", "rho-" }, { 321, "K+", "K-" }, { 311, "K0", "Kbar0" },
  { 411, "D+", "D-" }, { 421, "D0", "Dbar0" }, { 431, "D_s+", "D_s-" },
  { 521, "B+", "B-" }, { 511, "B0", "Bbar0" }, { 531, "B_s0", "B_sbar0" },
  { 2212, "p", "pbar" }, { 2212, "p+", "pbar-" }, { 2112, "n", "nbar" }, { 2112, "n0", "nbar0" },
  { 3122, "Lambda", "Lambdabar" }, { 3122, "Lambda0", "Lambdabar0" },
  { 3222, "Sigma+", "Sigmabar-" }, { 3212, "Sigma0", "Sigmabar0" }, { 3112, "Sigma-", "Sigmabar+" },
  { 3322, "Xi0", "Xibar0" }, { 3312, "Xi-", "Xibar+" }, { 3334, "Omega-", "Omegabar+" },
  { 4122, "Lambda_c+", "Lambda_cbar-" }, { 5122, "Lambda_b0", "Lambda_bbar0" },
} do
  particles.ids[entry[2]], particles.ids[entry[3]] = entry[1], -entry[1]
end

local COMMON = {}
for _, id in pairs(particles.ids) do
  local size = math.abs(id)
  COMMON[id] = size > 100 or size > 10 and size < 20 or size == 22 -- hadrons, leptons, photon
end

---@param number any
---@return boolean common whether it is the id of a named hadron, lepton or photon
function particles.is_common_id(number)
  return COMMON[number] == true
end

---@param ... integer
---@return fun(id: integer): boolean test for these particles and their antiparticles
local function any_of(...)
  local members = {}
  for _, id in ipairs { ... } do members[id], members[-id] = true, true end
  return function(id) return members[id] == true end
end

---@param id integer
---@return boolean
local function is_nucleus(id)
  return math.abs(id) >= 1000000000
end

---@param id integer
---@return integer[] flavours of the quarks in a hadron; empty for any other particle
local function valence_quarks(id)
  id = math.abs(id)
  local first, second, third = id // 1000 % 10, id // 100 % 10, id // 10 % 10
  local standard = id < 1000000 or id // 100000 == 90 or id // 100000 == 91
  if not standard or second == 0 or third == 0 or math.max(first, second, third) > 8 then
    return {}
  end
  return first == 0 and { second, third } or { first, second, third }
end

---@param flavour integer
---@return fun(id: integer): boolean test for hadrons with such a valence quark or antiquark
local function holds(flavour)
  return function(id)
    local quarks = valence_quarks(id)
    return quarks[1] == flavour or quarks[2] == flavour or quarks[3] == flavour
  end
end

local BY_ID = {
  antiparticle = function(id) return id < 0 end,
  hadron = function(id) return #valence_quarks(id) > 0 end,
  meson = function(id) return #valence_quarks(id) == 2 end,
  baryon = function(id) return #valence_quarks(id) == 3 end,
  strange = holds(3),
  charm = holds(4),
  bottom = holds(5),
  nucleus = is_nucleus,
  lepton = any_of(11, 12, 13, 14, 15, 16),
  neutrino = any_of(12, 14, 16),
  electron = any_of(11),
  muon = any_of(13),
  tau = any_of(15),
  photon = any_of(22),
  pion = any_of(111, 211),
  kaon = any_of(130, 310, 311, 321),
  proton = any_of(2212),
  neutron = any_of(2112),
  quark = any_of(1, 2, 3, 4, 5, 6),
  gluon = any_of(21),
}

---@type table<string, fun(particle: WeighedParticle): boolean>
particles.classes = {
  all = function() return true end,
  charged = function(particle) return particle.charge ~= 0 end,
  neutral = function(particle) return particle.charge == 0 end,
  positive = function(particle) return particle.charge > 0 end,
  negative = function(particle) return particle.charge < 0 end,
}
for name, has in pairs(BY_ID) do
  particles.classes[name] = function(particle) return has(particle.pdgid) end
end

return particles

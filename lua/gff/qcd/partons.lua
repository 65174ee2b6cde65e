-- The names of the partons, in the order that files and the C code use.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"
local report = require "gff.base.report"

local partons = {}

local NAMES = { "g", "d", "dbar", "u", "ubar", "s", "sbar", "c", "cbar", "b", "bbar", "t", "tbar" }
local IDS = { 21, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6 } -- the PDG's

partons.default_nf = 5
partons.read_nf = options.integer(1, 6)

---@type table<string, integer>, table<integer, string>
partons.id_of, partons.name_of = {}, {}
for i, name in ipairs(NAMES) do
  partons.id_of[name], partons.name_of[IDS[i]] = IDS[i], name
end

---@param nf integer
---@return string[] names the gluon, then each quark and its antiquark
function partons.all(nf)
  return arrays.slice(NAMES, 1, 2 * nf + 1)
end

---@param nf integer
---@return string[]
function partons.quarks(nf)
  return arrays.slice(NAMES, 2, 2 * nf + 1)
end

---@param name string
---@return string
function partons.conjugate(name)
  return name == "g" and name or partons.name_of[-partons.id_of[name]]
end

---@param parton any
---@param nf integer
---@return table<string, number>
local function single(parton, nf)
  if parton == "singlet" or parton == "quark" then
    local shares = {}
    for _, name in ipairs(partons.quarks(nf)) do shares[name] = 1 / (2 * nf) end
    return shares
  end
  local id = type(parton) == "string" and parton:match "^%-?%d+$" and tonumber(parton) or parton
  local name = parton == "gluon" and "g" or partons.name_of[id] or parton
  if not partons.id_of[name] then
    local known = partons.all(nf)
    known[#known + 1] = "singlet"
    report.fail("unknown parton %s; %s", report.show(parton), report.suggest(parton, known))
  end
  if name ~= "g" and math.abs(partons.id_of[name]) > nf then
    report.fail("there is no parton '%s' with %d flavours", name, nf)
  end
  return { [name] = 1 }
end

---Reads a name, a PDG id, "singlet" (the mean of the quarks) or a difference such as "u-d".
---@param parton any
---@param nf integer
---@return {name: string, share: number}[] terms in the standard order
function partons.combination(parton, nf)
  local plus, minus = parton, nil
  if type(parton) == "string" and parton:find "%a%s*%-" then
    plus, minus = parton:match "^%s*(.-)%s*%-%s*(.-)%s*$"
  end
  local added, taken, terms = single(plus, nf), minus and single(minus, nf) or {}, {}
  for _, name in ipairs(partons.all(nf)) do
    if added[name] or taken[name] then
      terms[#terms + 1] = { name = name, share = (added[name] or 0) - (taken[name] or 0) }
    end
  end
  return terms
end

---Option readers for a function that takes a value for each parton, by name or id, or as `quark`.
---@param read Reader
---@return table<string, Reader>
function partons.readers(read)
  local readers = { quark = read }
  for _, name in ipairs(NAMES) do readers[name] = read end
  return readers
end

---@param given any a table of options, in which partons may be keyed by PDG id
---@return any named the same with names for ids
function partons.with_names(given)
  if type(given) ~= "table" then return given end
  local named = {}
  for key, value in pairs(given) do
    local name = partons.name_of[key] or key
    if named[name] ~= nil then report.fail("parton '%s' is given twice", name) end
    named[name] = value
  end
  return named
end

---One value for each parton, where `quark` fills the flavours that are not named.
---@param given table
---@param nf integer
---@param owner string
---@return table<string, any>
function partons.fill(given, nf, owner)
  if not given.g then
    report.fail("%s: gluons are needed (g = ...), since every parton mixes with them", owner)
  end
  local filled = {}
  for i, name in ipairs(NAMES) do
    if i <= 2 * nf + 1 then
      filled[name] = given[name] or given.quark or report.fail(
        "%s: nothing is given for '%s'; quark = ... fills the flavours not named", owner, name)
    elseif given[name] then
      report.fail("%s: there is no parton '%s' with %d flavours", owner, name, nf)
    end
  end
  return filled
end

return partons

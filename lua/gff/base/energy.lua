-- Energies with a unit, such as "4TeV" or "500 MeV". Without one they are in GeV.
local lpeg = require "gff.core.lpeg"
local syntax = require "gff.base.syntax"
local system = require "gff.core.system"

local C, Cc, token = lpeg.C, lpeg.Cc, syntax.token

local UNITS = { "GeV", "TeV", "MeV", "keV", "eV", "PeV" }
local POWERS = { ev = -9, kev = -6, mev = -3, gev = 0, tev = 3, pev = 6 }

local grammar = lpeg.Ct(
  (C(syntax.sign * syntax.decimal) + syntax.expected "an energy, such as 100, 500GeV or 4TeV")
  * token(lpeg.S "eE" * C(syntax.exponent) + Cc "0")
  * syntax.here * token(C(syntax.word) + Cc "GeV")
  * (-1 + syntax.expected "one number, and perhaps a unit such as GeV or TeV"))

---@param text string
---@param what string
---@return number gev
local function parse(text, what)
  local parts, source = syntax.parse(grammar, text, what)
  local digits, exponent, unit_position, unit = table.unpack(parts)
  local power = POWERS[unit:lower()] or syntax.unknown(source, unit_position, "unit", unit, UNITS)
  -- Moving the exponent keeps "0.0911876 TeV" equal to 91.1876, which multiplying would not.
  -- Beyond 9999, any usual digits give 0 or infinity, and the exponent might not fit "%d".
  local shifted = math.max(-9999, math.min(system.parse_number(exponent) + power, 9999))
  return system.parse_number(("%se%d"):format(digits, shifted))
end

return { parse = parse }

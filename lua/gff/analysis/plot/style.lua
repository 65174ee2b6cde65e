-- The colours and lines of curves: the paper's, where it has them.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"

local style = {}

local NAMED = {
  red = 0xd7191c, orange = 0xf59b23, blue = 0x1f3fbf, lightblue = 0x4fb3e8, green = 0x1a8a3c,
  lightgreen = 0x7fc96b, violet = 0x8e3bb8, brown = 0x8c5a2b, grey = 0x8a8a8a, black = 0x000000,
}
local CYCLE = { "green", "violet", "orange", "lightblue", "red", "blue", "brown", "black" }

-- Data are black, and predictions take the strongest colours first.
local DATA = { "black", "grey", "brown", "violet" }
local PREDICTIONS = { "blue", "red", "green", "orange", "violet", "lightblue" }

-- A parton's colour at the lowest scale of a plot, and at the highest.
local SHADES = {
  g = { NAMED.red, NAMED.orange },
  singlet = { NAMED.blue, NAMED.lightblue },
  d = { 0x1b9aaa, 0x7fd6d0 },
  u = { NAMED.green, NAMED.lightgreen },
  s = { NAMED.brown, 0xcfa670 },
  c = { 0xc2267d, 0xf08fc0 },
  b = { NAMED.violet, 0xc79be0 },
  other = { NAMED.black, NAMED.grey },
}

local LINES = { "solid", "dashed", "dotted", "dashdot" }

style.named = NAMED
style.read_line = options.one_of("solid", "dashed", "dotted", "dashdot", "points")

local read_colour_name = options.one_of(table.unpack(arrays.keys(NAMED)))

---@param value any a name or "#rrggbb"
---@param what string
---@return integer rgb
function style.read_colour(value, what)
  local digits = type(value) == "string" and value:match "^#(%x%x%x%x%x%x)$"
  return digits and tonumber(digits, 16) or NAMED[read_colour_name(value, what)]
end

---@param names string[]
---@return fun(index: integer): integer rgb
local function cycle(names)
  return function(index) return NAMED[names[(index - 1) % #names + 1]] end
end

style.colour, style.data_colour, style.prediction_colour = cycle(CYCLE), cycle(DATA),
  cycle(PREDICTIONS)

---@param index integer
---@return string
function style.line(index)
  return LINES[(index - 1) % #LINES + 1]
end

---@param parton any
---@param nf integer
---@return string label such as "Gluon" or "u-d"
---@return string family the key of its colours
function style.parton(parton, nf)
  local terms = partons.combination(parton, nf)
  if parton == "singlet" or parton == "quark" then return "Quark", "singlet" end
  if #terms > 1 or terms[1].share ~= 1 then return parton, "other" end
  local name = terms[1].name
  return name == "g" and "Gluon" or name, SHADES[name:sub(1, 1)] and name:sub(1, 1) or "other"
end

---@param family string
---@param share number 0 at the lowest scale, 1 at the highest
---@return integer rgb
function style.shade(family, share)
  local from, to, rgb = SHADES[family][1], SHADES[family][2], 0
  for shift = 0, 16, 8 do
    local channel = (1 - share) * (from >> shift & 255) + share * (to >> shift & 255)
    rgb = rgb | math.floor(channel + 0.5) << shift
  end
  return rgb
end

return style

-- Cumulants: the mean, the variance, and their like of higher order.
local arrays = require "gff.arrays"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"
local set = require "gff.set"

local cumulants = {}

---@param moments number[] of order 1, 2, ...
---@return number[]
local function from_moments(moments)
  local result = {}
  for n, moment in ipairs(moments) do
    local rest, binomial = moment + 0.0, 1.0
    for k = 1, n - 1 do
      rest = rest - binomial * result[k] * moments[n - k]
      binomial = binomial * (n - k) / k
    end
    result[n] = rest
  end
  return result
end

---@param moments table a list of moments, or such lists by parton
---@return table cumulants in the same shape
function cumulants.cumulants(moments)
  local what = "gff.cumulants: moments"
  if type(moments) ~= "table" or type(next(moments)) ~= "string" then
    return from_moments(options.numbers(moments, what))
  end
  local result = {}
  for name, list in pairs(moments) do
    result[name] = from_moments(options.numbers(list, what .. "." .. tostring(name)))
  end
  local singlet = getmetatable(moments) and moments.singlet
  return setmetatable(result, { __index = { singlet = singlet and from_moments(singlet) } })
end

local read_order = options.integer(1, 100)

---@param self table a set
---@param parton any
---@param order integer
---@return number
function cumulants.cumulant(self, parton, order)
  local state = set.class.state(self)
  order = read_order(order, "the order of a cumulant")
  local shares = arrays.map(partons.combination(parton, state.nf), function(t) return t.share end)
  if arrays.sum(shares) < 0.5 then
    report.fail("%s is a difference, not a distribution, so it has no cumulants",
      report.show(parton))
  end
  -- Only the first depends on the origin, and moments about the mean lose no digits.
  local mean, central = set.moment(state, parton, 1), {}
  for n = 1, order do central[n] = set.moment(state, parton, n, mean) end
  return order == 1 and mean or from_moments(central)[order]
end

return cumulants

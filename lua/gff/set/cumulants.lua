-- Cumulants: the mean, the variance, and their like of higher order.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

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

---@param result number[] cumulants
---@param whose string
---@return number[] result
local function checked(result, whose)
  if result[2] and set.is_negative_variance(result[2], result[1]) then
    report.warn("the variance%s is %s, which no distribution has", whose,
      report.number(result[2], 3))
  end
  return result
end

---@param by_parton table<string, number[]>
---@return string
local function describe(by_parton)
  return "cumulants" .. table.concat(arrays.map(arrays.keys(by_parton), function(name)
    return ("\n  %-8s"):format(name) .. table.concat(arrays.map(by_parton[name],
      function(value) return (" %12s"):format(report.number(value)) end))
  end))
end

---@param moments table a list of moments, or such lists by parton
---@return table cumulants in the same shape
function cumulants.cumulants(moments)
  local what = "gff.cumulants: moments"
  if type(moments) ~= "table" or type(next(moments)) ~= "string" then
    return checked(from_moments(options.numbers(moments, what)), "")
  end
  local result, lowest = {}, nil
  for name, list in pairs(moments) do
    result[name] = from_moments(options.numbers(list, what .. "." .. tostring(name)))
    local variance = result[name][2]
    if variance and not (lowest and result[lowest][2] <= variance) then lowest = name end
  end
  if lowest then checked(result[lowest], " of " .. tostring(lowest)) end
  local singlet = getmetatable(moments) and moments.singlet
  return setmetatable(result,
    { __index = { singlet = singlet and from_moments(singlet) }, __tostring = describe })
end

local read_order = options.integer(1, binned.highest_moment)

---@param self table a set
---@param parton any
---@param order integer
---@return number
function cumulants.cumulant(self, parton, order)
  local state = set.class.state(self)
  order = read_order(order, "the order of a cumulant")
  local shares = arrays.map(partons.combination(parton, state.nf), function(t) return t.share end)
  if arrays.sum(shares) < 0.5 then -- it is 1 or 0
    report.fail("%s is a difference, not a distribution, so it has no cumulants",
      report.show(parton))
  end
  -- Only the first depends on the origin, and moments about the mean lose no digits.
  local mean, central = set.moment(state, parton, 1), {}
  for n = 1, order do central[n] = set.moment(state, parton, n, mean) end
  local result = from_moments(central)
  result[1] = mean
  return checked(result, " of " .. tostring(parton))[order]
end

return cumulants

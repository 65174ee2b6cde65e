-- The observables of the paper, each as a formula: weighted energy fractions (its eq. (4.1)), their
-- two limits (eqs. (4.8) and (4.10)), node products (eq. (5.1)) and full trees (eq. (5.4)).
local arrays = require "gff.base.arrays"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local report = require "gff.base.report"
local weights = require "gff.observable.weights"

local builtins = {}

---@param name string
---@param own table<string, Reader> the options beyond those that all built-ins take
---@param required string[]?
---@return fun(given: table?): table
local function define(name, own, required)
  local common = { name = options.string, weight = options.any, tree = observable.read_tree }
  return options.define("gff." .. name, arrays.merged(common, own), required)
end

---Such as "wef(kappa=0.5, weight=charge)".
---@param family string
---@param given table
---@return string
local function default_name(family, given)
  local parts = {}
  for _, key in ipairs { "kappa", "xi", "signed", "weight", "tree" } do
    local value = given[key]
    if value and type(value) ~= "function" then
      parts[#parts + 1] = key .. "=" .. (tonumber(value) == value and report.number(value)
        or tostring(value))
    end
  end
  return #parts == 0 and family or family .. "(" .. table.concat(parts, ", ") .. ")"
end

---@param family string
---@param given table? options that have passed their check
---@param xhat string
---@param default_weight string
---@return table
local function make(family, given, xhat, default_weight)
  given = given or {}
  return observable.new {
    name = given.name or default_name(family, given),
    xhat = xhat,
    params = { kappa = given.kappa, xi = given.xi },
    weight = given.weight == nil and default_weight or given.weight,
    tree = given.tree,
  }
end

local SUM = "z^kappa*x1 + (1-z)^kappa*x2"

local check_wef = define("wef", { kappa = options.number }, { "kappa" })

---@param given table
---@return table
function builtins.wef(given)
  check_wef(given)
  return make("wef", given, SUM, "all")
end

local check_node_product = define("node_product", { kappa = options.number }, { "kappa" })

---@param given table
---@return table
function builtins.node_product(given)
  check_node_product(given)
  return make("node_product", given, SUM .. " + (4*z*(1-z))^(kappa/2)", "zero")
end

local check_full_tree = define("full_tree", { kappa = options.number, xi = options.number },
  { "kappa", "xi" })

---@param given table
---@return table
function builtins.full_tree(given)
  check_full_tree(given)
  return make("full_tree", given, "(" .. SUM .. ")*exp(xi*z*(1-z))", "all")
end

local check_entropy = define("entropy", {})

---@param given table?
---@return table
function builtins.entropy(given)
  check_entropy(given)
  return make("entropy", given, "z*x1 + (1-z)*x2 + z*log(z) + (1-z)*log(1-z)", "zero")
end

local check_leading = define("leading", { signed = options.boolean })

-- The larger in size, with its sign. A tie goes to the positive one, which keeps it symmetric.
local SIGNED_MAX = "max(z*x1, (1-z)*x2) >= -min(z*x1, (1-z)*x2)"
  .. " ? max(z*x1, (1-z)*x2) : min(z*x1, (1-z)*x2)"

---@param given table?
---@return table
function builtins.leading(given)
  local chosen = check_leading(given)
  if chosen.signed then return make("leading", given, SIGNED_MAX, "all") end
  -- A jet of one particle meets no recursion, so its weight must lose the sign beforehand.
  local unsigned = arrays.merged(given or {}, { weight = weights.unsigned(chosen.weight) })
  return make("leading", unsigned, "max(abs(z*x1), abs((1-z)*x2))", "all")
end

return builtins

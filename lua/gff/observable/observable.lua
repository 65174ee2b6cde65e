-- An observable: a recursion, the weights of the particles, and a clustering tree.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local compile = require "gff.observable.compile"
local formula = require "gff.observable.language.formula"
local graph = require "gff.observable.graph"
local options = require "gff.base.options"
local parameters = require "gff.observable.parameters"
local printer = require "gff.observable.language.printer"
local report = require "gff.base.report"
local weights = require "gff.observable.weights"

---@class ObservableState
---@field name string
---@field recursion userdata? see src/bind/recursion.c; nil if a file could not hold the function
---@field graph Node? nil where the function could not be compiled
---@field not_compiled string? why not
---@field affine boolean
---@field weight Weight
---@field tree number the generalized-kt exponent p
---@field inner table? of a subjet observable: the observable below `radius`; the fields above
---@field outer table? then describe the recursion of this one, and the weight of the inner one
---@field radius number?
---@field memo table results that depend on the observable alone, such as solver tables

local Observable = class.define "observable"
local observable = { class = Observable }

local TREES = { antikt = -1, ca = 0, kt = 1 } -- p of generalized kt
local TREE_SPELLINGS = { ["anti-kt"] = "antikt", anti_kt = "antikt", ["c/a"] = "ca" }
local read_tree_name = options.one_of("ca", "kt", "antikt")

---@param value any
---@param what string
---@return number p
function observable.read_tree(value, what)
  if type(value) ~= "string" then return options.number(value, what) end
  return TREES[read_tree_name(TREE_SPELLINGS[value:lower()] or value:lower(), what)]
end

---@param p number
---@return string|number tree as the `tree` option takes it
local function tree_name(p)
  for name, exponent in pairs(TREES) do
    if exponent == p then return name end
  end
  return p
end

observable.read_xhat = options.such_that("a function of (z, x1, x2) or a formula",
  function(value) return type(value) == "function" or type(value) == "string" end)

local read_options = options.define("gff.observable", {
  name = options.string,
  xhat = observable.read_xhat,
  params = options.table,
  weight = options.any, -- read once the params are known
  tree = observable.read_tree,
}, { "xhat" })

---@param root Node
---@return table part the fields of the state that describe the recursion
local function from_graph(root)
  local recursion, affine = graph.compile(root)
  if not recursion then report.fail("xhat has more than %d operations", graph.max_size) end
  return { recursion = recursion, graph = root, affine = affine }
end

---@param state ObservableState
---@param root Node
---@return table observable like it, but with this recursion
function observable.with_graph(state, root)
  return Observable.wrap(arrays.merged(state, from_graph(root), { memo = {} }))
end

---@param chosen table
---@return Weight
local function weight_of(chosen)
  local weight = parameters.bound(chosen.weight == nil and "all" or chosen.weight, "weight",
    chosen.params)
  return weights.read(weight, "gff.observable: weight", chosen.params)
end

---@param given table|function a table of options, a function, or an observable
---@return table
function observable.new(given)
  if Observable.is(given) then return given end
  if type(given) == "function" then given = { xhat = given } end
  local chosen = read_options(given)
  local weight, state = weight_of(chosen), nil
  if type(chosen.xhat) == "string" then
    state = from_graph(formula.parse(chosen.xhat, chosen.params))
  elseif chosen.params and not (parameters.are_taken(chosen) or next(weight.params or {})) then
    report.fail("gff.observable: params serve a formula, a weight rule, or a function of "
      .. "(z, x1, x2, params); this function has only three arguments")
  else
    state = compile.compile(parameters.bound(chosen.xhat, "xhat", chosen.params))
  end
  state.name, state.tree = chosen.name or "x", chosen.tree or TREES.ca
  state.weight, state.memo = weight, {}
  return Observable.wrap(state)
end

---@param state ObservableState
---@return string? formula nil where the function could not be compiled
local function formula_of(state)
  if not state.graph then return nil end
  state.memo.formula = state.memo.formula or printer.formula(state.graph)
  return state.memo.formula
end

---@param state ObservableState
---@return userdata recursion
function observable.recursion_of(state)
  return state.recursion or report.fail("the xhat of '%s' was a Lua function with no formula, so "
    .. "its file does not hold it; load it with gff.load(path, {observable = ...})", state.name)
end

Observable.fields = {
  name = function(state) return state.name end,
  formula = formula_of,
  compiled = function(state) return state.graph ~= nil end,
  affine = function(state) return state.affine end,
  weight = function(state) return state.weight.text end,
  tree = function(state) return tree_name(state.tree) end,
}

---@param self table
---@param z number
---@param x1 number
---@param x2 number
---@return number
function Observable.methods.xhat(self, z, x1, x2)
  local recursion = observable.recursion_of(Observable.state(self))
  return recursion:evaluate({ options.number(z, "z") }, { options.number(x1, "x1") },
    { options.number(x2, "x2") })[1]
end

---@param state ObservableState
---@return string
function Observable.describe(state)
  local lines = { "observable " .. state.name }
  local xhat = formula_of(state) or "a Lua function, called as it is (" .. state.not_compiled .. ")"
  lines[#lines + 1] = "  xhat    " .. xhat
  if state.inner then
    lines[#lines + 1] = ("  below an angle of %s: %s"):format(report.number(state.radius),
      state.inner.formula or "a Lua function")
  end
  lines[#lines + 1] = "  weight  " .. (state.weight.text or "a Lua function")
  lines[#lines + 1] = "  tree    " .. tree_name(state.tree)
  return table.concat(lines, "\n")
end

return observable

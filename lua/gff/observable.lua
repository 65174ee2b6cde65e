-- An observable: a recursion, the weights of the particles, and a clustering tree.
local class = require "gff.class"
local graph = require "gff.graph"
local options = require "gff.options"
local report = require "gff.report"
local weights = require "gff.weights"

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

local TREES = { antikt = -1, ca = 0, kt = 1 }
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

local read_options = options.define("gff.observable", {
  name = options.string,
  xhat = options.such_that("a function of (z, x1, x2) or a formula",
    function(value) return type(value) == "function" or type(value) == "string" end),
  params = options.table,
  weight = weights.read,
  tree = observable.read_tree,
}, { "xhat" })

---@param root Node
---@return table part the fields of the state that describe the recursion
local function from_graph(root)
  local recursion, affine = graph.compile(root)
  if not recursion then report.fail("xhat has more than %d operations", graph.max_size) end
  return { recursion = recursion, graph = root, affine = affine }
end

---@param given table|string|function a table of options; or a file, built-in, formula or function
---@return table
function observable.observable(given)
  if Observable.is(given) then return given end
  if type(given) == "string" then return require("gff.resolve").resolve(given) end
  if type(given) == "function" then given = { xhat = given } end
  local chosen = read_options(given)
  local state
  if type(chosen.xhat) == "string" then
    state = from_graph(require("gff.language.formula").parse(chosen.xhat, chosen.params))
  elseif chosen.params then
    report.fail("gff.observable: params serve a formula; a function uses Lua's own variables")
  else
    state = require("gff.compile").compile(chosen.xhat)
  end
  state.name, state.tree = chosen.name or "x", chosen.tree or TREES.ca
  state.weight = chosen.weight or weights.read("all", "weight")
  state.memo = {}
  return Observable.wrap(state)
end

---@param state ObservableState
---@return string? formula nil where the function could not be compiled
local function formula_of(state)
  if not state.graph then return nil end
  state.memo.formula = state.memo.formula or require("gff.language.printer").formula(state.graph)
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

class.forward(Observable.methods, {
  check = "gff.check",
  measure = "gff.measure",
  extract = "gff.extract",
  distribution = "gff.distribution",
  delta = "gff.distribution",
  evolve_moments = "gff.moments",
})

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

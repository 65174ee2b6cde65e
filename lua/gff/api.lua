-- The Lua half of src/gff.h: the C function gff_NAME calls api.NAME, in a protected call.
local class = require "gff.class"
local gff = require "gff"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"

local api = {}

---@type table<lightuserdata, {kind: string, value: any}> what C holds; src/api/call.c adds to it
api.objects = {}

local messages = {}

-- A filler's jets are counted in blocks, since a block costs far more memory than a jet.
local BLOCK_SIZE = 1024

---Keeps Lua code from printing gff's messages, ending the program or changing its locale.
function api.start()
  gff.configure {
    on_message = function(kind, text) messages[#messages + 1] = kind .. ": " .. text .. "\n" end,
  }
  local setlocale = os.setlocale
  -- luacheck: push ignore 122
  os.exit = function() error("os.exit cannot end the program that embeds gff", 2) end
  os.setlocale = function(locale, category)
    if locale ~= nil then error("the locale belongs to the program that embeds gff", 2) end
    return setlocale(nil, category)
  end
  -- luacheck: pop
end

---@return string text the messages since the last call
function api.take_messages()
  local text = table.concat(messages)
  messages = {}
  return text
end

---@generic T
---@param value T?
---@param what string
---@return T
local function given(value, what)
  return value or report.fail("the %s is NULL", what)
end

---@param pointer lightuserdata?
---@param kind string? any kind will do without it
---@return any
local function held(pointer, kind)
  local what = kind or "object"
  local object = api.objects[given(pointer, what)]
    or report.fail("the %s was freed, or belongs to another runtime", what)
  if kind and object.kind ~= kind then
    report.fail("expected a gff_%s, not a gff_%s", kind, object.kind)
  end
  return object.value
end

---@param kind "observable"|"set"
---@param value any
---@return table object for C to hold
local function hold(kind, value)
  if class.name_of(value) ~= kind then
    report.fail("expected a gff %s, not %s", kind, report.show(value))
  end
  return { kind = kind, value = value }
end

---@param code string
---@param what string
---@return any
local function run(code, what)
  local chunk, message = load(code, "=" .. what, "t")
  return (chunk or error(message, 0))()
end

---@param expression string?
---@return any
local function evaluate(expression)
  return run("return " .. given(expression, "expression"), "expression")
end

---@param text string? the inside of a table
---@return table
local function read_options(text)
  return run("return {" .. (text or "") .. "\n}", "options")
end

---@param pointer lightuserdata?
function api.free(pointer)
  if not pointer then return end
  held(pointer)
  api.objects[pointer] = nil
end

---@param code string?
function api.run(code)
  run(given(code, "code"), "code")
end

---@param pointer lightuserdata?
---@param name string?
function api.to_lua(pointer, name)
  local value = held(pointer)
  if api.objects[pointer].kind == "filler" then report.fail("a filler has no Lua value") end
  _G[given(name, "name")] = value
end

---@param expression string?
---@return number
function api.number_from_lua(expression)
  local value = evaluate(expression)
  if type(value) ~= "number" then report.fail("expected a number, not %s", report.show(value)) end
  return value
end

---@param expression string?
---@return table
function api.observable_from_lua(expression)
  return hold("observable", evaluate(expression))
end

---@param expression string?
---@return table
function api.set_from_lua(expression)
  return hold("set", evaluate(expression))
end

---@param text string?
---@return table
function api.observable_load(text)
  return hold("observable", gff.observable(given(text, "text")))
end

---@param observable table
---@param jet {particles: table[], metric: string?}?
---@return number
local function measure(observable, jet)
  return observable:measure(gff.jets(given(jet, "jet"), { metric = jet.metric }))[1]
end

---@param observable lightuserdata?
---@param jet table?
---@return number
function api.observable_measure(observable, jet)
  return measure(held(observable, "observable"), jet)
end

---@param pointer lightuserdata?
---@param mu number
---@param text string?
---@return table
function api.filler_new(pointer, mu, text)
  local observable, chosen = held(pointer, "observable"), read_options(text)
  for _, name in ipairs { "mu", "pool", "shard" } do
    if chosen[name] ~= nil then report.fail("a filler does not take the option %s", name) end
  end
  chosen.mu = mu
  local counts = require("gff.extract").filler(observable, chosen)
  local filler = { observable = observable, counts = counts, values = {}, ids = {}, weights = {} }
  return { kind = "filler", value = filler }
end

---@param filler table
local function count_waiting_jets(filler)
  if #filler.values > 0 then filler.counts:add(filler.values, filler.ids, filler.weights) end
  filler.values, filler.ids, filler.weights = {}, {}, {}
end

local read_parton = options.such_that("21, or a quark's PDG id",
  function(id) return partons.name_of[id] ~= nil end)

---@param pointer lightuserdata?
---@param jet table?
---@param parton number
---@param weight number
---@return number value
function api.filler_add(pointer, jet, parton, weight)
  local filler = held(pointer, "filler")
  read_parton(parton, "the jet's parton")
  options.number(weight, "the jet's weight")
  if #filler.values == BLOCK_SIZE then count_waiting_jets(filler) end
  local value, at = measure(filler.observable, jet), #filler.values + 1
  filler.values[at], filler.ids[at], filler.weights[at] = value, parton, weight
  return value
end

---@param pointer lightuserdata?
---@return table
function api.filler_set(pointer)
  local filler = held(pointer, "filler")
  count_waiting_jets(filler)
  return hold("set", filler.counts:set())
end

---@param observable lightuserdata?
---@param mu number
---@param edges number[]?
---@param gluon number[]?
---@param quark number[]?
---@return table
function api.set_from_arrays(observable, mu, edges, gluon, quark)
  local chosen = { mu = mu, edges = edges, g = gluon, quark = quark }
  return hold("set", held(observable, "observable"):distribution(chosen))
end

---@param set lightuserdata?
---@param mu number
---@param text string?
---@return table
function api.set_evolve(set, mu, text)
  return hold("set", held(set, "set"):evolve(mu, read_options(text)))
end

---@param path string?
---@param observable lightuserdata?
---@return table
function api.set_load(path, observable)
  return hold("set",
    gff.load(given(path, "path"), { observable = observable and held(observable, "observable") }))
end

---@param set lightuserdata?
---@param path string?
function api.set_save(set, path)
  held(set, "set"):save(given(path, "path"))
end

---@param set lightuserdata?
---@return number
function api.set_mu(set)
  return held(set, "set").mu
end

---@param set lightuserdata?
---@return integer
function api.set_bins(set)
  return #api.set_edges(set) - 1
end

---@param set lightuserdata?
---@return number[]
function api.set_edges(set)
  return held(set, "set"):edges()
end

---@param set lightuserdata?
---@param parton string?
---@return number[]
function api.set_probabilities(set, parton)
  return held(set, "set"):probabilities(given(parton, "parton"))
end

---@param set lightuserdata?
---@param parton string?
---@param order number
---@return number
function api.set_moment(set, parton, order)
  return held(set, "set"):moment(given(parton, "parton"), order)
end

return api

-- The Lua half of src/gff.h: the C function gff_NAME calls api.NAME, in a protected call.
local arrays = require "gff.base.arrays"
local chunks = require "gff.api.chunks"
local class = require "gff.base.class"
local core_flat = require "gff.core.flat"
local extract = require "gff.set.extract"
local gff = require "gff"
local Jets = require "gff.jets.jets"
local measure = require "gff.jets.measure"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local api = {}

local Filler = class.define "filler"

---@type table<integer, any> what C holds, by its pointer; src/api/from_lua.c adds to it
local objects
local messages = {}

-- A filler's jets are counted in blocks, since a block costs far more memory than a jet.
local BLOCK_SIZE = 1024 -- by taste

---Keeps Lua code from printing gff's messages, ending the program or changing its locale.
---@param held table
function api.start(held)
  objects = held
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

---@param value any
---@param kind string
---@return table value
local function of_class(value, kind)
  if class.name_of(value) ~= kind then
    report.fail("expected a gff %s, not %s", kind, report.show(value))
  end
  return value
end

---@param object any
---@param kind string
---@return table object
local function held(object, kind)
  return of_class(given(object, kind), kind)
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

function api.nothing() end

---@param name string
function api.refuse_null(name)
  report.fail("gff_%s: the place for the result is NULL", name)
end

---What can be closed is, as at the end of a `for` loop.
---@param pointer integer
function api.free(pointer)
  if pointer == 0 then return end
  local object = objects[pointer]
    or report.fail "the object was freed, or belongs to another runtime"
  objects[pointer] = nil
  local _ <close> = rawget(debug.getmetatable(object) or {}, "__close") and object
end

---@param code string?
function api.run(code)
  run(given(code, "code"), "code")
end

---@param object any
---@param name string?
function api.to_lua(object, name)
  if Filler.is(given(object, "object")) then report.fail "a filler has no Lua value" end
  _G[given(name, "name")] = object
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
  return of_class(evaluate(expression), "observable")
end

---@param expression string?
---@return table
function api.set_from_lua(expression)
  return of_class(evaluate(expression), "set")
end

---@param text string?
---@return table
function api.observable_load(text)
  return gff.observable(given(text, "text"))
end

---@param observable table?
---@param jet userdata?
---@param fault string?
---@return number
function api.observable_measure(observable, jet, fault)
  if fault then report.fail("%s", fault) end
  return held(observable, "observable"):measure(gff.jets(chunks.single(jet)))[1]
end

---@param flat userdata?
---@param text string?
---@return table
function api.jets_from_arrays(flat, text)
  return gff.jets(chunks.single(given(flat, "gff_flat_jets")), read_options(text))
end

---@param observable table?
---@param jets table?
---@return number[]
function api.jets_measure(observable, jets)
  return held(observable, "observable"):measure(held(jets, "jets"))
end

---@param jets table?
---@return userdata flat
function api.jets_to_arrays(jets)
  local state = Jets.class.state(held(jets, "jets"):load())
  return core_flat.gather(state.loaded, state.metric)
end

---@param observable table?
---@param mu number
---@param text string?
---@return table
function api.filler_new(observable, mu, text)
  local chosen = read_options(text)
  for _, name in ipairs { "mu", "pool", "shard" } do
    if chosen[name] ~= nil then report.fail("a filler does not take the option %s", name) end
  end
  chosen.mu = mu
  local counts = extract.filler(held(observable, "observable"), chosen)
  return Filler.wrap { observable = observable, counts = counts, values = {}, ids = {},
    weights = {} }
end

---@param filler table
local function count_waiting_jets(filler)
  if #filler.values > 0 then filler.counts:add(filler.values, filler.ids, filler.weights) end
  filler.values, filler.ids, filler.weights = {}, {}, {}
end

local read_parton = options.such_that("21, or a quark's PDG id",
  function(id) return partons.name_of[id] ~= nil end)

---@param object table?
---@param jet userdata?
---@param fault string?
---@param parton integer
---@param weight number
---@return number value
function api.filler_add(object, jet, fault, parton, weight)
  local filler = Filler.state(held(object, "filler"))
  read_parton(parton, "the jet's parton")
  options.number(weight, "the jet's weight")
  if #filler.values == BLOCK_SIZE then count_waiting_jets(filler) end
  local value, at = api.observable_measure(filler.observable, jet, fault), #filler.values + 1
  filler.values[at], filler.ids[at], filler.weights[at] = value, parton, weight
  return value
end

---@param object table?
---@param jets table?
function api.filler_add_jets(object, jets)
  local filler, batches = Filler.state(held(object, "filler")), {}
  measure.each_batch({ filler.observable }, held(jets, "jets"),
    function(batch) batches[#batches + 1] = batch end)
  count_waiting_jets(filler)
  for _, batch in ipairs(batches) do
    filler.counts:add(batch.values[1], batch.partons, batch.weights)
  end
end

---@param object table?
---@return table
function api.filler_set(object)
  local filler = Filler.state(held(object, "filler"))
  count_waiting_jets(filler)
  return filler.counts:set()
end

---@param observable table?
---@param mu number
---@param edges number[]?
---@param gluon number[]?
---@param quark number[]?
---@return table
function api.set_from_arrays(observable, mu, edges, gluon, quark)
  local chosen = { mu = mu, edges = edges, g = gluon, quark = quark }
  return held(observable, "observable"):distribution(chosen)
end

---@param set table?
---@param mu number
---@param text string?
---@return table
function api.set_evolve(set, mu, text)
  return of_class(held(set, "set"):evolve(mu, read_options(text)), "set")
end

---@param path string?
---@param observable table?
---@return table
function api.set_load(path, observable)
  return of_class(gff.load(given(path, "path"), { observable = observable }), "set")
end

---@param set table?
---@param path string?
function api.set_save(set, path)
  held(set, "set"):save(given(path, "path"))
end

---@param set table?
---@return number
function api.set_mu(set)
  return held(set, "set").mu
end

---@param set table?
---@return integer
function api.set_bins(set)
  return #held(set, "set"):edges() - 1
end

---@param numbers number[]
---@param room number
---@return number[]
local function fitting(numbers, room)
  if #numbers > room then report.fail("there are %d numbers, but room for %d", #numbers, room) end
  return numbers
end

---@param set table?
---@param room number
---@return number[]
function api.set_edges(set, room)
  return fitting(held(set, "set"):edges(), room)
end

---@param set table?
---@param parton string?
---@param room number
---@return number[]
function api.set_probabilities(set, parton, room)
  return fitting(held(set, "set"):probabilities(given(parton, "parton")), room)
end

---@param set table?
---@param parton string?
---@param order integer
---@return number
function api.set_moment(set, parton, order)
  return held(set, "set"):moment(given(parton, "parton"), order)
end

---@param object any nil for gff itself, and then the globals
---@param name string?
---@return any
function api.get(object, name)
  given(name, "name")
  if object then return object[name:find "^%-?%d+$" and tonumber(name) or name] end
  return gff[name] or _G[name]
end

---@param object any
---@param name string?
---@param arguments any[]
---@param count integer
---@return any ...
function api.call(object, name, arguments, count)
  if not name then return given(object, "name")(table.unpack(arguments, 1, count)) end
  local found = api.get(object, name)
  if type(found) ~= "function" then
    local kind = class.all[class.name_of(object)]
    report.fail("%s has no function '%s'; %s", object and report.show(object) or "gff", name,
      report.suggest(name, arrays.keys(kind and kind.methods or object and {} or gff)))
  end
  if object then return found(object, table.unpack(arguments, 1, count)) end
  return found(table.unpack(arguments, 1, count))
end

---@param object any
---@return string
function api.summary(object)
  return tostring(given(object, "object"))
end

---@param name string?
---@param start any
---@return function
function api.stream_new(name, start)
  return chunks.stream(given(name, "name"), options.callable(start, "start"))
end

return api

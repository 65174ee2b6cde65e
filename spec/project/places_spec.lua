-- The layout of man/gff-internals.md: a place uses only itself and the places before it.
local support = require "spec.support"

local LUA_PLACES = { "base", "qcd", "observable", "jets", "set", "evolve", "analysis", "init",
  "cli", "api" }
local C_PLACES = { "base", "qcd", "expr", "jets", "io", "evolve", "bind", "api", "host", "python" }
local LOADS_LATE = { ["gff.init"] = true, ["gff.cli.dispatch"] = true }

local function files(command)
  local found = {}
  for path in support.shell(command .. " | sort").out:gmatch "[^\n]+" do
    found[#found + 1] = path
  end
  assert(found[1], command)
  return found
end

local function ranks(places)
  local rank = {}
  for i, place in ipairs(places) do rank[place] = i end
  return rank
end

-- A ring in {name = {the names that it uses}}, as text; nil if there is none.
local function find_ring(uses)
  local state = {}
  local function visit(name, path)
    if state[name] == "open" then return path .. name end
    if state[name] or not uses[name] then return nil end
    state[name] = "open"
    for _, used in ipairs(uses[name]) do
      local ring = visit(used, path .. name .. " -> ")
      if ring then return ring end
    end
    state[name] = "done"
  end
  for name in pairs(uses) do
    local ring = visit(name, "")
    if ring then return ring end
  end
end

local function upward_uses(uses, rank_of)
  local faults = {}
  for name, used_names in pairs(uses) do
    if not rank_of(name) then faults[#faults + 1] = name .. " is in no place" end
    for _, used in ipairs(used_names) do
      if (rank_of(used) or math.huge) > (rank_of(name) or 0) then
        faults[#faults + 1] = name .. " uses " .. used
      end
    end
  end
  return faults
end

describe("the checks of the layout", function()
  it("find a ring, and a use of a later place", function()
    assert.matches("a %-> b", find_ring { a = { "b" }, b = { "c" }, c = { "a" } } :rep(2, " -> "))
    assert.is_nil(find_ring { a = { "b", "c" }, b = { "c" }, c = {} })
    assert.same({ "a uses b" }, upward_uses({ a = { "b" }, b = { "a" } }, string.byte))
  end)
end)

describe("the Lua modules", function()
  local uses, late, rank = {}, {}, ranks(LUA_PLACES)
  for _, path in ipairs(files "find lua/gff -name '*.lua'") do
    local name, in_head = path:match "^lua/(.*)%.lua$":gsub("/", "."), true
    uses[name] = {}
    for line in support.read(path):gmatch "[^\n]+" do
      local code = line:gsub("%-%-.*", "")
      local used = code:match '^local [%w_]+ = require ?%(?"([%w_.]+)"'
        or code:match '^require "([%w_.]+)"'
      if used and in_head then
        used = used == "gff" and "gff.init" or used
        if not used:find "^gff%.core%." then table.insert(uses[name], used) end
      elseif code:find "%S" then
        in_head = false
        if code:find '%f[%w_:.]require ?[("]' and not LOADS_LATE[name] then
          late[#late + 1] = path .. ": " .. line
        end
      end
    end
  end

  it("use only their own place and those before it", function()
    assert.same({}, upward_uses(uses, function(name) return rank[name:match "^gff%.(%w+)"] end))
  end)

  it("load what they use at their top", function()
    assert.same({}, late)
  end)

  it("form no ring", function()
    assert.is_nil(find_ring(uses))
  end)
end)

describe("the C files", function()
  local uses, with_lua, rank = {}, {}, ranks(C_PLACES)
  for _, path in ipairs(files "find src/*/ -name '*.[ch]' -not -path '*/build/*'") do
    local name, text = path:match "^src/(.*)%.", support.read(path)
    uses[name] = uses[name] or {}
    for used in text:gmatch '#include "([%w_/]+)%.h"' do
      -- The public header declares what src/bind and src/api define.
      local is_public = used == "gff" and rank[name:match "^%w+"] >= rank.bind
      if used ~= name and not is_public then table.insert(uses[name], used) end
    end
    if text:find "#include <l%a*[ux]%a*%.h>" and rank[name:match "^%w+"] < rank.bind then
      with_lua[#with_lua + 1] = path
    end
  end

  it("include only their own place and those before it", function()
    assert.same({}, upward_uses(uses, function(name) return rank[name:match "^%w+"] end))
  end)

  it("know nothing of Lua before src/bind", function()
    assert.same({}, with_lua)
  end)

  it("form no ring", function()
    assert.is_nil(find_ring(uses))
  end)

  for _, place in ipairs { "src/evolve", "src/io" } do
    it("that the folders of " .. place .. " share are at most 20", function()
      assert.is_true(#files("find " .. place .. " -maxdepth 1 -type f") <= 20)
    end)
  end
end)

describe("the specs", function()
  it("lie in a folder that is named after a place, or in spec/project", function()
    local lua, c = ranks(LUA_PLACES), ranks(C_PLACES)
    for _, path in ipairs(files "find spec -name '*_spec.lua'") do
      local folder = path:match "^spec/(%w+)/"
      assert(lua[folder] or c[folder] or folder == "project", path)
    end
  end)
end)

local support = require "spec.support"

-- Asserts that the observable gives what calling `xhat` gives, and returns it.
local function faithful(xhat)
  local observable = gff.observable { xhat = xhat }
  local special = { 0.0, 1.0, -1.0, 0.37, 0.5, 2.0 }
  math.randomseed(7)
  for i = 1, 400 do
    local z = i % 7 == 0 and 0.25 or math.random()
    local x1 = i % 3 == 0 and special[math.random(#special)] or 4 * math.random() - 2
    local x2 = i % 5 == 0 and x1 or i % 4 == 0 and special[math.random(#special)] or math.random()
    assert.near(xhat(z, x1, x2), observable:xhat(z, x1, x2), 1e-14)
  end
  return observable
end

local exp, max = math.exp, math.max
local coefficients = { 0.5, -2, 3 }
local function square(x) return x * x end
local function power(x, n) return n < 1 and 1 or x * power(x, n - 1) end

describe("compiling a Lua function", function()
  for name, xhat in pairs {
    arithmetic = function(z, x1, x2) return -z ^ 2 * x1 / 3 + (1 - z) ^ 0.3 * x2 - 2 ^ -x1 end,
    ["floor division and remainders"] = function(z, x1, x2)
      return x1 // z + x1 % -0.3 + x2 % 0.4 + math.fmod(x1, 0.7)
    end,
    ["math functions"] = function(z, x1, x2)
      return math.sin(x1) + math.cos(x2) * math.tan(z) + math.asin(z) - math.acos(z) + math.pi
        + math.atan(x1) + math.atan(x1, x2) + math.log(z) + math.log(z, 2) + math.log(z, 10)
        + math.log(z, 3) + math.sqrt(z) + math.abs(x1) + math.floor(x1) - math.ceil(x2)
        + math.min(z, x1, x2, 0.4) + math.max(1, 2)
    end,
    ["captured math functions"] = function(z, x1, x2) return max(x1, x2) * exp(z) end,
    ["helper functions"] = function(z, x1, x2) return square(z) * x1 + power(1 - z, 3) * x2 end,
    branches = function(z, x1, x2)
      if z * x1 > (1 - z) * x2 then return z * x1 elseif x1 <= x2 then return x2 end
      return x1 >= 1 and 7 or z >= 0.25 and z or -z
    end,
    ["a loop over a table"] = function(z, x1, x2)
      local sum = 0
      for i = 1, #coefficients do sum = sum + coefficients[i] * z ^ i end
      for _, x in ipairs { x1, x2 } do sum = sum + x end
      return sum
    end,
    ["a comparison made twice"] = function(z, x1, x2)
      local hard
      if z > 0.5 then hard = x1 end
      return z > 0.5 and hard + 1 or x2
    end,
    ["a constant"] = function() return 3 end,
  } do
    it("compiles " .. name, function() assert.is_true(faithful(xhat).compiled) end)
  end

  local special = { [0.37] = 5 }
  local defaulting = setmetatable({ [2] = 5 }, { __index = function() return 1 end })
  for name, xhat in pairs {
    ["== with an integer"] = function(z, x1, x2) return x1 == 2 and 9 or z * x2 end,
    ["== with a rare value"] = function(z, x1, x2) return x1 == 0.37 and 9 or z * x2 end,
    ["~= between arguments"] = function(z, x1, x2) return x1 ~= x2 and z or 2 end,
    ["== in a helper"] = function(z, x1)
      local function is_rare(x) return x == 0.37 end
      return is_rare(x1) and 1 or z
    end,
    ["a lookup by value"] = function(z, x1) return special[x1] or z end,
    ["a lookup with a default"] = function(z, x1) return z * defaulting[x1] end,
    ["a test of type"] = function(z, x1) return type(x1) == "number" and z or 0 end,
    ["a protected call"] = function(z, x1) return pcall(math.modf, x1) and z or 0 end,
    ["a loop that depends on the values"] = function(z, x1)
      while z < 1 do z, x1 = 2 * z + 0.01, x1 + 1 end
      return x1
    end,
    ["a branch that raises"] = function(z, x1)
      assert(z >= 0, "negative")
      return z * x1
    end,
  } do
    it("calls a function with " .. name, function() assert.is_false(faithful(xhat).compiled) end)
  end

  it("does not compile a function that remembers its calls", function()
    local calls = 0
    local observable = gff.observable { xhat = function(z) calls = calls + 1; return z + calls end }
    assert.is_false(observable.compiled)
  end)

  for _, kind in ipairs { "compiled", "called" } do
    it("keeps the old values of what a " .. kind .. " function captured", function()
      local environment = setmetatable({ scale = 2 }, { __index = _G })
      local xhat, change = load([[
        local kappa, settings = 2, { nested = { shift = 1 } }
        function helper(x) return scale * x end
        return function(z, x1)
          ]] .. (kind == "called" and "if x1 == 77 then return 0 end" or "") .. [[
          return helper(z ^ kappa) + settings.nested.shift
        end, function() kappa, settings.nested.shift, scale, helper = 3, 5, 7, math.sin end
      ]], "=captures", "t", environment)()
      local observable = gff.observable { xhat = xhat }
      change()
      assert.equal(kind == "compiled", observable.compiled)
      assert.equal(2 * 0.5 ^ 2 + 1, observable:xhat(0.5, 0, 0))
    end)
  end

  it("keeps the old values of what a weight function captured", function()
    local pion = 2
    local observable = gff.wef { kappa = 1, weight = function() return pion end }
    pion = 3
    assert.equal(2, require("gff.observable.observable").class.state(observable).weight.of(211))
  end)

  it("keeps the old values of a module that the function requires", function()
    package.loaded.settings_of_xhat = { kappa = 2 }
    finally(function() package.loaded.settings_of_xhat = nil end)
    local observable = gff.observable(function(z) return z ^ require "settings_of_xhat".kappa end)
    package.loaded.settings_of_xhat.kappa = 3
    assert.equal(0.25, observable:xhat(0.5, 0, 0))
  end)

  it("refuses a global reached by a computed name, whose old value it lacks", function()
    local environment = { k1 = 2 }
    local xhat = load("local n = 1; return function(z) return z * _ENV['k' .. n] end", "=c", "t",
      environment)()
    support.fails(function() gff.observable { xhat = xhat }:xhat(0.5, 0, 0) end, "'k1'", "computed")
  end)

  it("calls the function where the bytecode is of another version", function()
    local dump = string.dump
    finally(function() string.dump = dump end) -- luacheck: ignore 122
    for _, change in ipairs { function(bytes) return bytes:sub(1, 4) .. "\x55" .. bytes:sub(6) end,
      function(bytes) return bytes .. "\0" end, function(bytes) return bytes:sub(1, -9) end } do
      string.dump = function(...) return change(dump(...)) end -- luacheck: ignore 122
      local said, observable = support.messages(function()
        return gff.observable(function(z, x1) return x1 == 0 and 7 or z end)
      end)
      assert.matches("cannot read this Lua's bytecode", said)
      assert.is_false(observable.compiled)
      assert.equal(7, observable:xhat(0.5, 0, 0))
    end
  end)

  it("leaves the math library and the function's variables alone", function()
    local before, scratch = math.exp, nil
    gff.observable { xhat = function(z) scratch = math.exp(z); return scratch end }
    assert.equal(before, math.exp)
    assert.is_nil(scratch)
  end)

  it("sees which recursions are affine", function()
    local function affine(xhat) return gff.observable { xhat = xhat }.affine end
    assert.is_true(affine(function(z, x1, x2) return (z * x1 - x2 / z) * exp(z) + z ^ 2 end))
    assert.is_true(affine(function(z, x1, x2) return z < 0.1 and x2 or z * x1 end))
    assert.is_false(affine(function(z, x1, x2) return z * x1 * x2 end))
    assert.is_false(affine(function(z, x1, x2) return x1 < x2 and z * x1 or x2 end))
  end)

  for problem, xhat in pairs {
    ["raised an error"] = function() error "no good" end,
    ["returned NaN"] = function(z, x1) return math.sqrt(z - x1) end,
    ["returned infinity"] = function(_, x1, x2) return x1 / (x2 - 3) end,
    ["returned a string value"] = function() return "1" end,
    ["returned a nil value"] = function() end,
  } do
    it("says where xhat " .. problem, function()
      support.fails(function() gff.observable { xhat = xhat }:xhat(0.25, 2, 3) end, problem,
        "z = 0.25, x1 = 2, x2 = 3")
    end)
  end
end)

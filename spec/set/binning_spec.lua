local binning = require "gff.set.extract.binning"
local support = require "spec.support"

local function draw(value_of)
  math.randomseed(11)
  local values = {}
  for i = 1, 2000 do values[i] = value_of(math.random(), i) end
  table.sort(values)
  return values
end

local function choose(values, bins)
  local edges = binning.choose(values, values[1], values[#values], bins)
  for i = 2, #edges do assert.is_true(edges[i] > edges[i - 1]) end
  return edges
end

local function fullest_share(values, edges)
  local most, at = 0, 1
  for i = 2, #edges do
    local first = at
    while values[at] and values[at] <= edges[i] do at = at + 1 end
    most = math.max(most, at - first)
  end
  return most / #values
end

local function hundredths(first, last)
  local edges = {}
  for i = first, last do edges[#edges + 1] = i / 100 end
  return edges
end

describe("automatic edges", function()
  it("are round, and start at 0 where that is near", function()
    assert.same(hundredths(0, 100), choose(draw(function(u) return 0.05 + 0.949 * u end)))
    assert.same(hundredths(-100, 0), choose(draw(function(u) return -0.05 - 0.949 * u end)))
    assert.same(hundredths(-43, 62), choose(draw(function(u) return -0.428 + 1.045 * u end)))
  end)

  it("cover the values with about a hundred bins, at any size and offset", function()
    for _, width in ipairs { 1e-200, 3e-7, 0.14, 0.16, 0.7, 31, 33, 7e11, 1e200 } do
      for _, offset in ipairs { 0, -0.4, 3, -1e6 } do
        local values = draw(function(u) return (offset + u) * width end)
        local edges = choose(values)
        assert.near(110, #edges, 50)
        assert.is_true(edges[1] <= values[1] and edges[#edges] >= values[#values])
      end
    end
  end)

  it("are graded where values crowd, at either end", function()
    for _, shape in ipairs { function(u) return u ^ 10 end, function(u) return 1 - u ^ 4 end } do
      local values = draw(shape)
      local edges = choose(values)
      assert.is_true(fullest_share(values, edges) < 0.04)
      assert.near(110, #edges, 50)
    end
  end)

  it("resolve values over any number of decades, on either side of 0", function()
    for _, shape in ipairs { function(u) return 10 ^ (-200 * u) end,
      function(u) return 10 ^ (90 * u) end,
      function(u, i) return (-1) ^ i * u ^ 60 end, function(u) return -(u ^ -40) end } do
      local values = draw(shape)
      local edges = choose(values)
      assert.is_true(fullest_share(values, edges) < 0.04 and #edges < 300)
      assert.is_true(edges[1] <= values[1] and edges[#edges] >= values[#values])
    end
  end)

  it("warn of a crowd that differs only in its last digits", function()
    for _, shape in ipairs { function(u) return 1 + 1e-10 * u end,
      function(u) return -3 - u ^ 30 end } do
      assert.matches("values crowd near", (support.messages(function() choose(draw(shape)) end)))
    end
  end)

  it("stay equal when the crowd is one value", function()
    assert.same(hundredths(0, 100), choose(draw(function(u, i) return i % 2 * u end)))
  end)

  it("reach an outlier with a few wide bins, and keep the fine ones for the rest", function()
    local values = draw(function(u, i) return i == 1 and 500 or i == 2 and -90 or u end)
    local edges = choose(values)
    assert.is_true(edges[1] <= -90 and edges[#edges] >= 500 and #edges < 180)
    assert.is_true(fullest_share(values, edges) < 0.04)
  end)

  it("hold every value but for wild outliers, whatever the tails", function()
    for power = -1.5, 6, 0.25 do
      for _, sign in ipairs { 1, -1 } do
        local values = draw(function(u) return 3 + sign * u ^ power end)
        local edges = choose(values)
        assert.is_true(edges[1] <= values[1] + 1e-11 and edges[#edges] >= values[#values] - 1e-11)
      end
    end
  end)

  it("leave a wild outlier outside", function()
    local values = draw(function(u, i) return i == 1 and 1e30 or u end)
    local edges = choose(values)
    assert.is_true(edges[#edges] < 10 and fullest_share(values, edges) < 0.04)
  end)

  it("run from 0 to a spike, whatever the rounding", function()
    assert.same(hundredths(0, 100), choose(draw(function(u) return 1 + (u - 0.5) * 2e-15 end)))
    assert.same(hundredths(-100, 0), choose { -1 })
    assert.same(hundredths(0, 100), choose { 0, 0 })
  end)

  it("are equal, and exactly as many as asked for", function()
    assert.same({ 0, 0.25, 0.5, 0.75, 1 }, choose(draw(function(u) return u end), 4))
  end)
end)

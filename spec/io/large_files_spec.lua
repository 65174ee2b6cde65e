-- Files of several blocks, which threads parse ahead of the reader.
local formats = require "spec.support.formats"
local reading = require "spec.support.reading"
local support = require "spec.support"

local count = gff.wef { kappa = 0 }

local function on_any_threads(action)
  local results = {}
  for i, threads in ipairs { 1, 3 } do
    results[i] = table.pack(support.with_threads(threads, function()
      return support.messages(action)
    end))
  end
  assert.same(results[1], results[2])
  return results[1][2], results[1][1]
end

local JETS = 24000

-- Jet i has i % 7 + 1 particles, of energies 1, 2, 3...
local function table_text(row)
  local lines = { "# mu = 100\n" }
  for i = 1, JETS do
    if i == 1 or i == JETS // 2 then lines[#lines + 1] = row("jet", "parton", "px,py,pz,E") end
    for k = 1, i % 7 + 1 do
      lines[#lines + 1] = row(i, i % 2 * 20 + 1,
        ("%.4f,%.4f,0.0000,%d"):format(0.6 * k, 0.8 * k, k))
    end
    if i % 1000 == 0 then lines[#lines + 1] = "# a comment\n" end
  end
  return table.concat(lines)
end

describe("a large table", function()
  local text = table_text(function(...) return ("%s,%s,%s\n"):format(...) end)

  it("gives every jet whole, with its labels first or last", function()
    local last = table_text(function(jet, id, p) return ("%s,%s,%s\n"):format(p, id, jet) end)
    for _, one in ipairs { text, last } do
      local path = support.write("input", one)
      local values = on_any_threads(function() return count:measure(gff.jets(path)) end)
      assert.equal(JETS, #values)
      for i, value in ipairs(values) do assert(value == i % 7 + 1, i) end
    end
  end)

  it("names the line of a fault, or skips just its jet", function()
    local at = text:find "\n23001,21,1%.2000"
    local _, line = text:sub(1, at):gsub("\n", "")
    local path = support.write("input", text:sub(1, at + 9) .. "x" .. text:sub(at + 10))
    local _, why = pcall(count.measure, count, gff.jets(path))
    assert.matches(("input:%d: px is 'x1.2000'"):format(line + 1), why)
    local values = on_any_threads(function()
      return count:measure(gff.jets(path, { skip_bad = true }))
    end)
    assert.same({ JETS - 1, 23002 % 7 + 1 }, { #values, values[23001] })
  end)

  it("gives a shard the jets that it has in memory, though it skims the others", function()
    local path = support.write("input", text)
    for _, options in ipairs { {}, { min_energy = 5 } } do
      local jets = gff.jets({ path, path }, options)
      local function shard(source)
        return support.read(support.saved(count:extract(source,
          { shard = "2/5", range = { 0.5, 8.5 }, bins = 8, nf = 1 })))
      end
      local _, expected = support.messages(function() return shard(jets:load()) end)
      assert.equal(expected, (on_any_threads(function() return shard(jets) end)))
    end
  end)
end)

describe("a large HepMC file", function()
  for version = 2, 3 do
    it("of version " .. version .. " gives each event its weight, jets and labels", function()
      local function part(weights, names)
        local head, event, foot = formats.hepmc(version, { formats.dijet(weights) }, names)
          :match "^(.-\n)(E .*\n)(HepMC.*)$"
        return head .. event:rep(4000) .. foot
      end
      local path = support.write("input",
        part({ 2, 5 }, { "Weight", "up" }) .. part({ 7, 3 }, { "up", "Weight" }))
      local sums = on_any_threads(function()
        local list = reading.all(path, { algorithm = "antikt", radius = 0.8 })
        local sums = {}
        for _, jet in ipairs(list) do sums[jet.parton] = (sums[jet.parton] or 0) + jet.weight end
        return sums
      end)
      assert.same({ [2] = 4000 * 5, [-2] = 4000 * 5 }, sums)
    end)
  end
end)

local formats = require "spec.support.formats"
local reading = require "spec.support.reading"
local support = require "spec.support"

local refuses = reading.refuses

local function npz(numbers, labels, shape)
  return formats.zip("X.npy", formats.npy("<f8", shape or { 2, 2, 4 }, numbers),
    "y.npy", formats.npy("<i8", { #labels }, labels))
end

local function numbers(changes)
  local list = { 4, math.log(2), -7, 211, 0, 0, 0, 0, 0, 9, 9, 9, 8, 0, 7, -11 }
  for index, value in pairs(changes or {}) do list[index] = value end
  return list
end

describe("an EnergyFlow .npz", function()
  local bytes = npz(numbers(), { 1, 0 })

  it("gives massless particles without the padding, in the pp metric", function()
    local list, _, jets = reading.text(bytes)
    assert.same({ "quark", 21 }, reading.field(list, "parton"))
    assert.same({ 1, 1, -11 },
      { #list[1].particles, #list[2].particles, list[2].particles[1].pdgid })
    assert.near(5, list[1].E, 1e-14)
    assert.near(3, list[1].pz, 1e-14)
    assert.near(4 * math.sin(-7), list[1].py, 1e-14)
    assert.equal("pp", jets.metric)
    assert.near(0.4 * 6, support.quietly(function() return jets.mu end), 1e-14)
  end)

  it("reads the same however numpy saves it, over several blocks", function()
    local folder = support.folder()
    local result = support.shell(("cd %s && /usr/bin/python3 %s"):format(folder,
      support.write("save.py", [[
import numpy as np
X = np.zeros((70, 2000, 4), "f4")
X[:, :3] = np.random.default_rng(1).uniform(1, 2, (70, 3, 4))
X[:, :3, 3] = 22
y = np.arange(70) % 2
np.savez("0", X=X.astype("f8"), y=y.astype("f8"))
np.savez_compressed("1", y=y.astype(bool), X=X, other=y)
np.savez_compressed("2", X=np.asfortranarray(X.astype(">f8")), y=y.astype("i4")[:, None])
print(X[69, :, 0].sum(dtype="f8"))
]])))
    local expected, sum = reading.all(folder .. "/0.npz"), 0
    for _, p in ipairs(expected[70].particles) do sum = sum + math.sqrt(p.px ^ 2 + p.py ^ 2) end
    assert.near(tonumber(result.out), sum, 1e-12)
    for i = 1, 2 do assert.same(expected, (reading.all(("%s/%d.npz"):format(folder, i)))) end
  end)

  it("may be compressed again, or come down a pipe", function()
    assert.same(reading.text(bytes), (reading.text(reading.compressed("zstd", bytes))))
    local result = support.shell(("cat %s | gff -e 'print(gff.jets \"-\":load())'"):format(
      support.write("input", bytes)))
    assert.matches("2 jets of 2 particles", result.out)
  end)

  it("names a bad particle or label, or skips its jet", function()
    refuses(npz(numbers { [14] = 0 / 0 }, { 1, 0 }), nil, "X[1, 1]: a momentum is NaN")
    refuses(npz(numbers { -4 }, { 1, 0 }), nil, "X[0, 0]: pt is negative")
    refuses(npz(numbers { [4] = 0.1 }, { 1, 0 }), nil, "not a PDG id")
    refuses(npz(numbers(), { 1, 21 }), nil, "y[1] is neither")
    local list, messages = reading.text(npz(numbers { -4 }, { 1, 0 }), { skip_bad = true })
    assert.same({ 21 }, reading.field(list, "parton"))
    assert.matches("skipped 1 jet", messages)
    assert.matches("left out 1 jet", select(2, reading.text(npz(numbers { 0 }, { 1, 0 }))))
  end)

  it("is refused for its shape or type, before any jet is read", function()
    local function at_once(content, words)
      support.fails(function() gff.jets(support.write("input", content)) end, words)
    end
    at_once(npz(numbers(), { 1, 0 }, { 4, 4 }), "X must have the shape")
    at_once(npz(numbers(), { 1, 0, 1 }), "y must have the shape (2,)")
    at_once(npz(numbers(), { 1, 0 }, { 1 << 50, 2, 4 }), "limit")
    at_once(npz(numbers(), { 1, 0 }, { 1 << 30, 2, 4 }), "its shape is wrong")
    at_once(formats.zip("X.npy", (formats.npy("<f8", { 0 }, {}):gsub("<f8", "|O "))), "dtype")
    at_once(formats.zip("Z.npy", formats.npy("<f8", { 0 }, {})), "no array X")
  end)

  it("is refused when cut, or damaged in its numbers", function()
    for size = 4, #bytes - 1, 5 do refuses(bytes:sub(1, size), nil, "cut off") end
    refuses(reading.changed(bytes, string.pack("<d", 211), string.pack("<d", 22)), nil, "damaged")
  end)
end)

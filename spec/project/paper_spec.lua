local support = require "spec.support"

local RUN = "gff " .. support.quote(support.root .. "/examples/paper/run.lua")

describe("examples/paper", function()
  it("redraws the paper from the bundled jets #build", function()
    local folder = support.folder()
    local result = support.shell(("cd %s && %s"):format(support.quote(folder), RUN))
    assert.equal(0, result.status, result.err)

    local numbers = {}
    for path, number in result.out:gmatch "\n(paper%-figures/(%d+)%S+)" do
      assert.matches("^%%PDF.*%%%%EOF%s*$", support.read(folder .. "/" .. path))
      numbers[#numbers + 1] = tonumber(number)
    end
    assert.same({ 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 21, 22, 23, 24 },
      numbers)

    local start, evolved = result.out:match "wef κ = 2, all +g +(%S+) +(%S+)"
    support.close(0.0919, tonumber(start), 0.005)
    support.close(0.0609, tonumber(evolved), 0.005)

    for _, words in ipairs { "κ = 0.99 and 1.01 bracket", "κ = 4 and 6 approach",
      "the node product at κ = 2 equals", "the κ = 1 node product discriminates better",
      "the moment equations agree", "κ = 1 on all particles is a spike" } do
      assert.matches("holds    " .. words, result.out, 1, true)
    end

    local manual = support.read("man/gff-paper.md"):gsub("%s+", " ")
    for words in result.out:gmatch "\nDIFFERS +([^\n]+)" do
      assert.matches(words, manual, 1, true)
    end
  end)

  it("says what is wrong with its arguments", function()
    assert.equal(2, support.shell(RUN .. " --format gif").status)
    local result = support.shell(RUN .. " " .. support.quote(support.folder()))
    assert.equal(1, result.status)
    assert.matches("no file with a name like", result.err)
  end)
end)

local options = require "gff.base.options"
local support = require "spec.support"

describe("options", function()
  it("suggests the nearest name for an unknown option", function()
    support.fails(function() gff.configure { thraeds = 1 } end, "'thraeds'", "mean 'threads'?")
  end)

  it("lists the options when none is near", function()
    support.fails(function() gff.configure { colour = 1 } end, "one of on_message, threads")
  end)

  it("names a value of the wrong kind", function()
    support.fails(function() gff.configure { threads = 1.5 } end, "whole number", "not 1.5")
    support.fails(function() options.numbers({ 1, 0 / 0 }, "g") end, "g[2]", "NaN")
    support.fails(function() options.numbers({ 1, 2, x = 3 }, "g") end, "the key 'x'")
  end)

  it("says which edge is out of order", function()
    support.fails(function() options.edges({ 0, 2, 1 }, "edges") end, "number 3 (1)")
  end)
end)

-- The flags that change an observable.
local flags = require "gff.cli.flags"
local observable = require "gff.observable.observable"
local rules = require "gff.observable.language.rules"

local groups = {}
local number, number_or_text = flags.number, flags.number_or_text

groups.observable = {
  title = "Observable", key = "observable",
  { name = "weight", value = "RULE", about = "all, charged, charge, zero, a number or a rule",
    read = function(text) return rules.as_typed(number_or_text(text)) end },
  { name = "tree", value = "TREE", about = "ca, kt, antikt or the exponent p",
    read = function(text, what)
      observable.read_tree(number_or_text(text), what)
      return number_or_text(text)
    end },
  { name = "param", value = "NAME=VALUE", about = "of a formula or a weight rule (repeatable)",
    read = flags.named(number), repeats = true },
  { name = "name", value = "TEXT", about = "what to call it in files and plots" },
}

return groups

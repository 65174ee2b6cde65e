-- For the specs of the readers.
local assert = require "luassert"
local support = require "spec.support"

local reading = {}

-- All that jets:each() gives, then the messages that reading gave, then the jets.
function reading.all(source, options)
  local messages, list, jets = support.messages(function()
    local list, jets = {}, gff.jets(source, options)
    for jet in jets:each() do list[#list + 1] = jet end
    return list, jets
  end)
  return list, messages, jets
end

-- The same for a file that holds `text`. Its name says nothing of its format.
function reading.text(text, options)
  return reading.all(support.write("input", text), options)
end

function reading.events(path, options)
  local messages, list = support.messages(function()
    local list = {}
    for event in gff.events(path, options):each() do list[#list + 1] = event end
    return list
  end)
  return list, messages
end

function reading.refuses(text, options, ...)
  support.fails(function() reading.text(text, options) end, ...)
end

function reading.field(list, name)
  local values = {}
  for i, item in ipairs(list) do values[i] = item[name] or false end
  return values
end

-- `text` with the first `old` replaced, which must be there.
function reading.changed(text, old, new)
  local first, last = text:find(old, 1, true)
  assert.truthy(first, old)
  return text:sub(1, first - 1) .. new .. text:sub(last + 1)
end

function reading.compressed(tool, text)
  local result = support.shell(tool .. " -c <" .. support.write("plain", text))
  assert.equal(0, result.status)
  return result.out
end

return reading

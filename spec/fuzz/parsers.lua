-- What spec/fuzz/script.c runs. Each function takes an input, as text and as the path of a file
-- that holds it, and raises if a promise is broken: input is read as something sound, or refused
-- with a message for the user.
gff.configure { threads = 1, on_message = function() end }

-- Lua's own errors start with the place in gff's code; these few have none.
local FAULTS = { "^%[gff%.[%w._]+%]:%d+:", "^attempt to", "^bad argument", "^not enough memory",
  "^C stack overflow" }

-- The result of `read`; nil if it refuses, with a message that holds `words`.
local function accepted(words, read, ...)
  local ok, result = pcall(read, ...)
  if ok then return result end
  for _, fault in ipairs(FAULTS) do assert(not result:find(fault), result) end
  assert(result:find(words, 1, true), result)
end

local function check_bins(edges, probabilities)
  assert(#edges == #probabilities + 1, "edges and bins do not match")
  for i, probability in ipairs(probabilities) do
    assert(edges[i] < edges[i + 1], "the edges are out of order")
    assert(probability - probability == 0, "a probability is not finite")
  end
end

local parsers = {}

function parsers.formula(text)
  local observable = accepted("", gff.observable, { xhat = text })
  -- A saved set holds the formula as gff prints it.
  if observable and observable.formula then gff.observable { xhat = observable.formula } end
end

function parsers.rule(text)
  local observable = accepted("", gff.observable, { xhat = "x1 + x2", weight = text })
  if observable then gff.observable { xhat = "x1 + x2", weight = observable.weight } end
end

function parsers.histogram(_, path)
  for _, given in ipairs { {}, { name = "x", values = "density" }, { name = 2 } } do
    local histogram = accepted(path, gff.histogram, path, given)
    if histogram then check_bins(histogram:edges(), histogram:probabilities()) end
  end
  local points = accepted(path, gff.points, path, 1)
  if points then assert(#points:x() == #points:y() and #points:y() == #points:errors()) end
end

-- One function reads them all; the seeds decide which parser the fuzzer explores.
parsers.yoda, parsers.hepdata = parsers.histogram, parsers.histogram

function parsers.fractions(_, path)
  for _, row in ipairs(accepted(path, gff.fractions, path) or {}) do
    local sum = 0
    for _, share in pairs(row.fractions) do sum = sum + share end
    assert(math.abs(sum - 1) < 0.1, "the fractions do not sum to 1")
  end
end

function parsers.set(_, path)
  local set = accepted(path, gff.load, path)
  if not set or not tostring(set):find "^set" then return end
  check_bins(set:edges(), set:probabilities "singlet")
end

return parsers

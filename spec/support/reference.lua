-- The exact solutions in spec/reference, from 100 GeV to 4 TeV.
local pulls = require "spec.support.pulls"
local support = require "spec.support"

local reference = {}

reference.names = {
  "track", "ptd", "wef_half", "jet_charge", "node_product", "full_tree", "entropy",
}

-- A table with a header: {column name = values}, and its comment lines.
function reference.table(name)
  local names, columns, comments = nil, {}, {}
  for line in io.lines("spec/reference/" .. name .. ".tsv") do
    local cells = {}
    for cell in line:gmatch "[^\t]+" do cells[#cells + 1] = cell end
    if line:find "^#" then
      comments[#comments + 1] = line
    elseif not names then
      names = cells
      for _, column in ipairs(names) do columns[column] = {} end
    else
      for i, cell in ipairs(cells) do table.insert(columns[names[i]], tonumber(cell)) end
    end
  end
  return columns, comments
end

local function binned(cumulative, step)
  local probabilities = {}
  for i = 1 + step, #cumulative, step do
    probabilities[#probabilities + 1] = cumulative[i] - cumulative[i - step]
  end
  return probabilities
end

-- {formula, xhat, edges, start, evolved, moments = {start, evolved}}, with probabilities and
-- moments 1 to 4 by parton, where `quark` stands for all flavours. `bins` divides 800.
function reference.load(name, bins)
  local columns, comments = reference.table(name)
  local step = 800 // (bins or 200)
  local case = { edges = {}, start = {}, evolved = {}, moments = { start = {}, evolved = {} } }
  for i = 1, #columns.x, step do case.edges[#case.edges + 1] = columns.x[i] end
  for column, cumulative in pairs(columns) do
    local stage, parton = column:match "^(%a+)_(%a+)$"
    if stage then case[stage][parton] = binned(cumulative, step) end
  end
  case.formula = comments[1]:match "= (.*)"
  case.xhat = load("local exp, log = math.exp, math.log; return function(z, x1, x2) return "
    .. case.formula .. " end")()
  for i = 2, #comments do
    local stage, parton, numbers = comments[i]:match "moments (%a+) (%a+) = (.*)"
    local moments = {}
    for number in (numbers or ""):gmatch "%S+" do moments[#moments + 1] = tonumber(number) end
    if stage then case.moments[stage][parton] = moments end
    case.tree = case.tree or comments[i]:match "^# tree = (.*)"
    case.scheme = case.scheme or comments[i]:match "^# scheme = (.*)"
  end
  return case
end

-- The set at 100 GeV that a case starts from.
function reference.start(case, observable)
  local given = { mu = 100, edges = case.edges, scheme = case.scheme }
  for parton, probabilities in pairs(case.start) do given[parton] = probabilities end
  return (observable or gff.observable { xhat = case.xhat, tree = case.tree }):distribution(given)
end

-- The largest distance of any parton from `exact`, which holds probabilities between `edges`.
function reference.distance(set, exact, edges)
  local largest = 0
  for parton, probabilities in pairs(exact) do
    local found = pulls.within(set, parton == "quark" and "sbar" or parton, edges)
    largest = math.max(largest, support.distance(probabilities, found))
  end
  return largest
end

return reference

-- The score around the winner of a search, as numbers and as a picture beside its ROC curve.
local arrays = require "gff.base.arrays"
local builtins = require "gff.observable.builtins"
local contours = require "gff.analysis.search.contours"
local core = require "gff.core.search"
local family = require "gff.analysis.search.family"
local objective = require "gff.analysis.search.objective"
local plot = require "gff.analysis.plot"
local report = require "gff.base.report"
local strategy = require "gff.analysis.search.strategy"
local style = require "gff.analysis.plot.style"
local system = require "gff.core.system"

local picture = {}

local STAGE = "scanning"
-- Values along each axis, for one parameter and for two; by eye, the fewest that look smooth.
local POINTS = { 41, 21 }
-- Contours lie this far from the winner's score: from within its error to far beyond.
local DROPS = { 0.002, 0.005, 0.01, 0.02, 0.05, 0.1 }

---@param run Run
---@param names string[]
---@return Range[]
local function ranges_of(run, names)
  local free = arrays.map(run.family.ranges, function(range) return range.name end)
  if #names > 2 or names[1] == names[2] then
    report.fail("a scan is over one parameter, or two different ones")
  end
  return arrays.map(names, function(name)
    for _, range in ipairs(run.family.ranges) do
      if range.name == name then return range end
    end
    report.fail("%s is not a free parameter of this search; %s", report.show(name),
      report.suggest(name, free))
  end)
end

---@param run Run
---@param merit number
---@return number score the AUC or the mistag rate; NaN for a candidate that was skipped
local function score_of(run, merit)
  if merit == -math.huge then return 0 / 0 end
  return run.objective.objective == "auc" and merit or 1 - merit
end

---@param run Run
---@param params table<string, number>
---@param range Range
---@param values number[]
---@return number[] scores with the parameter at each value
local function scores_along(run, params, range, values)
  local candidates = arrays.map(values, function(value)
    return { params = arrays.merged(params, { [range.name] = value }), tree = run.best.tree }
  end)
  strategy.score(run, candidates, true)
  return arrays.map(candidates, function(candidate) return score_of(run, candidate.merit) end)
end

---@param run Run
---@return string
local function score_name(run)
  local goal = run.objective
  return (goal.objective == "auc" and "AUC" or "mistag rate") .. " on the searched jets"
    .. (goal.to and ", at " .. report.energy(goal.to) or "")
end

---@param run Run
---@param chosen {over: string[], points: integer?}
---@return {x: number[], y: number[]?, scores: number[]|number[][]}
function picture.scan(run, chosen)
  local ranges, params = ranges_of(run, chosen.over), run.best.params
  local places = arrays.spaced(0, 1, (chosen.points or POINTS[#ranges]) - 1)
  local summary = ("scan of the %s, over %d values of %s"):format(score_name(run), #places,
    table.concat(chosen.over, " and of "))
  local scan = setmetatable({}, { __tostring = function() return summary end })
  scan.x, scan.y = table.unpack(arrays.map(ranges, function(range)
    return arrays.map(places, function(place) return family.value(range, place) end)
  end))
  local stopped = core.until_stopped(STAGE, function()
    scan.scores = not scan.y and scores_along(run, params, ranges[1], scan.x)
      or arrays.map(scan.x, function(x, i)
        system.progress(STAGE, places[i])
        return scores_along(run, arrays.merged(params, { [ranges[1].name] = x }), ranges[2], scan.y)
      end)
  end)
  return stopped and report.fail "interrupted" or scan
end

---@param run Run
---@param scan table
---@param range Range
---@return table panel for gff.plot, with a gap where candidates were skipped
local function profile_panel(run, scan, range)
  local panel, line = { xlabel = range.name, ylabel = score_name(run) }, nil
  for i, score in ipairs(scan.scores) do
    if score == score and not line then
      panel[#panel + 1] = { x = {}, y = {}, colour = "blue" }
    end
    line = score == score and panel[#panel] or nil
    if line then line.x[#line.x + 1], line.y[#line.y + 1] = scan.x[i], score end
  end
  panel[#panel + 1] = { x = { run.best.params[range.name] }, y = { score_of(run, run.best.merit) },
    colour = "black", label = run.family.name }
  return panel
end

---@param run Run
---@param scan table
---@param ranges Range[]
---@return table panel for gff.plot
local function contour_panel(run, scan, ranges)
  local x, y, params = ranges[1], ranges[2], run.best.params
  local panel = { title = score_name(run), xlabel = x.name, ylabel = y.name, logy = y.logarithmic,
    yrange = { y.low, y.high }, { x = { params[x.name] }, y = { params[y.name] }, colour = "black",
      label = report.number(score_of(run, run.best.merit), 3) } }
  for i, drop in ipairs(DROPS) do
    local label = report.number(score_of(run, run.best.merit - drop), 3)
    for k, line in ipairs(contours.at(scan, system.parse_number(label))) do
      panel[#panel + 1] = arrays.merged(line,
        { colour = ("#%06x"):format(style.colour(i)), label = k == 1 and label or nil })
    end
  end
  return panel
end

---@param state SearchState
---@return table panel for gff.plot
local function roc_panel(state)
  local goal = state.run.objective
  local ptd = objective.judge(goal, builtins.wef { kappa = 2 }, goal.samples[state.worst])
  return { { state.rocs[state.worst], label = state.run.family.name }, { ptd, label = "pTD" },
    title = "on the held-out jets" .. (goal.to and ", at " .. report.energy(goal.to) or "") }
end

---@param state SearchState
---@param chosen {over: string[]?, points: integer?, file: string?, size: number[]?}
function picture.draw(state, chosen)
  local run, panels = state.run, {}
  if chosen.over then
    local ranges, scan = ranges_of(run, chosen.over), picture.scan(run, chosen)
    panels[1] = arrays.merged(scan.y and contour_panel(run, scan, ranges)
      or profile_panel(run, scan, ranges[1]),
      { xrange = { ranges[1].low, ranges[1].high }, logx = ranges[1].logarithmic })
  end
  panels[#panels + 1] = roc_panel(state)
  plot.plot { panels = panels, file = chosen.file, size = chosen.size }
end

return picture

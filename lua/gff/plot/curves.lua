-- The curves that stand for sets, their moments, ROC curves and plain numbers.
local arrays = require "gff.arrays"
local density = require "gff.plot.density"
local envelope = require "gff.envelope"
local report = require "gff.report"
local set = require "gff.set"
local style = require "gff.plot.style"

local curves = {}

---@class PlotCurve
---@field x number[]
---@field y number[]
---@field low number[]? with `high`, a band
---@field high number[]?
---@field edges number[]? of a distribution, whose x are the middles of its bins
---@field probabilities number[]? of those bins
---@field merged integer? how many of the set's bins make one
---@field label string?
---@field colour integer
---@field line string
---@field marker integer? which symbol marks its points
---@field guide boolean? drawn thin, as an aid to the eye

---@class Panel curves, with the options of gff.plot that concern one frame
---@field curves PlotCurve[]
---@field unit_square boolean? both axes run from 0 to 1
---@field corner string? where the legend goes
---@field legend_scale number?

local DEFAULT_PARTONS = { "g", "singlet" }
local MOMENT_STEPS = 30
local MAX_ROC_POINTS = 5000

---@param item Item
---@return table[] sets
local function members_of(item)
  return envelope.class.is(item.source) and item.source:members() or { item.source }
end

---@param item Item
---@return {name: string?, mu: number?, nf: integer?, evolved: boolean}
local function about(item)
  if item.kind == "roc" then return require("gff.roc").class.state(item.source) end
  local state = set.class.state(members_of(item)[1])
  return { name = state.variable or state.observable.name, mu = state.mu, nf = state.nf,
    evolved = state.coupling ~= nil }
end

---@param items Item[]
---@param key string
---@return any[] values the different ones, sorted
local function distinct(items, key)
  local seen = {}
  for _, item in ipairs(items) do
    local value = about(item)[key]
    if value then seen[value] = true end
  end
  return arrays.keys(seen)
end

---@param ... string|false|nil
---@return string
local function joined(...)
  local given, parts = table.pack(...), {}
  for i = 1, given.n do
    if given[i] and given[i] ~= "" then parts[#parts + 1] = given[i] end
  end
  return table.concat(parts, ", ")
end

---The words that tell an item from the others.
---@param item Item
---@param items Item[]
---@return string
local function description(item, items)
  local own, has_twin = about(item), false
  for _, other in ipairs(items) do
    has_twin = has_twin or about(other).mu == own.mu and not about(other).evolved
  end
  return item.label or joined(#distinct(items, "name") > 1 and own.name,
    own.mu and report.energy(own.mu), own.evolved and has_twin and "evolved")
end

---@param items Item[]
---@return string? name of the variable, if they share it
local function shared_name(items)
  local names = distinct(items, "name")
  return #names == 1 and names[1] or nil
end

---@param item Item
---@param curve PlotCurve
---@return PlotCurve curve with no band, unless the item has one to show
local function banded_as(item, curve)
  if item.band == false or set.class.is(item.source) then curve.low, curve.high = nil, nil end
  return curve
end

---@param items Item[]
---@return boolean
local function span_decades(items)
  local all = {}
  for _, item in ipairs(items) do
    for _, parton in ipairs(item.partons or DEFAULT_PARTONS) do
      all[#all + 1] = { source = item.source, parton = parton }
    end
  end
  return density.span_decades(all)
end

---Evolution blurs a count a little, so any set of an observable speaks for the others.
---@param items Item[]
---@return table<string, "whole"> merges by the name of the variable
local function counts_among(items)
  local merges = {}
  for _, item in ipairs(items) do
    if density.is_count(item.source) then merges[about(item).name] = "whole" end
  end
  return merges
end

---Colour tells the parton and the scale; curves that would look the same get other dashes.
---@param items Item[]
---@param frame table the panel's options
---@return Panel
local function distributions(items, frame)
  local logx = frame.logx or frame.logx == nil and not frame.xrange and span_decades(items)
  local scales, drawn, uses, merges = distinct(items, "mu"), {}, {}, counts_among(items)
  for _, item in ipairs(items) do
    local own, chosen = about(item), item.partons or DEFAULT_PARTONS
    local share = (arrays.first_at_least(scales, own.mu) - 1) / math.max(1, #scales - 1)
    for _, parton in ipairs(chosen) do
      local name, family = style.parton(parton, own.nf)
      local curve = density.curve(item.source, parton, item.merge or merges[own.name], logx)
      curve.colour = item.colour or style.shade(family, share)
      curve.label = (#chosen == 1 or item.label == "") and item.label
        or joined(name, description(item, items))
      uses[curve.colour] = (uses[curve.colour] or 0) + 1
      curve.line = item.line or style.line(uses[curve.colour])
      drawn[#drawn + 1] = banded_as(item, curve)
    end
  end
  return { curves = drawn, xlabel = shared_name(items) or "x", logx = logx,
    ylabel = logx and "probability density in ln x" or "probability density" }
end

---@param item Item with `to`
---@param highest integer order
---@return number[] scales
---@return fun(parton: any, order: integer): number[], number[]?, number[]? moments at each scale
local function evolved_track(item, highest)
  local own = about(item)
  local scales = arrays.map(arrays.spaced(0, 1, MOMENT_STEPS),
    function(share) return own.mu * (item.to / own.mu) ^ share end)
  local tracks = arrays.map(members_of(item), function(member)
    return member.observable:evolve_moments { set = member, to = scales, order = highest }
  end)
  return scales, function(parton, order)
    return envelope.spread(arrays.map(tracks, function(track)
      return arrays.map(track, function(moments) return moments[parton][order] end)
    end))
  end
end

---@param group Item[]
---@return number[] scales
---@return fun(parton: any, order: integer): number[], number[], number[] moments at each scale
local function given_track(group)
  table.sort(group, function(a, b) return a.source.mu < b.source.mu end)
  return arrays.map(group, function(item) return item.source.mu end), function(parton, order)
    local average, low, high = {}, {}, {}
    for i, item in ipairs(group) do
      average[i], low[i], high[i] = envelope.spread(arrays.map(members_of(item),
        function(member) return member:moment(parton, order) end))
    end
    return average, low, high
  end
end

---Sets of one observable and label make one curve, as long as their scales differ.
---@param items Item[]
---@return Item[][]
local function moment_groups(items)
  local groups, latest, taken = {}, {}, {}
  for _, item in ipairs(items) do
    local key = joined(about(item).name, item.label)
    if item.to or not latest[key] or taken[latest[key]][item.source.mu] then
      groups[#groups + 1] = {}
      taken[groups[#groups]] = {}
      if not item.to then latest[key] = groups[#groups] end
    end
    local group = item.to and groups[#groups] or latest[key]
    group[#group + 1], taken[group][item.source.mu] = item, true
  end
  return groups
end

---@param order integer
---@return string such as "⟨x²⟩"
local function moment_name(order)
  local raised = { [0] = "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" }
  local power = tostring(order):gsub("%d", function(digit) return raised[tonumber(digit)] end)
  return "⟨x" .. (order > 1 and power or "") .. "⟩"
end

---@param items Item[]
---@param orders integer[]
---@return Panel
local function moments(items, orders)
  local drawn, groups, name = {}, moment_groups(items), shared_name(items)
  for index, group in ipairs(groups) do
    local item, scales, read = group[1], given_track(group)
    if item.to then scales, read = evolved_track(item, math.max(table.unpack(orders))) end
    for _, parton in ipairs(item.partons or DEFAULT_PARTONS) do
      local parton_name, family = style.parton(parton, about(item).nf)
      for k, order in ipairs(orders) do
        local curve = { x = scales, marker = not item.to and k or nil,
          colour = item.colour or style.shade(family, (index - 1) / math.max(1, #groups - 1)),
          line = item.line or #scales == 1 and "points" or style.line(k),
          label = item.label ~= "" and joined(parton_name .. " " .. moment_name(order),
            item.label or not name and about(item).name) or nil }
        curve.y, curve.low, curve.high = read(parton, order)
        drawn[#drawn + 1] = banded_as(item, curve)
      end
    end
  end
  return { curves = drawn, logx = true, xlabel = "μ [GeV]",
    ylabel = (#orders > 1 and "moments" or "moment") .. (name and " of " .. name or "") }
end

---@param share number from 0 to 1
---@return string text with a decimal point in any locale
local function three_decimals(share)
  local thousandths = math.floor(1000 * share + 0.5)
  return ("%d.%03d"):format(thousandths // 1000, thousandths % 1000)
end

---@param values number[]
---@return number[] some of them, with the first and the last
local function thinned(values)
  return arrays.map(arrays.spaced(1, #values, MAX_ROC_POINTS - 1),
    function(index) return values[math.floor(index)] end)
end

---@param items Item[]
---@return Panel
local function roc_curves(items)
  local drawn = arrays.map(items, function(item, i)
    local curve = { colour = item.colour or style.colour(i), line = item.line or style.line(i),
      label = joined(description(item, items), "AUC " .. three_decimals(item.source.auc)) }
    curve.x, curve.y, curve.low, curve.high = item.source:curve()
    if #curve.x > MAX_ROC_POINTS then curve.x, curve.y = thinned(curve.x), thinned(curve.y) end
    return banded_as(item, curve)
  end)
  local diagonal = arrays.spaced(0, 1, 100)
  table.insert(drawn, 1,
    { x = diagonal, y = diagonal, colour = style.named.grey, line = "dashed", guide = true })
  local chosen = about(items[1]).chosen
  return { curves = drawn, title = shared_name(items), unit_square = true,
    xlabel = style.parton(chosen.signal, 6) .. " efficiency",
    ylabel = style.parton(chosen.background, 6) .. " mistag rate" }
end

---@param item Item
---@param index integer
---@return PlotCurve
local function numbers(item, index)
  if not (item.x and item.y) or (item.low == nil) ~= (item.high == nil) then
    report.fail("gff.plot: a curve needs x and y, and a band both low and high")
  end
  for _, name in ipairs { "y", "low", "high" } do
    if item[name] and #item[name] ~= #item.x then
      report.fail("gff.plot: a curve has %d x but %d %s", #item.x, #item[name], name)
    end
  end
  return { x = item.x, y = item.y, low = item.low, high = item.high, label = item.label,
    colour = item.colour or style.colour(index),
    line = item.line or #item.x == 1 and "points" or "solid" }
end

---@param items Item[]
---@param frame table the panel's options
---@return Panel
function curves.panel(items, frame)
  local of, orders = { set = {}, roc = {}, numbers = {} }, frame.moments
  for _, item in ipairs(items) do
    table.insert(of[item.kind], item)
    if item.to and not orders then report.fail("gff.plot: to serves moments = {1, ...}") end
  end
  if #of.roc > 0 and (#of.set > 0 or orders) then
    report.fail("gff.plot: ROC curves cannot share a frame with sets or moments; use panels")
  end
  local panel = #of.roc > 0 and roc_curves(of.roc)
    or #of.set > 0 and (orders and moments(of.set, orders) or distributions(of.set, frame))
    or { curves = {}, xlabel = "x", ylabel = "y" }
  for i, item in ipairs(of.numbers) do table.insert(panel.curves, numbers(item, i)) end
  return panel
end

return curves

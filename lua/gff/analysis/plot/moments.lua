-- The curves of moments against the scale.
local arrays = require "gff.base.arrays"
local envelope = require "gff.analysis.envelope"
local Set = require("gff.set.set").class
local statistics = require "gff.set.statistics"
local style = require "gff.analysis.plot.style"
local traits = require "gff.analysis.plot.traits"

local moments = {}

local STEPS = 30 -- of a curve that follows the moment equations: enough to look smooth

---@param item Item with `to`
---@param highest integer order
---@return number[] scales
---@return fun(parton: any, order: integer): number[], number[]?, number[]? moments at each scale
local function evolved_track(item, highest)
  local own = traits.about(item)
  local scales = arrays.map(arrays.spaced(0, 1, STEPS),
    function(share) return own.mu * (item.to / own.mu) ^ share end)
  local tracks = arrays.map(envelope.sets_of(item.source), function(member)
    return member.observable:evolve_moments { set = member, to = scales, order = highest,
      theory = item.theory, scale_factor = item.scale_factor }
  end)
  return scales, function(parton, order)
    return envelope.spread(arrays.map(tracks, function(track)
      return arrays.map(track, function(result) return result[parton][order] end)
    end), envelope.centre_of(item.source))
  end
end

---@param source table a set or an envelope
---@param parton any
---@param order integer
---@return number moment
---@return number low of an envelope's range, or of a lone set's statistical error
---@return number high
local function moment_with_range(source, parton, order)
  local sets = envelope.sets_of(source)
  if sets[2] then return source:moment(parton, order) end
  local moment = sets[1]:moment(parton, order)
  local size = statistics.has_errors(Set.state(sets[1])) and sets[1]:moment_error(parton, order)
    or 0
  return moment, moment - size, moment + size
end

---@param group Item[]
---@return number[] scales
---@return fun(parton: any, order: integer): number[], number[], number[] moments at each scale
local function given_track(group)
  table.sort(group, function(a, b) return a.source.mu < b.source.mu end)
  return arrays.map(group, function(item) return item.source.mu end), function(parton, order)
    local average, low, high = {}, {}, {}
    for i, item in ipairs(group) do
      average[i], low[i], high[i] = moment_with_range(item.source, parton, order)
    end
    return average, low, high
  end
end

---Sets of one observable, theory and label make one curve, as long as their scales differ.
---@param items Item[]
---@return Item[][]
local function moment_groups(items)
  local groups, latest, taken = {}, {}, {}
  for _, item in ipairs(items) do
    -- A set that was not evolved starts the curve of the only order that there is.
    local orders, own = traits.distinct(items, "theory"), traits.about(item)
    local key = traits.joined(own.name, item.label, orders[2] and own.theory,
      (own.scale_factor or 1) ~= 1 and tostring(own.scale_factor))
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
function moments.panel(items, orders)
  local drawn, groups, name = {}, moment_groups(items), traits.shared_name(items)
  for index, group in ipairs(groups) do
    local item, scales, read = group[1], given_track(group)
    if item.to then scales, read = evolved_track(item, math.max(table.unpack(orders))) end
    for _, parton in ipairs(traits.partons(item)) do
      local parton_name, family = style.parton(parton, traits.about(item).nf)
      for k, order in ipairs(orders) do
        local curve = { x = scales, marker = not item.to and k or nil,
          colour = item.colour or style.shade(family, (index - 1) / math.max(1, #groups - 1)),
          line = item.line or #scales == 1 and "points" or style.line(k),
          label = item.label ~= "" and traits.joined(parton_name .. " " .. moment_name(order),
            item.label or traits.joined(not name and traits.about(item).name,
              traits.theory(group[#group], items))) or nil }
        curve.y, curve.low, curve.high = read(parton, order)
        curve.series = parton_name .. order
        if item.band == false or arrays.equal(curve.low, curve.high) then
          curve.low, curve.high = nil, nil
        end
        drawn[#drawn + 1] = curve
      end
    end
  end
  return { curves = drawn, logx = true, xlabel = "μ [GeV]",
    ylabel = (#orders > 1 and "moments" or "moment") .. (name and " of " .. name or "") }
end

return moments

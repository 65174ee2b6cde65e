-- The curves of moments against the scale.
local arrays = require "gff.arrays"
local envelope = require "gff.envelope"
local style = require "gff.plot.style"
local traits = require "gff.plot.traits"

local moments = {}

local STEPS = 30 -- of a curve that follows the moment equations

---@param item Item with `to`
---@param highest integer order
---@return number[] scales
---@return fun(parton: any, order: integer): number[], number[]?, number[]? moments at each scale
local function evolved_track(item, highest)
  local own = traits.about(item)
  local scales = arrays.map(arrays.spaced(0, 1, STEPS),
    function(share) return own.mu * (item.to / own.mu) ^ share end)
  local tracks = arrays.map(envelope.sets_of(item.source), function(member)
    return member.observable:evolve_moments { set = member, to = scales, order = highest }
  end)
  return scales, function(parton, order)
    return envelope.spread(arrays.map(tracks, function(track)
      return arrays.map(track, function(result) return result[parton][order] end)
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
      average[i], low[i], high[i] = envelope.spread(arrays.map(envelope.sets_of(item.source),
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
    local key = traits.joined(traits.about(item).name, item.label)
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
            item.label or not name and traits.about(item).name) or nil }
        curve.y, curve.low, curve.high = read(parton, order)
        drawn[#drawn + 1] = traits.banded_as(item, curve)
      end
    end
  end
  return { curves = drawn, logx = true, xlabel = "μ [GeV]",
    ylabel = (#orders > 1 and "moments" or "moment") .. (name and " of " .. name or "") }
end

return moments

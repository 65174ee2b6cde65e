-- Per-jet values of the signal and the background, and their groups for a ROC curve.
local arrays = require "gff.arrays"
local labels = require "gff.jets.labels"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"

local samples = {}

---@alias RocSample {values: number[], weights: number[]}

local read_weights = options.define("gff.roc", { g = options.numbers, quark = options.numbers })
local read_values = options.define("gff.roc",
  { g = options.numbers, quark = options.numbers, weights = read_weights }, { "g", "quark" })

---@param sample RocSample
---@param name any the parton, for messages
---@return RocSample
local function checked(sample, name)
  if #sample.values == 0 then
    report.fail("gff.roc: there are no jets of parton %s", report.show(name))
  elseif #sample.weights ~= #sample.values then
    report.fail("gff.roc: %s has %d values but %d weights", name, #sample.values, #sample.weights)
  elseif arrays.sum(sample.weights) <= 0 then
    report.fail("gff.roc: the weights of parton %s sum to %s, and must be positive in all",
      report.show(name), report.number(arrays.sum(sample.weights)))
  end
  return sample
end

---@param given table {quark = values, g = values, weights = {quark = ..., g = ...}}
---@return RocSample signal
---@return RocSample background
function samples.given(given)
  local lists = read_values(given)
  local function sample(name)
    local weights = (lists.weights or {})[name] or arrays.filled(#lists[name], 1.0)
    return checked({ values = lists[name], weights = weights }, name)
  end
  return sample "quark", sample "g"
end

---@param parton any a parton or the singlet
---@return table<integer, boolean> ids the labels of its jets
local function labels_of(parton)
  local ids = {}
  for _, term in ipairs(partons.combination(parton, 6)) do ids[partons.id_of[term.name]] = true end
  ids[labels.any_quark] = parton == "singlet" or parton == "quark"
  return ids
end

---@param observable table
---@param jets table
---@param signal any a parton or the singlet
---@param background any
---@return RocSample signal
---@return RocSample background
function samples.measured(observable, jets, signal, background)
  local both = { { values = {}, weights = {} }, { values = {}, weights = {} } }
  local wanted = { labels_of(signal), labels_of(background) }
  require("gff.measure").each_batch({ observable }, jets, function(batch)
    for k, sample in ipairs(both) do
      for i, value in ipairs(batch.values[1]) do
        if wanted[k][batch.partons[i]] then
          table.insert(sample.values, value)
          table.insert(sample.weights, batch.weights[i])
        end
      end
    end
  end)
  return checked(both[1], signal), checked(both[2], background)
end

---@param signal RocSample
---@param background RocSample
---@param bins integer? how many groups of about equal count; without it, one for each value
---@return table<number, integer> group_of each value
---@return integer count
local function number_groups(signal, background, bins)
  local sorted = arrays.slice(signal.values)
  table.move(background.values, 1, #background.values, #sorted + 1, sorted)
  table.sort(sorted)
  local group_of, count, next_start = {}, 0, 1
  for i, value in ipairs(sorted) do
    if not group_of[value] and i >= next_start then
      count, next_start = count + 1, i + (bins and #sorted / bins or 1)
    end
    group_of[value] = count
  end
  return group_of, count
end

---@param signal RocSample
---@param background RocSample
---@param bins integer?
---@return Groups
function samples.groups(signal, background, bins)
  local group_of, count = number_groups(signal, background, bins)
  local groups = {}
  for name, sample in pairs { signal = signal, background = background } do
    local sums, squares = arrays.filled(count, 0.0), arrays.filled(count, 0.0)
    for i, value in ipairs(sample.values) do
      local group, weight = group_of[value], sample.weights[i]
      sums[group], squares[group] = sums[group] + weight, squares[group] + weight ^ 2
    end
    groups[name], groups[name .. "_squares"] = sums, squares
  end
  return groups
end

return samples

-- The ROC curve of one source, jets or a set, by a cut or by the likelihood ratio. A ratio that is
-- estimated from jets is cross-validated, so that their noise does not flatter it.
local arrays = require "gff.base.arrays"
local core = require "gff.core.roc"
local report = require "gff.base.report"
local samples = require "gff.analysis.roc.samples"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"

local curves = {}

---@class RocCurve
---@field folds userdata[] curves of src/bind/roc.c to average: one, unless it is cross-validated
---@field side ("below"|"above")? where a cut keeps the signal
---@field order_variance number? what a noisy order of the groups adds to the variance of the AUC
---@field find_variance (fun(efficiency: number?): number)? the rest of it, or the mistag rate's

-- A set's own bins are kept where they beat merged ones by this many standard errors, which
-- chance seldom does.
local CLEARLY_BETTER = 3

---@param curve RocCurve
---@param read fun(fold: userdata): number
---@return number
function curves.average(curve, read)
  return arrays.sum(arrays.map(curve.folds, read)) / #curve.folds
end

---@param curve RocCurve
---@return number
function curves.auc(curve)
  return curves.average(curve, function(fold) return fold:auc() end)
end

---@param groups userdata
---@param side ("below"|"above")? the better one by default
---@return RocCurve
function curves.by_cut(groups, side)
  local curve = groups:curve(side or "below")
  if not side and curve:auc() < 0.5 then return curves.by_cut(groups, "above") end
  return { folds = { curve }, side = side or "below" }
end

---@param groups userdata
---@param source userdata|userdata[]|nil their sample, or replicas; otherwise their variances serve
---@return RocCurve? curve nil where even two folds cannot be filled
local function cross_validated(groups, source)
  local most = math.min(core.most_folds, type(source) == "table" and #source or math.huge)
  for count = most, 2, -1 do
    local folds, order_variance = groups:cross_validate(count, source)
    if folds then return { folds = folds, order_variance = order_variance } end
  end
end

---@param groups userdata
---@return RocCurve
local function unvalidated(groups)
  report.warn "gff.roc: too few jets to cross-validate the likelihood ratio; noise raises its AUC"
  return { folds = { groups:curve "likelihood" } }
end

---The cube root balances the noise of a histogram against its coarseness.
---@param groups userdata
---@return integer
local function usual_bins(groups)
  return math.ceil(math.min(groups:jets(), 1e18) ^ (1 / 3))
end

---@param sample userdata
---@param groups userdata
---@param chosen table the options of gff.roc, and perhaps a `side`
---@return RocCurve
function curves.of_jets(sample, groups, chosen)
  local bins = chosen.bins or chosen.by == "likelihood" and usual_bins(groups)
  if bins then groups = groups:merged(bins) end
  local curve = chosen.by == "cut" and curves.by_cut(groups, chosen.side)
    or cross_validated(groups, sample) or unvalidated(groups)
  curve.find_variance = function(efficiency)
    return curves.average(curve, function(fold) return fold:variance(groups, efficiency) end)
  end
  return curve
end

---@param source table a set
---@param role any
---@param with_errors boolean?
---@return number[] probabilities by slot, averaged over the role's members
---@return number[]? errors by bin, taking the members' jets to differ
local function distribution_of(source, role, with_errors)
  local members, slots, errors = samples.members_of(role), {}, {}
  for _, member in ipairs(members) do
    for i, probability in ipairs(set.slots(set.class.state(source), member)) do
      slots[i] = (slots[i] or 0) + probability / #members
    end
    for i, error in ipairs(with_errors and source:errors(member) or {}) do
      errors[i] = math.sqrt((errors[i] or 0) ^ 2 + (error / #members) ^ 2)
    end
  end
  return slots, with_errors and errors or nil
end

---@param source table a set
---@param roles Roles
---@param with_errors boolean?
---@return userdata groups
local function groups_of(source, roles, with_errors)
  local signal, signal_errors = distribution_of(source, roles.signal, with_errors)
  local background, background_errors = distribution_of(source, roles.background, with_errors)
  return core.bins(signal, background, signal_errors, background_errors)
end
curves.groups_of = groups_of

---Every replica accepts the bins in the set's own order, or the spread would fold over at a half.
---@param source table a set
---@param central userdata a curve
---@param roles Roles
---@param efficiency number? for the variance of the mistag rate there, and not of the AUC
---@return number
local function replica_variance(source, central, roles, efficiency)
  local scores = arrays.map(source:replicas(), function(replica)
    local curve = groups_of(replica, roles):curve(central)
    return efficiency and curve:mistag(efficiency) or curve:auc()
  end)
  local mean = arrays.sum(scores) / #scores
  return arrays.sum(arrays.map(scores, function(one) return (one - mean) ^ 2 end)) / (#scores - 1)
end

---Evolution ties the noise of neighbouring bins together, which only replicas show.
---@param source table a set with errors
---@param roles Roles
---@return RocCurve
local function set_cross_validated(source, roles)
  local fine = groups_of(source, roles, true)
  local bins, replicas = usual_bins(fine), set.class.state(source).replicas
  replicas = replicas and arrays.map(
    source:replicas { count = math.min(#replicas, core.most_folds) },
    function(replica) return groups_of(replica, roles) end)
  local own = cross_validated(fine, replicas)
  local merged = cross_validated(fine:merged(bins),
    replicas and arrays.map(replicas, function(replica) return replica:merged(bins, fine) end))
  if not (own and merged) then return own or merged or unvalidated(fine) end
  local error = math.sqrt(own.folds[1]:variance(fine) + own.order_variance)
  return curves.auc(own) > curves.auc(merged) + CLEARLY_BETTER * error and own or merged
end

---@param source table a set
---@param chosen table the options of gff.roc, and perhaps a `side`
---@return RocCurve
function curves.of_set(source, chosen)
  local state, groups = set.class.state(source), groups_of(source, chosen)
  local curve = chosen.by == "cut" and curves.by_cut(groups, chosen.side)
    or { folds = { groups:curve "likelihood" } }
  if not statistics.has_errors(state) then return curve end
  local central = curve.folds[1]
  -- Partons that share their jets have the same noise, and exactly a half.
  if chosen.by == "likelihood" and central:auc() ~= 0.5 then
    curve = set_cross_validated(source, chosen)
  end
  curve.find_variance = function(at) return replica_variance(source, central, chosen, at) end
  return curve
end

return curves

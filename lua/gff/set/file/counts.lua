-- The tallies of a saved set. Its columns are made from them again, and must be those of its table.
local arrays = require "gff.base.arrays"
local fields = require "gff.set.file.fields"
local format = require "gff.set.file.format"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local tally = require "gff.set.extract.tally"

local counts = {}

local read_count = options.integer(0, 1 << 53)
local SMALL_PROBABILITY = 1e-3 -- below which a table is held to 1e-8, and not to six digits
local TINY = 2 ^ -300 -- a product of three such numbers does not underflow
local IN_FORMAT_1 = { sumw = true, sumw2 = true, sumwx = true }

---Format 1 has no atoms, but a bin whose mean is its own edge holds nothing else.
---@param sums Tally is given `values`
---@param edges number[]
---@return boolean found
function counts.add_values(sums, edges)
  local values = {}
  for slot = 2, #edges do
    local w, ww = sums.sumw[slot], sums.sumw2[slot]
    for side = slot - 1, slot == #edges and slot or slot - 1 do
      local x = edges[side]
      if w > 0 and ww > 0 and math.abs(sums.sumwx[slot] - w * x) <= 1e-12 * math.abs(w * x) then
        values[#values + 1] = { x, math.ceil(w * w / ww), w, ww }
      end
    end
  end
  sums.values = values
  return #values > 0
end

---Each jet's d is at most the width of its bin, and the mean of d^2 is at least the mean d squared.
---@param sums Tally
---@param edges number[]
---@return boolean
local function distances_fit(sums, edges)
  for slot, squares in ipairs(sums.sumw2d2 or {}) do
    local low, high, ww = edges[slot - 1] or -math.huge, edges[slot] or math.huge, sums.sumw2[slot]
    local slack = format.tolerance * math.abs(edges[math.min(slot, #edges)]) + TINY
    local root = math.sqrt(squares / ww)
    if ww > TINY and not (root <= (high - low + slack) * (1 + format.tolerance)
      and math.abs(sums.sumw2d[slot]) <= ww * (root * (1 + format.tolerance) + slack)) then
      return false
    end
  end
  return true
end

---@param sums Tally
---@param edges number[]
---@return string? fault
local function fault_of(sums, edges)
  local least_jets, previous, slots = 0, -math.huge, #edges + 1
  for slot, square in ipairs(sums.sumw2) do
    if square < 0 then return "sumw2 is negative" end
    least_jets = least_jets + (square > 0 and sums.sumw[slot] ^ 2 / square or 0) -- Cauchy-Schwarz
  end
  if least_jets > sums.jets * (1 + format.tolerance) then
    return ("sumw and sumw2 cannot come from %d jets"):format(sums.jets)
  end
  if not distances_fit(sums, edges) then return "sumw2d and sumw2d2 do not fit their bins" end
  for _, row in ipairs(sums.values or {}) do
    if row[1] <= previous or row[4] < 0 then return "values are out of order" end
    previous = row[1]
  end
  local paired = 0
  for _, row in ipairs(sums.pairs or {}) do
    for side = 1, 2 do
      if row[side] % 1 ~= 0 or row[side] < 1 or row[side] > slots then
        return "pairs name no bin"
      end
    end
    paired = paired + row[3]
  end
  if not sums.pairs ~= not sums.apart or sums.pairs and math.abs(paired - arrays.sum(sums.sumw))
    > format.tolerance * math.sqrt(sums.jets * arrays.sum(sums.sumw2)) then
    return "pairs and sumw disagree"
  end
end

---@param file SetText
---@param label string
---@param edges number[]
---@return Tally
local function read_tally(file, label, edges)
  local key = label .. " "
  local sums = { jets = fields.number(file, key .. "jets", read_count),
    unit = fields.number(file, key .. "unit", options.positive, true),
    apart = fields.number(file, key .. "apart", read_count, true) }
  for _, name in ipairs(arrays.keys(tally.sums)) do
    local optional = not (IN_FORMAT_1[name] or file.fields[key .. "sumwd2"])
    sums[name] = fields.array(file, key .. name, #edges + 1, optional)
  end
  for name, powers in pairs(tally.rows) do sums[name] = fields.rows(file, key .. name, #powers) end
  local fault = fault_of(sums, edges)
  if fault then fields.damaged(file, nil, "in the counts of '%s', %s", label, fault) end
  return sums
end

---@param file SetText
---@param edges number[]
---@return table<string, Tally>?
function counts.read(file, edges)
  local counted, tallies = fields.text(file, "counted", true), {}
  for label in (counted ~= "none" and counted or ""):gmatch "%S+" do
    if label ~= "quark" and not partons.id_of[label] then
      fields.fail(file, file.fields.counted.line, "unknown parton %s", report.show(label))
    end
    tallies[label] = tallies[label] or read_tally(file, label, edges)
  end
  return counted and tallies
end

---@param file SetText
---@param edges number[]
---@param field string of a column
---@param slot integer
---@param value number that the counts give
---@return number value that the table should hold
---@return number size to measure a difference by
local function expected(file, edges, field, slot, value)
  local low, high = edges[slot - 1], edges[slot]
  local size = math.max(math.abs(low or 0), math.abs(high or 0))
  if field == "means" and file.version == 1 then -- which kept every mean within its slot
    value = math.max(low or -math.huge, math.min(high or math.huge, value))
  end
  local floor = field == "means" and size or field == "spreads" and size ^ 2 or SMALL_PROBABILITY
  return value, math.abs(value) + floor
end

---@param file SetText
---@param state SetState whose columns come from its tallies
---@param by_heading table<string, number[]>
function counts.require_agreement(file, state, by_heading)
  for _, name in ipairs(partons.all(state.nf)) do
    local column = rawget(state.columns, name)
    if not (column or state.shard) then
      fields.damaged(file, nil, "its counts hold no jets for '%s'", name)
    elseif column and not by_heading[name] then
      fields.fail(file, nil, "there is no column for '%s'", name)
    end
    local is_filled = state.filled and column == state.columns[state.filled[1]]
    for _, part in ipairs(column and format.parts or {}) do
      -- The singlet of format 1 was made from means that had been kept within their bins.
      local differs = is_filled and file.version == 1 and part.field == "means"
      local written = not differs and by_heading[name .. part.suffix]
      for slot, value in ipairs(written and column[part.field] or {}) do
        local right, size = expected(file, state.edges, part.field, slot, value)
        -- Where the weights of a slot cancel, rounding decides its mean.
        local matters = part.field == "probabilities" or math.abs(column.probabilities[slot]) > 1e-9
        local agrees = math.abs(written[slot] - right) <= format.tolerance * size
        if matters and not agrees then
          fields.damaged(file, file.row_lines[slot - 1], "the table and the sums of weights "
            .. "disagree: %s of %s is %s, and they give %s", name .. part.suffix,
            format.slot_name(state.edges, slot), report.number(written[slot]), report.number(right))
        end
      end
    end
  end
end

return counts

-- A second solver for xhat = max(z x1, (1 - z) x2) on [0, 1]. The cumulative distribution of a
-- maximum is a product, C_hard(u / (1 - s)) C_soft(u / s), so it needs no table.
local interpolated = require("spec.support.shapes").interpolated

local CF, CA, TF, NF = 4 / 3, 3, 1 / 2, 5
local POINTS, NODES, STEPS = 200, 100, 8

-- Between the values at u = 0, 1 / POINTS, ... 1; `at` counts in those steps.
local function value(c, at)
  return at >= POINTS and 1 or interpolated(c, at, 0, POINTS)
end

local function slopes(now)
  local g, q, slope = now.g, now.quark, { g = {}, quark = {} }
  for i = 0, POINTS do
    local of_g, of_q = 0, 0
    for node = 1, NODES do
      local t = (node - 0.5) / NODES
      local s, ds = t * t / 2, t / NODES
      local h = 1 - s
      local hard_g, hard_q = value(g, i / h), value(q, i / h)
      local soft_g, soft_q = value(g, i / s), value(q, i / s)
      of_q = of_q + ds * CF * ((1 + h * h) / s * (hard_q * soft_g - q[i])
        + (1 + s * s) / h * (hard_g * soft_q - q[i]))
      of_g = of_g + ds * (2 * CA * (h / s + s / h + s * h) * (hard_g * soft_g - g[i])
        + 2 * NF * TF * (s * s + h * h) * (hard_q * soft_q - g[i]))
    end
    slope.g[i], slope.quark[i] = of_g, of_q
  end
  return slope
end

local function moved(from, slope, step)
  local to = { g = {}, quark = {} }
  for name, c in pairs(to) do
    for i = 0, POINTS do c[i] = from[name][i] + step * slope[name][i] end
  end
  return to
end

-- From cumulative distributions {g, quark} to the probabilities of 100 equal bins after `tau`.
return function(cumulatives, tau)
  local now, step = { g = {}, quark = {} }, tau / STEPS
  for name, c in pairs(now) do
    for i = 0, POINTS do c[i] = cumulatives[name](i / POINTS) end
  end
  for _ = 1, STEPS do
    local a = slopes(now)
    local b = slopes(moved(now, a, step / 2))
    local c = slopes(moved(now, b, step / 2))
    local d = slopes(moved(now, c, step))
    now = moved(moved(moved(moved(now, a, step / 6), b, step / 3), c, step / 3), d, step / 6)
  end
  local binned = { g = {}, quark = {} }
  for name, c in pairs(now) do
    for bin = 1, 100 do binned[name][bin] = c[2 * bin] - c[2 * bin - 2] end
  end
  return binned
end

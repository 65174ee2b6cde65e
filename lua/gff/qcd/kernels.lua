-- The moments of the splitting functions in closed form (eq. (E.6)), and the matrix
-- that evolves the means of a weighted energy fraction (eq. (4.15)).
local harmonic = require("gff.core.moments").harmonic
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"

local CF, CA, TF = 4 / 3, 3, 1 / 2 -- the colour factors of SU(3)

local read_options = options.define("gff.kernels", {
  -- Within these limits the products of four factors below stay finite.
  kappa = options.such_that("a number from 1e-50 to 1e50",
    function(value) return type(value) == "number" and value >= 1e-50 and value <= 1e50 end),
  nf = partons.read_nf,
}, { "kappa" })

---@param matrix number[][] two by two, with positive numbers off the diagonal
---@return number[] eigenvalues the larger first
local function eigenvalues(matrix)
  local a, b, c, d = matrix[1][1], matrix[1][2], matrix[2][1], matrix[2][2]
  local middle, half_gap = (a + d) / 2, math.sqrt(((a - d) / 2) ^ 2 + b * c)
  return { middle + half_gap, middle - half_gap }
end

---@param given table|number options, or kappa alone
---@return table
local function kernels(given)
  local chosen = read_options(type(given) == "number" and { kappa = given } or given)
  local n, nf = chosen.kappa + 0.0, chosen.nf or partons.default_nf
  local poles = 2 * (n ^ 2 + 3 * n + 3) / (n * (n + 1) * (n + 2) * (n + 3))
  local result = {
    q_to_qg = CF * (3 / 2 + 1 / (n + 1) + 1 / (n + 2) - 2 * harmonic(n + 2)),
    q_to_gq = CF * (n ^ 2 + 3 * n + 4) / (n * (n + 1) * (n + 2)),
    g_to_qq = TF * (n ^ 2 + 3 * n + 4) / ((n + 1) * (n + 2) * (n + 3)),
    g_to_gg = 2 * CA * (11 / 12 + poles - harmonic(n + 1)) - 2 / 3 * TF * nf,
  }
  result.matrix = {
    { result.q_to_qg, result.q_to_gq },
    { 2 * nf * result.g_to_qq, result.g_to_gg },
  }
  result.eigenvalues = eigenvalues(result.matrix)
  return result
end

return { kernels = kernels }

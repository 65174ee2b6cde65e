-- A counterexample to a requirement on xhat, and its wording.
local arrays = require "gff.base.arrays"
local report = require "gff.base.report"

local problems = {}

---@class Problem
---@field requirement "finite"|"symmetry"|"ir_safety"|"limits"|"associativity"
---@field z number
---@field x1 number
---@field x2 number
---@field message string

local PROBLEM = { __tostring = function(problem) return problem.message end }

-- Enough to show any difference that a test minds, and to tell the hardest z from 1.
local X_DIGITS, Z_DIGITS = 9, 15

---@param requirement string
---@param point number[] z, x1, x2
---@param format string
---@param ... string|number
---@return Problem
function problems.new(requirement, point, format, ...)
  local words = arrays.map({ ... }, function(word)
    return type(word) == "number" and report.number(word, X_DIGITS) or word
  end)
  return setmetatable({ requirement = requirement, z = point[1], x1 = point[2], x2 = point[3],
    message = format:format(table.unpack(words)) }, PROBLEM)
end

---@param point number[]
---@return string
function problems.at(point)
  return ("z = %s, x1 = %s, x2 = %s"):format(report.number(point[1], Z_DIGITS),
    report.number(point[2], X_DIGITS), report.number(point[3], X_DIGITS))
end

---@param recursion userdata
---@param z number
---@param x1 number
---@param x2 number
---@return number value NaN where xhat fails
function problems.value_at(recursion, z, x1, x2)
  return recursion:probe({ z }, { x1 }, { x2 })[1]
end

return problems

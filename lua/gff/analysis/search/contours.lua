-- Contour lines of numbers on a grid, by marching squares.
local arrays = require "gff.base.arrays"

local contours = {}

---@class Crossing where a line meets an edge of the grid
---@field x number
---@field y number
---@field neighbours Crossing[] in the one or two cells beside the edge

---@param scan {x: number[], y: number[], scores: number[][]} a score is NaN where there is none
---@param level number
---@return Crossing[]
local function crossings(scan, level)
  local all, by_edge = {}, {}
  local function crossing(i, j, k, l)
    local from, to, key = scan.scores[i][j], scan.scores[k][l], table.concat({ i, j, k, l }, " ")
    local share = (level - from) / (to - from)
    if share ~= share or (from < level) == (to < level) then return nil end
    if not by_edge[key] then
      by_edge[key] = { x = scan.x[i] + share * (scan.x[k] - scan.x[i]),
        y = scan.y[j] + share * (scan.y[l] - scan.y[j]), neighbours = {} }
      all[#all + 1] = by_edge[key]
    end
    return by_edge[key]
  end
  for i = 1, #scan.x - 1 do
    for j = 1, #scan.y - 1 do
      local met = {}
      for _, edge in ipairs { { i, j, i + 1, j }, { i + 1, j, i + 1, j + 1 },
        { i, j + 1, i + 1, j + 1 }, { i, j, i, j + 1 } } do
        met[#met + 1] = crossing(table.unpack(edge))
      end
      for k = 2, #met, 2 do
        table.insert(met[k - 1].neighbours, met[k])
        table.insert(met[k].neighbours, met[k - 1])
      end
    end
  end
  return all
end

---Follows a line from one crossing, and uses up its links.
---@param start Crossing
---@return {x: number[], y: number[]}
local function follow(start)
  local path = { start }
  while path[#path].neighbours[1] do
    local here = path[#path]
    local there = table.remove(here.neighbours)
    table.remove(there.neighbours, there.neighbours[1] == here and 1 or 2)
    path[#path + 1] = there
  end
  return { x = arrays.map(path, function(point) return point.x end),
    y = arrays.map(path, function(point) return point.y end) }
end

---@param scan {x: number[], y: number[], scores: number[][]}
---@param level number
---@return {x: number[], y: number[]}[] lines the open ones, then the closed ones
function contours.at(scan, level)
  local all, lines = crossings(scan, level), {}
  for links = 1, 2 do
    for _, start in ipairs(all) do
      if #start.neighbours == links then lines[#lines + 1] = follow(start) end
    end
  end
  return lines
end

return contours

-- What obs:evolve_moments gives: a plain table of each parton's moments, which also answers for the
-- singlet and for differences, and prints as a summary.
local arrays = require "gff.base.arrays"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local result = {}

---@param flat number[] the moments of each parton in turn
---@param nf integer
---@param order integer
---@param title string
---@return table<string, number[]>
function result.new(flat, nf, order, title)
  local by_parton, metatable = {}, {}
  for i, name in ipairs(partons.all(nf)) do
    by_parton[name] = arrays.slice(flat, (i - 1) * order + 1, i * order)
  end
  function metatable.__index(self, parton)
    local known, terms = pcall(partons.combination, parton, nf)
    if not known then return nil end
    local sums = arrays.filled(order, 0.0)
    for _, term in ipairs(terms) do
      for n, moment in ipairs(rawget(self, term.name)) do
        sums[n] = sums[n] + term.share * moment
      end
    end
    return sums
  end
  function metatable.__tostring(self)
    return title .. table.concat(arrays.map({ "g", "singlet", table.unpack(partons.quarks(nf)) },
      function(name)
        return ("\n  %-8s"):format(name) .. table.concat(arrays.map(self[name],
          function(moment) return (" %12s"):format(report.number(moment)) end))
      end))
  end
  return setmetatable(by_parton, metatable)
end

return result

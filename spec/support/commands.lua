-- Running commands on a few jets whose values are known.
local assert = require "luassert"
local support = require "spec.support"

local commands = {}

-- Jets of a pi+ and a photon, which take the shares z and 1 - z. Gluons come first.
commands.shares = { 0.5, 0.375, 0.25, 0.5, 0.125, 0.3125, 0.0625, 0.875 }

local function table_of_jets()
  local rows = { "# mu = 100", "jet,parton,px,py,pz,E,pdgid" }
  for i, z in ipairs(commands.shares) do
    local parton, first, second = i <= 4 and 21 or 2, 80 * z, 80 * (1 - z)
    rows[#rows + 1] = ("%d,%d,%s,0,0,%s,211"):format(i, parton, first, first)
    rows[#rows + 1] = ("%d,%d,%s,%s,0,%s,22"):format(i, parton, 0.8 * second, 0.6 * second, second)
  end
  return table.concat(rows, "\n") .. "\n"
end

-- A new folder that holds jets.csv, and a function that runs a shell command there.
function commands.workplace()
  local folder = support.write("jets.csv", table_of_jets()):match "(.*)/"
  return folder, function(command)
    return support.shell("cd " .. support.quote(folder) .. " && " .. command)
  end
end

function commands.succeeds(run)
  assert.equal(0, run.status, run.err)
  return run
end

-- The rows of a command's table, each by the names in its header.
function commands.rows(run)
  local header, rows = nil, {}
  for line in commands.succeeds(run).out:gmatch "[^\n]+" do
    local row, count = {}, 0
    for cell in line:gmatch "[^\t]+" do
      count = count + 1
      row[header and header[count] or count] = tonumber(cell) or cell
    end
    if header then rows[#rows + 1] = row else header = row end
  end
  return rows
end

return commands

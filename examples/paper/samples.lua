-- The jets, as lists by scale. The first sample of a list serves where the paper shows only one.
local samples = {}

-- The paper shows Vincia at R = 0.6.
local MAIN_SHOWER, MAIN_RADIUS = "vincia", 0.6

function samples.quoted(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

local function sample(shower, radius, jets)
  return { name = ("%s R = %g"):format(shower, radius), shower = shower, radius = radius,
    jets = jets:load() }
end

function samples.bundled()
  return {
    [100] = { sample("pythia", 0.6, gff.sample(100)) },
    [4000] = { sample("pythia", 0.6, gff.sample(4000)) },
  }
end

local function main_first(a, b)
  local function rank(one)
    return (one.radius == MAIN_RADIUS and 0 or 2) + (one.shower == MAIN_SHOWER and 0 or 1)
  end
  return rank(a) < rank(b) or rank(a) == rank(b) and a.name < b.name
end

function samples.in_folder(folder)
  local found = { [100] = {}, [4000] = {} }
  local listing <close> = assert(io.popen("ls -- " .. samples.quoted(folder)))
  for name in listing:lines() do
    local shower, mu, radius = name:match "^(.+)_mu(%d+)_R(%d+%.?%d*)%.%a"
    local list = found[tonumber(mu)]
    if list then
      list[#list + 1] = sample(shower, tonumber(radius), gff.jets(folder .. "/" .. name))
    end
  end
  for _, mu in ipairs { 100, 4000 } do
    if #found[mu] == 0 then
      error(("%s has no file with a name like pythia_mu%d_R0.6.csv.zst"):format(folder, mu), 0)
    end
    table.sort(found[mu], main_first)
  end
  return found
end

return samples

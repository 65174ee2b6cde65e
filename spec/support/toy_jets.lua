-- Small jets made to order, and a slow, plain way to measure them. A jet is a list of particles
-- {px, py, pz, E, pdgid}, with `parton` and `weight` if wanted.
local support = require "spec.support"

local toy = {}

function toy.text(jets)
  local lines = { "# mu = 100", "jet,parton,weight,pdgid,px,py,pz,E" }
  for i, jet in ipairs(jets) do
    for _, p in ipairs(jet) do
      lines[#lines + 1] = ("%d,%s,%.17g,%d,%.17g,%.17g,%.17g,%.17g"):format(i, jet.parton or 21,
        jet.weight or 1, p[5] or 211, table.unpack(p, 1, 4))
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

function toy.file(jets)
  return support.write("jets.csv", toy.text(jets))
end

function toy.jets(jets, options)
  return gff.jets(toy.file(jets), options)
end

-- A massless particle, at two small angles from the x axis.
function toy.particle(energy, a, b, pdgid)
  return {
    energy * math.cos(a) * math.cos(b), energy * math.sin(a) * math.cos(b), energy * math.sin(b),
    energy, pdgid,
  }
end

local SPECIES = { 211, -211, 211, 22, 321, 130, -2212 }

function toy.random_jet(particles, parton)
  local jet = { parton = parton }
  for i = 1, particles do
    jet[i] = toy.particle(50 * math.random() ^ 3 + 0.01, math.random() - 0.5, math.random() - 0.5,
      SPECIES[math.random(#SPECIES)])
  end
  return jet
end

-- Gluon jets alternate with those of the `quarks`, as in real files.
function toy.sample(count, quarks)
  quarks = quarks or { 1, -1, 2, -2, 3, -3, 4, -4, 5, -5 }
  local jets = {}
  for i = 1, count do
    jets[i] = i % 2 == 0 and toy.random_jet(math.random(3, 9), 21)
      or toy.random_jet(math.random(1, 5), quarks[i // 2 % #quarks + 1])
  end
  return jets
end

-- A jet of two particles whose charged share of the energy is x.
function toy.with_track_fraction(x, parton, weight)
  return { toy.particle(x, 0, 0, 211), toy.particle(1 - x, 0.1, 0, 22), parton = parton,
    weight = weight }
end

local METRICS = { ee = {}, pp = {} }

function METRICS.ee.hardness(p) return p[4] end

function METRICS.ee.reach(radius) return 1 - math.cos(radius) end

function METRICS.ee.separation(a, b)
  local function dot(u, v) return u[1] * v[1] + u[2] * v[2] + u[3] * v[3] end
  return 1 - dot(a, b) / math.sqrt(dot(a, a) * dot(b, b))
end

function METRICS.pp.hardness(p) return math.sqrt(p[1] ^ 2 + p[2] ^ 2) end

function METRICS.pp.reach(radius) return radius ^ 2 end

function METRICS.pp.separation(a, b)
  local function rapidity(p) return math.log((p[4] + p[3]) / (p[4] - p[3])) / 2 end
  local dphi = (math.atan(a[2], a[1]) - math.atan(b[2], b[1]) + math.pi) % (2 * math.pi) - math.pi
  return (rapidity(a) - rapidity(b)) ^ 2 + dphi ^ 2
end

-- The second is nil where the first is closest to the beam.
local function closest_pair(nodes, p, metric, reach)
  local least, first, second = math.huge, nil, nil
  for i = 1, #nodes do
    local to_beam = math.log(reach) + 2 * p * math.log(metric.hardness(nodes[i]))
    if to_beam < least then least, first, second = to_beam, i, nil end
    for j = i + 1, #nodes do
      local a, b = nodes[i], nodes[j]
      local distance = math.log(metric.separation(a, b))
        + math.min(2 * p * math.log(metric.hardness(a)), 2 * p * math.log(metric.hardness(b)))
      if distance < least then least, first, second = distance, i, j end
    end
  end
  return first, second
end

-- Clusters by trying every pair at every step, and folds `xhat` over weights of 1. Gives the jets,
-- as {px, py, pz, E, x = value}: those that reach the beam, or else the last `how.exclusive`.
function toy.cluster(particles, xhat, how)
  local nodes, at_beam, metric = {}, {}, METRICS[how.metric]
  local reach = how.radius and metric.reach(how.radius) or math.huge
  for i, particle in ipairs(particles) do
    nodes[i] = { x = 1, sum = metric.hardness(particle), table.unpack(particle, 1, 4) }
  end
  while #nodes > (how.exclusive or 0) do
    local i, j = closest_pair(nodes, how.p, metric, reach)
    local a, b = nodes[i], table.remove(nodes, j or i)
    if j then
      nodes[i] = { a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4], sum = a.sum + b.sum,
        x = xhat(a.sum / (a.sum + b.sum), a.x, b.x) }
    else
      table.insert(at_beam, a)
    end
  end
  return how.exclusive and nodes or at_beam
end

function toy.measure(jet, xhat, p, metric)
  return toy.cluster(jet, xhat, { p = p, metric = metric, exclusive = 1 })[1].x
end

return toy

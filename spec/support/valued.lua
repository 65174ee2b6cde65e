-- Jets with chosen values: the charged and the positive share of their energy.
local valued = {}

valued.track = gff.wef { kappa = 1, weight = "charged" }

---A jet of 1 GeV in pi+, pi- and a photon.
function valued.jet(parton, plus, weight, minus)
  local particles = {}
  for i, part in ipairs { { plus, 211 }, { minus or 0, -211 }, { 1 - plus - (minus or 0), 22 } } do
    local e, angle = part[1], 0.1 * i
    if e > 0 then
      table.insert(particles, { e * math.sin(angle), 0, e * math.cos(angle), e, part[2] })
    end
  end
  return { parton = parton, weight = weight, particles = particles }
end

---Gluon jets with these {track fraction, weight}, and one quark jet.
function valued.gluons(list)
  local jets = { valued.jet("quark", 0.5) }
  for i, each in ipairs(list) do jets[i + 1] = valued.jet("g", each[1], each[2]) end
  return gff.jets(jets, { mu = 100 })
end

return valued

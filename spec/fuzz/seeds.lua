-- Writes the fuzzers' seeds. usage: gff spec/fuzz/seeds.lua FOLDER
local arrays = require "gff.base.arrays"
local formats = dofile "spec/support/formats.lua"
local histograms = dofile "spec/support/histograms.lua"

local function texts(by_name)
  return arrays.map(arrays.keys(by_name), function(name) return by_name[name] end)
end

local events = { formats.dijet { 1, 2 }, formats.dijet { -0.5, 3 } }
local particles = { 10, 0.1, 0.2, 211, 0, 0, 0, 0, 5, -1, 7, 22, 2, -1.1, 6.9, -321 }
local x, y = formats.npy("<f4", { 2, 2, 4 }, particles), formats.npy("<i8", { 2 }, { 1, 0 })

local SEEDS = {
  decimal = { "1.5", "-0.00012345678901234567", "9007199254740993", "1.7976931348623157e308" },
  table = {
    formats.table,
    formats.table .. formats.table,
    formats.utf16("\u{feff}" .. formats.table:gsub("\n", "\r\n"), "<"),
    'Title\n# units = MeV\n;"Event";PID;pT [GeV];eta;phi;m;flavour\n0;7;22;1,5;0;3;0;ubar\n',
    "#SUBSTART\n1 2 2 3 211 1\n0 0 1 1 22 0\n#END\n3 4 0 5 -13 1\n#END\n",
    "Run 1 2 3\n jet part_px [MeV] py pz E status\n0 0 3 4 0 5 1\n1 0 0 3 4 5 1\n",
    "0 1.5 2 0 2.5\n0 0 0 0 0\n1 3 4 0 5\n",
  },
  hepmc = {
    formats.hepmc(3, events, { "first", "Weight" }),
    formats.hepmc(2, events, { "first", "Weight" }),
  },
  npz = { formats.zip("X.npy", x, "y.npy", y) },
  npy = { x .. y, formats.npy(">f8", { 2, 2, 4 }, particles, true) .. y },
  formula = { "z^2*x1 + (1 - z)^2*x2", "w = 4*z*(1-z); max(x1, x2) + sqrt(w)/2 - 1e-3*log(z)",
    "z > 0.5 and x1 or -x2 % 3 + floor(abs(x1))" },
  rule = { "charged", "211: 1, -211: -1, else: 0.5", "abs(charged: charge, photon: 2)" },
  yoda = texts(histograms.yoda),
  histogram = texts(histograms.plain),
  hepdata = table.move(texts(histograms.pairs), 1, 4, 5, texts(histograms.hepdata)),
  fractions = { histograms.fractions },
}

for name, seeds in pairs(SEEDS) do
  for i, seed in ipairs(seeds) do
    local file <close> = assert(io.open(("%s/%s/%d"):format(arg[1], name, i), "wb"))
    assert(file:write(seed))
  end
end

-- The paper's data figures, under its own numbers. Each gives a table for gff.plot.
local study = require "study"

local map, main = study.map, study.main
local KAPPAS, WEIGHTS, TREES = { 0.5, 1, 2 }, { "all", "charged", "charge" }, study.trees

local figures = {}

local function figure(name, draw)
  figures[#figures + 1] = { name = name, draw = draw }
end

-- A page with a panel for each row and column.
local function grid(rows, columns, panel)
  local panels = {}
  for _, row in ipairs(rows) do
    for _, column in ipairs(columns) do panels[#panels + 1] = panel(row, column) end
  end
  return { panels = panels, columns = #columns }
end

local function evolution(observable, parton)
  return { study.low(observable), study.evolved(observable),
    { study.high(observable), band = false }, partons = parton }
end

local function moments(observable, partons)
  local signed = partons == "u-d" or nil -- whose own greys would hide the points in the bands
  return { { study.low(observable), to = 1e7, label = "evolved", colour = signed and "green" },
    { study.high(observable), label = "jets at 4 TeV", colour = signed and "black" },
    moments = { 1, 2 }, partons = partons, logy = not signed, title = observable.name,
    ylabel = "moments" }
end

local TREE_STYLES = {
  antikt = { "red", "dashed" }, ca = { "green", "solid" }, kt = { "blue", "dotted" },
}

local function on_each_tree(observable_on, title)
  local panel = map(TREES, function(tree)
    return { main(study.low(observable_on(tree))), label = study.tree_names[tree],
      colour = TREE_STYLES[tree][1], line = TREE_STYLES[tree][2] }
  end)
  panel.partons, panel.xlabel, panel.title = "g", title, "Gluon, 100 GeV"
  return panel
end

local function compared_rocs(parameters, observable_of, label, title)
  return { panels = map({ 100, 4000 }, function(mu)
    local panel = map(parameters, function(parameter)
      return { study.roc[mu](observable_of(parameter)), label = label:format(parameter) }
    end)
    panel.title = title .. (mu == 100 and ", 100 GeV" or ", 4 TeV")
    return panel
  end) }
end

local function evolved_rocs(parameters, observable_of)
  return { panels = map(parameters, function(parameter)
    local observable = observable_of(parameter)
    return {
      { gff.roc(study.low(observable)), colour = "#c9a0e0", line = "solid" },
      { gff.roc(study.evolved(observable)), colour = "violet", line = "solid" },
      { gff.roc(study.high(observable)), colour = "#3d1257", line = "dashed", band = false },
    }
  end) }
end

local function charged_tree(xi, tree) return study.full_tree(xi, "charged", tree) end
local function node_on_ca(kappa) return study.node(kappa, "ca") end
local function full_tree_on_ca(xi) return study.full_tree(xi, "all", "ca") end

figure("04-extraction", function()
  return grid({ 0.5, 2 }, { "shower", "radius" }, function(kappa, fixed)
    return { study.sharing(study.wef(kappa, "all"), fixed),
      title = fixed == "shower" and "over jet radii" or "over parton showers" }
  end)
end)

for _, page in ipairs { { "05-wef-gluon", "g" }, { "06-wef-quark", "singlet" } } do
  figure(page[1], function()
    return grid(KAPPAS, WEIGHTS,
      function(kappa, weight) return evolution(study.wef(kappa, weight), page[2]) end)
  end)
end

figure("07-limits", function()
  local function panel(kappas, limit, limit_label, xlabel)
    local function pair(sets, label, colour)
      return { { sets[1], label = label, line = "solid" }, { sets[2], label = "", line = "dashed" },
        colour = colour }
    end
    return {
      pair(study.near_limit(kappas[1]), "κ = " .. kappas[1], "red"),
      pair(study.near_limit(kappas[2]), "κ = " .. kappas[2], "blue"),
      pair(study.at_limit(limit), limit_label, "black"),
      partons = "g", xlabel = xlabel, title = "Gluon: 100 GeV solid, evolved to 4 TeV dashed",
    }
  end
  return { panels = { panel({ 0.99, 1.01 }, study.entropy, "κ → 1", "(x - 1)/(κ - 1)"),
    panel({ 4, 6 }, study.leading, "κ → ∞", "κ-th root of x") } }
end)

figure("08-eigenvalues", function()
  local kappas = {}
  for i = 1, 100 do kappas[i] = 0.2 + 0.028 * i end
  local function eigenvalue(which, label)
    return { x = kappas, label = label,
      y = map(kappas, function(kappa) return gff.kernels(kappa).eigenvalues[which] end) }
  end
  return { { x = { kappas[1], kappas[#kappas] }, y = { 0, 0 }, colour = "grey", line = "dotted" },
    eigenvalue(1, "larger"), eigenvalue(2, "smaller"), xlabel = "κ", ylabel = "eigenvalue" }
end)

figure("09-wef-moments", function()
  return grid({ { "g", "singlet" }, "u-d" }, KAPPAS,
    function(partons, kappa) return moments(study.wef(kappa, "charged"), partons) end)
end)

figure("10-node-trees", function()
  local panels = map({ 1, 2, 4 }, function(kappa)
    return on_each_tree(function(tree) return study.node(kappa, tree) end,
      "node product κ = " .. kappa)
  end)
  panels[3].merge = 3 -- the spikes are narrow
  table.insert(panels[2], { main(study.low(study.ptd)):transform(function(x) return 2 - 2 * x end),
    label = "2 (1 - pTD)", colour = "black", line = "dashdot" })
  return { panels = panels }
end)

figure("11-node-evolution", function()
  return grid({ 1, 4 }, TREES,
    function(kappa, tree) return evolution(study.node(kappa, tree), "g") end)
end)

figure("12-full-tree-trees", function()
  local panels = map({ -2, 0, 2 }, function(xi)
    return on_each_tree(function(tree) return charged_tree(xi, tree) end,
      ("full tree ξ = %g, charged"):format(xi))
  end)
  table.insert(panels[2], { main(study.low(study.wef(2, "charged"))), label = "wef κ = 2",
    colour = "black", line = "dashdot" })
  return { panels = panels }
end)

figure("13-full-tree-evolution", function()
  return grid({ -2, 2 }, TREES, function(xi, tree)
    local panel = evolution(charged_tree(xi, tree), "g")
    panel.xrange = xi < 0 and { 0, 0.04 } or nil
    return panel
  end)
end)

figure("14-discriminants", function()
  return { panels = map({ node_on_ca(1), full_tree_on_ca(4) }, function(observable)
    local set = main(study.low(observable))
    return { set, { set, partons = "d", colour = "lightblue", line = "dashed" },
      { set, partons = "b", line = "dotted" } }
  end) }
end)

figure("15-node-roc",
  function() return compared_rocs({ 1, 2, 4 }, node_on_ca, "κ = %g", "node products") end)
figure("16-node-roc-evolution", function() return evolved_rocs({ 1, 2, 4 }, node_on_ca) end)
figure("17-full-tree-roc",
  function() return compared_rocs({ 0, 2, 4, 6 }, full_tree_on_ca, "ξ = %g", "full tree") end)
figure("18-full-tree-roc-evolution",
  function() return evolved_rocs({ 2, 4, 6 }, full_tree_on_ca) end)

figure("20-subjets", function()
  return { { study.subjet().predicted, label = "from δ(1 - x) at 100 GeV" },
    { study.subjet().measured, label = "jets at 4 TeV" }, xrange = { 0, 1.02 },
    yrange = { 0, 5 } }
end)

figure("21-fine-bins", function()
  return { panels = map({ "g", "singlet" }, function(parton)
    local panel = map({ 1, 10, 100 }, function(fine)
      local middles, differences = study.fine_difference(fine, parton)
      return { x = middles, y = differences, label = "fine = " .. fine }
    end)
    panel.title = (parton == "g" and "Gluon" or "Quark") .. ", evolved to 4 TeV"
    panel.xlabel, panel.ylabel = "wef κ = 0.5, all", "change in density from fine = 1000"
    return panel
  end) }
end)

figure("22-downward", function()
  return grid({ 0.5, 2 }, { "g", "singlet" }, function(kappa, parton)
    local observable = study.wef(kappa, "all")
    return { study.high(observable), { study.lowered(kappa), merge = 1 },
      { study.low(observable), band = false }, partons = parton }
  end)
end)

figure("23-node-moments", function()
  return grid({ 1, 4 }, TREES, function(kappa, tree) return moments(study.node(kappa, tree)) end)
end)

figure("24-full-tree-moments", function()
  return grid({ -2, 2 }, TREES, function(xi, tree) return moments(charged_tree(xi, tree)) end)
end)

return figures

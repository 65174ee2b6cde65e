-- A file may return an observable. This one is pTD of subjets, which ignores what is inside them.
--   gff extract examples/two_angles.lua --plot -
return gff.subjet{
  name = "pTD of subjets",
  inner = gff.wef{ kappa = 1 },
  outer = gff.wef{ kappa = 2 },
  radius = 0.05,
}

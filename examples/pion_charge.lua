-- Jet charge from pions alone: xhat as a formula, and the weights as a rule.
--   gff plot examples/pion_charge.lua --partons u,d,g
name = "pion charge"
xhat = "z^0.5*x1 + (1-z)^0.5*x2"
weight = "pi+: 1, pi-: -1, else: 0"

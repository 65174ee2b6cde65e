-- Each splitting adds to the value, and an even one adds most. The result depends on the tree.
--   gff roc examples/balanced_splittings.lua --tree antikt
local function balance(z) return math.sin(math.pi * z)^0.75 end

xhat = function(z, x1, x2) return z * x1 + (1 - z) * x2 + balance(z) end
weight = "zero"
tree = "kt"

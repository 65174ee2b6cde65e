-- Runs busted inside gff itself, so that specs always get Lua 5.4 and the build under test:
--   build/gff spec/run.lua [busted options] [spec files]
package.path = "./?.lua;" .. package.path
table.insert(arg, 1, "--helper=spec/support/summary.lua")
require "busted.runner" { standalone = false }

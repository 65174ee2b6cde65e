-- The flags that several commands share, by group.
local arrays = require "gff.base.arrays"
local evolution = require "gff.cli.groups.evolution"
local jets = require "gff.cli.groups.jets"
local observable = require "gff.cli.groups.observable"
local picture = require "gff.cli.groups.picture"
local sets = require "gff.cli.groups.sets"

return arrays.merged(evolution, jets, observable, picture, sets)

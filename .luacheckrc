std = "lua54"
max_line_length = 100
exclude_files = { "build" }

files["spec"] = { std = "+busted", read_globals = { "gff" } }
files["scripts"] = { read_globals = { "gff" } }

-- An observable file hands over its definition in globals.
files["examples"] = { read_globals = { "gff" }, globals = { "xhat", "weight", "tree", "name" } }

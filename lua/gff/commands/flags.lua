local flags = {}
function flags.set_threads(text) require("gff").configure { threads = tonumber(text) } end
return flags

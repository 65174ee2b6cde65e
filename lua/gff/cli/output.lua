-- What commands write: tables, sets and pictures.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local files = require "gff.base.files"
local flags = require "gff.cli.flags"
local gff = require "gff"
local gnuplot = require "gff.analysis.plot.gnuplot"
local groups = require "gff.cli.groups"
local host = require "gff.core.host"
local report = require "gff.base.report"
local Set = require("gff.set.set").class
local set_file = require "gff.set.file"
local system = require "gff.core.system"

local output = {}

local ENOENT, EPIPE = 2, 32 -- errno's values on Linux and the BSDs

---@param succeeded any
---@param why string?
---@param code integer?
local function check_written(succeeded, why, code)
  if succeeded then return end
  if code == EPIPE then os.exit(0, true) end -- met only where SIGPIPE is ignored
  report.fail("cannot write to standard output: %s", why)
end

---@param text string
function output.write(text)
  if host.is_terminal(1) then host.erase_progress() end
  check_written(io.stdout:write(text))
end

function output.flush()
  check_written(io.stdout:flush())
end

---@param cells (string|number)[]
---@return string line with tabs between the cells, and no other white space
function output.row(cells)
  return table.concat(arrays.map(cells, function(cell)
    if type(cell) == "number" then return system.format_number(cell) end
    return (cell:gsub(", ", ","):gsub("[%s%c]+", "_"))
  end), "\t") .. "\n"
end

---@param path string? nil for standard output
---@param produce fun(write: fun(text: string))
function output.stream(path, produce)
  if path and path ~= "-" then files.write_pieces(path, produce) else produce(output.write) end
end

---@param path string? nil for standard output
---@param text string
function output.deliver(path, text)
  output.stream(path, function(write) write(text) end)
end

---@param path string
---@param what string
---@return string path
local function read_picture_path(path, what)
  if files.read_path(path, what) ~= "-" then gnuplot.format_of(path) end
  return path
end

---@param path string
---@param what string
---@return string path
local function read_data_path(path, what)
  if pcall(gnuplot.format_of, files.read_path(path, what)) then
    report.fail("-o writes numbers, not a picture such as %s; --plot draws one", path)
  end
  return path
end

output.flags = {
  table = { name = "output", letter = "o", value = "FILE", read = read_data_path,
    about = "write to FILE, not to standard output" },
  sets = { name = "output", letter = "o", value = "FILE", read = read_data_path, repeats = true,
    about = "save to FILE (.tsv or .yoda); several sets get a file each" },
  plot = { name = "plot", value = "FILE", read = read_picture_path,
    about = "draw to FILE (.pdf, .svg or .png), or to the terminal (-)" },
}

---@param given table<string, table>
---@return string[] paths all that the command is to write
function output.destinations(given)
  local own = given.own or {}
  local paths = type(own.output) == "table" and arrays.slice(own.output) or { own.output }
  paths[#paths + 1] = own.plot
  return paths
end

---A missing folder should not come to light only after hours of work.
---@param given table<string, table>
function output.vet_folders(given)
  for _, path in ipairs(output.destinations(given)) do
    local folder <close>, _, code = io.open(path:match "^.*/" or ".")
    if not folder and code == ENOENT then
      report.fail("cannot write %s: there is no such folder", path)
    end
  end
end

---@param items table[]
---@param path string?
---@param given table<string, table>
---@param more table? further options of gff.plot
function output.draw(items, path, given, more)
  local file = path ~= "-" and path or nil
  host.erase_progress()
  gff.plot(items, arrays.merged(given.picture, { file = file }, more or {}))
  if file then report.note("drew %s", file) end
end

---@param given table<string, table>
function output.vet_picture(given)
  if given.own.plot then return end
  flags.refuse(given, { groups.picture }, "without --plot")
end

---@param sets table[]
---@param describe fun(set: table): string
---@return string[]? words one for each set; nil if all are alike
local function distinctions(sets, describe)
  local words = arrays.map(sets, describe)
  for _, word in ipairs(words) do
    if word ~= words[1] then return words end
  end
end

---@param path string such as "high.tsv"
---@param sets table[]
---@return string[] paths such as "high_500GeV.tsv" or "high_xi0.5.tsv", all different
local function derived_paths(path, sets)
  local bare = files.uncompressed_name(path)
  local stem, extension = bare:match "^(.*[^/])(%.%a%w*)$"
  local names = distinctions(sets, function(set) return set.observable.name end)
  local scales = distinctions(sets, function(set) return (report.energy(set.mu):gsub(" ", "")) end)
  local factors = distinctions(sets,
    function(set) return "xi" .. report.number(set.scale_factor or 1) end)
  local taken = {}
  return arrays.map(sets, function(_, i)
    local words = ("%s %s %s"):format(names and names[i] or "", scales and scales[i] or "",
      factors and factors[i] or ""):gsub("[^%w.+-]+", "_"):match "^_?(.-)_?$"
    while words == "" or taken[words] do words = (words .. "_" .. i):gsub("^_", "") end
    taken[words] = true
    return (stem or bare) .. "_" .. words .. (extension or "") .. path:sub(#bare + 1)
  end)
end

---@param set table
---@param path string
local function save(set, path)
  set:save(path)
  report.note("wrote %s: %s at %s", path, set.observable.name, report.energy(set.mu))
end

---@param sets table[]
local function print_sets(sets)
  output.write(table.concat(arrays.map(sets, function(set)
    return set_file.text(Set.state(set))
  end), "\n\n"))
end

---@param paths string[]? what -o gave
---@param count integer how many sets there will be
function output.vet_paths(paths, count)
  if paths and #paths > 1 and #paths ~= count then
    errors.usage("-o is given %d times, for %d set%s", #paths, count, count == 1 and "" or "s")
  end
end

---A file holds one set. With one name for several, each gets a name made from it, and the last
---set also gets the name itself, so that this never goes on holding the result of an earlier run.
---@param sets table[]
---@param paths string[]
local function save_sets(sets, paths)
  for i, path in ipairs(#paths == #sets and paths or derived_paths(paths[1], sets)) do
    save(sets[i], path)
  end
  if #paths < #sets then save(sets[#sets], paths[1]) end
end

---Writes what -o and --plot ask for. On a terminal, a summary stands in for the numbers.
---@param sets table[]
---@param starts table[] drawn beside them
---@param given table<string, table>
function output.results(sets, starts, given)
  local paths, picture = given.own.output, given.own.plot
  if paths and (paths[2] or paths[1] ~= "-") then
    save_sets(sets, paths)
  elseif paths or not (picture == "-" or host.is_terminal(1)) then
    print_sets(sets)
  elseif picture ~= "-" then
    output.write(table.concat(arrays.map(sets, tostring), "\n\n") .. "\n")
    output.flush()
    report.note "this is a summary; -o FILE saves the numbers, and -o - prints them"
  end
  if picture then output.draw({ starts, sets }, picture, given) end
end

return output

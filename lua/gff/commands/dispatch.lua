-- The commands, and their --help. Each is the module of its name in this folder.
local errors = require "gff.host.errors"
local flags = require "gff.commands.flags"
local output = require "gff.commands.output"
local report = require "gff.report"

local dispatch = {}

---@class Command
---@field about string one line
---@field forms string[] its operands, as the usage shows them
---@field groups FlagGroup[]
---@field run fun(operands: string[], given: table<string, table>): integer?

dispatch.names = { "check", "measure", "extract", "merge", "evolve", "moments", "roc", "plot",
  "list" }

local GENERAL = {
  title = "General", key = "general",
  { name = "threads", letter = "j", value = "N", about = "use N threads (default: every core)" },
  { name = "help", letter = "h", about = "show this help" },
  { name = "version", about = "show the version" },
}

local OVERVIEW = [[
Usage: gff                              the REPL
       gff FILE.lua [ARGS]              run a script, or check an observable file
       gff -e CODE | gff -              run Lua code, or standard input
       gff COMMAND [OPERANDS] [OPTIONS]

Measures fractal jet observables, and evolves their distributions.

Commands:
%s

Options:
  -j N       use N threads (default: every core)
  -i         enter the REPL after the code or script
  --help     show this help; gff COMMAND --help shows a command's
  --version  show the version

OBS is an observable file, a built-in (see gff list) or a formula. With no JETS,
the bundled sample serves. To begin:

  gff evolve ptd --to 4TeV --plot -
  gff help tutorial
]]

---@param name string
---@return boolean
function dispatch.exists(name)
  for _, known in ipairs { "help", "version", table.unpack(dispatch.names) } do
    if name == known then return true end
  end
  return false
end

---@param name string
---@return Command
local function command_named(name)
  return require("gff.commands." .. name)
end

---@param command Command
---@return FlagGroup[]
local function groups_of(command)
  local groups = { table.unpack(command.groups) }
  groups[#groups + 1] = GENERAL
  return groups
end

---@param name string
---@return string
local function help_of(name)
  local command, lines = command_named(name), {}
  for i, form in ipairs(command.forms) do
    lines[i] = ("%s gff %s %s"):format(i == 1 and "Usage:" or "      ", name, form):gsub(" $", "")
  end
  lines[#lines + 1] = "\n" .. command.about:gsub("^.", string.upper) .. "."
  for _, group in ipairs(groups_of(command)) do
    lines[#lines + 1] = "\n" .. group.title .. ":"
    for _, flag in ipairs(group) do
      local typed = (flag.letter and "-" .. flag.letter .. ", " or "") .. "--" .. flag.name
      lines[#lines + 1] = ("  %-23s %s"):format(typed .. " " .. (flag.value or ""), flag.about)
    end
  end
  return table.concat(lines, "\n") .. ("\n\nMore: gff help 'gff %s'\n"):format(name)
end

---@param topic string?
---@return string
local function help(topic)
  local rows = {}
  for i, name in ipairs(dispatch.names) do
    if name == topic then return help_of(name) end
    rows[i] = ("  %-9s%s"):format(name, command_named(name).about)
  end
  if topic then return require("gff.host.help").about(topic) .. "\n" end
  return OVERVIEW:format(table.concat(rows, "\n"))
end

---@param name string
---@param words string[]
---@return integer? status
local function run_command(name, words)
  if name == "help" then return output.write(help(words[1])) end
  if name == "version" then return output.write("gff " .. require("gff").version .. "\n") end
  errors.command = name
  local command = command_named(name)
  local operands, given = flags.read(words, groups_of(command))
  if given.general.help then return run_command("help", { name }) end
  if given.general.version then return run_command("version", {}) end
  if given.general.threads then flags.set_threads(given.general.threads) end
  output.vet_folders(given)
  return command.run(operands, given)
end

---@param name string
---@param words string[] those after the name
---@return integer? status
function dispatch.run(name, words)
  if not dispatch.exists(name) then
    errors.usage("'%s' is neither a command nor a file; %s", name,
      report.suggest(name, dispatch.names))
  end
  local status = run_command(name, words)
  output.flush()
  return status
end

return dispatch

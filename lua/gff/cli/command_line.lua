-- Running one command: its flags, its --help, and the overview of all of them.
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local gff = require "gff"
local output = require "gff.cli.output"

local command_line = {}

---@class Command
---@field about string one line
---@field forms string[] its operands, as the usage shows them
---@field groups FlagGroup[]
---@field run fun(operands: string[], given: table<string, table>): integer?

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

---@param command Command
---@return FlagGroup[]
local function groups_of(command)
  local groups = { table.unpack(command.groups) }
  groups[#groups + 1] = GENERAL
  return groups
end

local FLAG_WIDTH = 23 -- holds most flags with their values; a longer one has a line to itself

---@param name string
---@param command Command
---@return string
local function help_of(name, command)
  local lines = {}
  for i, form in ipairs(command.forms) do
    lines[i] = ("%s gff %s %s"):format(i == 1 and "Usage:" or "      ", name, form):gsub(" $", "")
  end
  lines[#lines + 1] = "\n" .. command.about:gsub("^.", string.upper) .. "."
  for _, group in ipairs(groups_of(command)) do
    lines[#lines + 1] = "\n" .. group.title .. ":"
    for _, flag in ipairs(group) do
      local typed = (flag.letter and "-" .. flag.letter .. ", " or "") .. "--" .. flag.name
      typed = typed .. (flag.value and " " .. flag.value or "")
      local gap = #typed > FLAG_WIDTH and "\n  " .. (" "):rep(FLAG_WIDTH) or ""
      lines[#lines + 1] = ("  %-" .. FLAG_WIDTH .. "s%s %s"):format(typed, gap, flag.about)
    end
  end
  return table.concat(lines, "\n") .. ("\n\nMore: gff help 'gff %s'\n"):format(name)
end

---@param commands Commands
---@param topic string?
---@return string
local function help(commands, topic)
  local rows = {}
  for i, name in ipairs(commands.names) do
    if name == topic then return help_of(name, commands.load(name)) end
    rows[i] = ("  %-9s%s"):format(name, commands.load(name).about)
  end
  if topic then return commands.about(topic) .. "\n" end
  return OVERVIEW:format(table.concat(rows, "\n"))
end

---@param commands Commands
---@param name string
---@param words string[]
---@return integer? status
local function run_command(commands, name, words)
  if name == "help" then return output.write(help(commands, words[1])) end
  if name == "version" then return output.write("gff " .. gff.version .. "\n") end
  errors.command = name
  local command = commands.load(name)
  local operands, given = flags.read(words, groups_of(command))
  if given.general.help then return run_command(commands, "help", { name }) end
  if given.general.version then return run_command(commands, "version", {}) end
  if given.general.threads then flags.set_threads(given.general.threads) end
  output.vet_folders(given)
  return command.run(operands, given)
end

---@param commands Commands
---@param name string
---@param words string[] those after the name
---@return integer? status
function command_line.run(commands, name, words)
  local status = run_command(commands, name, words)
  output.flush()
  return status
end

return command_line

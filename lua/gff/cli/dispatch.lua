-- The command dispatcher: it loads each part of the program only when it is wanted, which keeps
-- start-up short. A command is the module of its name in cli/commands.
local errors = require "gff.cli.errors"
local report = require "gff.base.report"

---@class Commands
local dispatch = {}

dispatch.names = { "check", "measure", "extract", "merge", "evolve", "moments", "roc", "plot",
  "unmix", "mix", "compare", "search", "list" }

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
function dispatch.load(name)
  return require("gff.cli.commands." .. name)
end

---@param name string
---@param words string[] those after the name
---@return integer? status
function dispatch.run(name, words)
  if not dispatch.exists(name) then
    errors.usage("'%s' is neither a command nor a file; %s", name,
      report.suggest(name, dispatch.names))
  end
  return require("gff.cli.command_line").run(dispatch, name, words)
end

---A script that only defines an observable is checked instead.
---@param path string? nil for standard input
---@param arguments string[]
---@return integer status
function dispatch.script(path, arguments)
  local only_defines = require("gff.cli.script").run(path, arguments)
  return only_defines and dispatch.load("check").introduce(path) or 0
end

for name, place in pairs {
  about = { "gff.cli.help", "about" },
  help = { "gff.cli.help", "help" },
  preview = { "gff.cli.preview", "preview" },
  repl = { "gff.cli.repl", "run" },
  set_threads = { "gff.cli.flags", "set_threads" },
} do
  dispatch[name] = function(...) return require(place[1])[place[2]](...) end
end

return dispatch

-- A real terminal to type into: a tmux server of the spec's own, in a folder of its own.
local assert = require "luassert"
local support = require "spec.support"
local seconds = require("gff.core.system").seconds

local quote = support.quote
local PATIENCE_SECONDS = 60

local Terminal = {}
Terminal.__index = Terminal

function Terminal:tmux(arguments)
  local socket = quote(self.folder .. "/socket")
  return support.shell(("tmux -u -f /dev/null -S %s %s"):format(socket, arguments))
end

function Terminal:screen()
  return self:tmux("capture-pane -p -J").out:gsub(" +\n", "\n"):gsub("%s+$", "")
end

-- Waits until the screen matches the Lua pattern, and returns the screen.
function Terminal:await(pattern)
  local deadline = seconds() + PATIENCE_SECONDS
  repeat
    local screen = self:screen()
    if screen:find(pattern) then return screen end
    os.execute "sleep 0.02"
  until seconds() > deadline
  assert.matches(pattern, (self:screen()))
end

function Terminal:type(text)
  self:tmux("send-keys -l -- " .. quote(text))
end

-- Keys by their names in tmux, such as "Tab Enter" or "C-c".
function Terminal:press(keys)
  self:tmux("send-keys " .. keys)
end

function Terminal:enter(line)
  self:type(line .. "\r")
end

function Terminal:paste(text)
  self:tmux("set-buffer -- " .. quote(text) .. " \\; paste-buffer -p")
end

function Terminal:__close()
  self:tmux "kill-server"
end

-- Runs a shell command, with `folder` as its home, and then shows "[exit STATUS]".
return function(command, folder)
  local terminal = setmetatable({ folder = support.folder() }, Terminal)
  terminal.home = folder or terminal.folder
  local script = ('unset GFF_HISTORY INPUTRC; trap : INT; export HOME="$PWD"; %s; '
    .. 'echo "[exit $?]"; read -r _'):format(command)
  local started = terminal:tmux(("new-session -d -x 100 -y 50 -c %s sh -c %s"):format(
    quote(terminal.home), quote(script)))
  assert.equal("", started.err)
  return terminal
end

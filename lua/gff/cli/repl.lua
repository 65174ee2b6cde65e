-- Read, evaluate, print.
local complete = require("gff.cli.complete").complete
local errors = require "gff.cli.errors"
local gff = require "gff"
local history = require "gff.cli.history"
local host = require "gff.core.host"
local show = require("gff.cli.show").show
local slips = require "gff.base.slips"

local BANNER = [[
gff %s (%s). help() tells more; Ctrl-D leaves. Try:
  xhat = function(z, x1, x2) return z^2 * x1 + (1 - z)^2 * x2 end
  preview()
]]

---@alias LineReader fun(prompt: string): string|false|nil false on Ctrl-C, nil at the end

---@return LineReader
---@return fun() discard drops what is left of a pasted text
local function terminal_reader()
  local pasted = {}
  return function(prompt)
    if #pasted == 0 then
      io.stdout:flush()
      local text = host.read_line(prompt, complete)
      if not text then return text end
      for line in (text:gsub("\r\n?", "\n") .. "\n"):gmatch "(.-)\n" do
        pasted[#pasted + 1] = line
      end
    end
    return table.remove(pasted, 1)
  end, function() pasted = {} end
end

---A local would be gone by the next line, so one at the start of an entry is made global.
---@param text string
---@return function? chunk
---@return string? message
---@return boolean? unfinished
local function compile(text)
  local unfinished, message = false, nil
  local global = text:match "^%s*local%s+(function%s.*)" or text:match "^%s*local%s+([%w_,%s]+=.*)"
  for _, code in ipairs { "return " .. text, global or text } do
    local chunk
    chunk, message = load(code, "=stdin", "t")
    if chunk then return chunk end
    unfinished = unfinished or message:find "<eof>$" ~= nil
  end
  return nil, message, unfinished
end

---@param read LineReader
---@return string|false|nil text of a whole entry, which may take several lines
local function read_entry(read)
  local text = read "gff> "
  while text and select(3, compile(text)) do
    local line = read "...> "
    if line == false then return false end
    if line == nil then break end
    text = text .. "\n" .. line
  end
  return text
end

---@param ... any
local function print_results(...)
  if select("#", ...) == 0 then return end
  local results, separator = table.pack(...), "\t"
  for i = 1, results.n do
    results[i] = show(results[i])
    if results[i]:find "\n" then separator = "\n" end
  end
  io.stdout:write(table.concat(results, separator), "\n")
end

---@param text string
local function evaluate(text)
  local chunk, message = compile(text:find "^%s*help%s*$" and "help()" or text)
  if not chunk then error(slips.explain(message, text), 0) end
  print_results(chunk())
end

---@param text string
---@return boolean
local function asks_to_leave(text)
  local word = text:match "^%s*(%a+)%s*$" or text:match "^%s*(%a+)%(%)%s*$"
  return (word == "exit" or word == "quit") and rawget(_G, word) == nil
end

---@return integer status
local function run()
  local stdin, interactive = io.stdin, host.is_terminal(0)
  local read, discard = function() return stdin:read "l" end, function() end
  if interactive then
    read, discard = terminal_reader()
    io.stdout:write(BANNER:format(gff.version, _VERSION))
    history.load()
  end
  for text in function() return read_entry(read) end do
    if text and text:find "%S" then
      if interactive then history.add(text) end
      if asks_to_leave(text) then break end
      local status, message = errors.protect(evaluate, text)
      if status == errors.INTERRUPTED and not interactive then return status end
      if status ~= 0 then
        errors.complain(errors.without_trivial_traceback(message))
        discard()
        collectgarbage() -- what the failed work held may be large, and Lua cannot see its size
      end
      io.stdout:flush()
    end
  end
  return 0
end

return { run = run }

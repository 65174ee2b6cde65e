-- Reading a command's words into operands and flags.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local gff = require "gff"
local options = require "gff.base.options"
local report = require "gff.base.report"
local system = require "gff.core.system"

local flags = {}

---@class Flag
---@field name string as typed, without the dashes
---@field value string? what its value is called; nil for a switch
---@field about string
---@field read Reader? from text; without one, the text is the value
---@field option string? the Lua option that it sets, if not its own name with '_' for '-'
---@field letter string? a short form
---@field repeats boolean? it may be given many times, and gives a list

---@class FlagGroup: Flag[]
---@field title string
---@field key string where its options are found in the result of `flags.read`
---@field owner string? the function whose own readers check the options

---@param text string
---@param what string
---@return number
function flags.number(text, what)
  local number = options.number(system.parse_number(text) or text, what)
  return math.tointeger(number) or number
end

---@param text string
---@return number|string
function flags.number_or_text(text)
  local number = system.parse_number(text)
  return number and math.tointeger(number) or number or text
end

---@param read Reader
---@return Reader read takes items with commas between them
function flags.list_of(read)
  return function(text, what)
    local items = {}
    for item in (text .. ","):gmatch "%s*(.-)%s*," do items[#items + 1] = read(item, what) end
    return items
  end
end

flags.numbers = flags.list_of(flags.number)

---@param read Reader
---@return Reader read takes NAME=VALUE, and gives {name, value}
function flags.named(read)
  return function(text, what)
    local name, value = text:match "^%s*([%w_-]+)%s*=%s*(.*)$"
    if not name then report.fail("%s takes a name, '=' and a value, not '%s'", what, text) end
    return { name = name, value = read(value, what .. " " .. name) }
  end
end

---@param pairs_given table[]? what a repeated `flags.named` gave
---@return table<string, any>?
function flags.by_name(pairs_given)
  local record = {}
  for _, pair in ipairs(pairs_given or {}) do
    if record[pair.name] then errors.usage("'%s' is given twice", pair.name) end
    record[pair.name] = pair.value
  end
  return pairs_given and record
end

---Runs `action`, whose errors are then faults of the command line.
---@param action function
---@param ... any
---@return any
function flags.vetted(action, ...)
  local accepted, result = pcall(action, ...)
  if not accepted then errors.usage("%s", result) end
  return result
end

---@param text string
function flags.set_threads(text)
  flags.vetted(function()
    local threads = options.threads(flags.number_or_text(text), "-j")
    gff.configure { threads = threads }
  end)
end

---@param flag Flag
---@return string
function flags.option_of(flag)
  return flag.option or (flag.name:gsub("-", "_"))
end

---@param group FlagGroup
---@param flag Flag
---@param text string?
---@return any
local function value_of(group, flag, text)
  local what, value = "--" .. flag.name, true
  if text then value = (flag.read or options.any)(text, what) end
  if group.owner then
    local check = options.all[group.owner][flags.option_of(flag)]
    if check then check(value, what) end
  end
  return value
end

-- Options that one might well guess, and what does their job.
local GUESSES = { from = "mu", kappa = "param kappa=VALUE", xi = "param xi=VALUE" }

---@param groups FlagGroup[]
---@param typed string such as "--bins" or "-o"
---@return FlagGroup
---@return Flag
local function find(groups, typed)
  local known, long = {}, typed:gsub("_", "-"):match "^%-%-(.*)"
  for _, group in ipairs(groups) do
    for _, flag in ipairs(group) do
      known[#known + 1] = flag.name
      if long == flag.name or flag.letter and typed == "-" .. flag.letter then
        return group, flag
      end
    end
  end
  local nearest = GUESSES[long] or report.nearest(typed:match "^%-*(.*)", known)
  errors.usage("unknown option '%s'%s", typed,
    nearest and "; did you mean --" .. nearest .. "?" or "")
end

---@param word string
---@return string? typed nil for an operand, which may be a formula that starts with a minus
---@return string? attached its value, if that is in the same word
local function split(word)
  local long, attached = word:match "^(%-%-[^=]+)=(.*)$"
  if long then return long, attached end
  if word:find "^%-j%d+$" then return "-j", word:sub(3) end
  return word:match "^%-%-.+" or word:match "^%-%a[%w_-]*$"
end

---@param chosen table
---@param flag Flag
---@param value any
local function store(chosen, flag, value)
  local option = flags.option_of(flag)
  if flag.repeats then
    chosen[option] = chosen[option] or {}
    table.insert(chosen[option], value)
  elseif chosen[option] ~= nil then
    errors.usage("--%s is given twice", flag.name)
  else
    chosen[option] = value
  end
end

---@param words string[]
---@param groups FlagGroup[]
---@return string[] operands
---@return table<string, table> given the options of each group, by its key
function flags.read(words, groups)
  local operands, given, pending = {}, {}, arrays.slice(words)
  for _, group in ipairs(groups) do given[group.key] = {} end
  while pending[1] and pending[1] ~= "--" do
    local word = table.remove(pending, 1)
    local typed, text = split(word)
    if typed then
      local group, flag = find(groups, typed)
      if text and not flag.value then errors.usage("%s takes no value", typed) end
      if flag.value and not text then
        text = table.remove(pending, 1)
        if not text or text:find "^%-%-%a" then errors.usage("%s needs %s", typed, flag.value) end
      end
      while flag.value and flag.value:find "^ENERGY" and (pending[1] or ""):find "^%aeV%f[,\0]" do
        text = text .. table.remove(pending, 1) -- as in --to 4 TeV
      end
      store(given[group.key], flag, flags.vetted(value_of, group, flag, text))
    else
      operands[#operands + 1] = word
    end
  end
  return table.move(pending, 2, #pending, #operands + 1, operands), given
end

---A flag that would do nothing is refused, so that nobody believes that it did something.
---@param given table<string, table>
---@param unused FlagGroup[]
---@param why string
function flags.refuse(given, unused, why)
  for _, group in ipairs(unused) do
    for _, flag in ipairs(group) do
      if (given[group.key] or {})[flags.option_of(flag)] ~= nil then
        errors.usage("--%s has no effect %s", flag.name, why)
      end
    end
  end
end

return flags

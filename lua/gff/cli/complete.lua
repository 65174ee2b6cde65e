-- Tab completion in the REPL. It looks values up, but never calls the user's code.
local class = require "gff.base.class"

local KEYWORDS = "and break else elseif end false for function goto local nil not repeat return "
  .. "then true until while"
local LONGEST_INHERITANCE = 8 -- steps through __index; by taste, to end a ring of them

---@param text string
---@return boolean inside whether the text ends within a quoted string
local function ends_in_string(text)
  local quote
  for character in text:gsub("\\.", ""):gmatch "[\"']" do
    if not quote then quote = character elseif quote == character then quote = nil end
  end
  return quote ~= nil
end

---@param value any
---@return table<string, any> members by name, inherited ones included
local function members_of(value)
  local members, kind = {}, class.all[class.name_of(value)]
  if kind then
    for name in pairs(kind.fields) do members[name] = false end
    value = kind.methods
  end
  for _ = 1, LONGEST_INHERITANCE do
    for key, member in next, type(value) == "table" and value or {} do
      if type(key) == "string" and members[key] == nil then members[key] = member end
    end
    value = rawget(debug.getmetatable(value) or {}, "__index")
  end
  return members
end

---@param before string the line up to the word
---@param word string such as "gff.no" or "low:ev"
---@return string[]? candidates for the whole word; nil where a file name belongs
local function complete(before, word)
  if ends_in_string(before) then return nil end
  local stem, start = word:match "^(.-)([%w_]*)$"
  local path, separator = stem:gsub("^.*%.%.", ""):match "([%w_.]*)([.:])$"
  local owner, candidates = _G, {}
  for name in (path or ""):gmatch "[^.]+" do
    if class.name_of(owner) then owner = owner[name] else owner = members_of(owner)[name] end
  end
  local members = path ~= "" and members_of(owner) or {}
  for keyword in (path and "" or KEYWORDS):gmatch "%a+" do members[keyword] = true end
  local is_handle = class.name_of(owner) ~= nil
  for name, member in pairs(members) do
    local is_method = type(member) == "function"
    local fits = is_method == (separator == ":") or is_method and not is_handle
    if fits and name:sub(1, #start) == start and name:find "^[%a_][%w_]*$" then
      candidates[#candidates + 1] = stem .. name
    end
  end
  return candidates
end

return { complete = complete }

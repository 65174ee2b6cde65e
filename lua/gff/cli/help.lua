-- help(): the manual's own entries and pages, as plain text.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local gff = require "gff"
local report = require "gff.base.report"
local system = require "gff.core.system"

local pages = system.manual()

-- The manual's headings call an observable `obs`.
local OWNERS = { observable = "obs" }

---@param markdown string
---@return string
local function plain(markdown)
  local lines, in_code = {}, false
  for line in markdown:gsub("%s+$", ""):gmatch "[^\n]*" do
    if line:find "^```" then
      in_code = not in_code
    elseif in_code then
      lines[#lines + 1] = "    " .. line
    elseif not line:find "^|[-:| ]+$" and not line:find "^!%[" then
      lines[#lines + 1] = line:gsub("^#+ ", ""):gsub("%[([^]]*)%]%([^)]*%)", "%1")
        :gsub("%*%*(%a[^*]*)%*%*", "%1"):gsub("`", "")
    end
  end
  return table.concat(lines, "\n")
end

---@param page string
---@return string[] sections each from a heading up to the next
local function sections_of(page)
  local sections, in_code = { "" }, false
  for line in page:gmatch "[^\n]*\n?" do
    if line:find "^```" then in_code = not in_code end
    if not in_code and line:find "^#+ " then sections[#sections + 1] = "" end
    sections[#sections] = sections[#sections] .. line
  end
  return sections
end

---@return table<string, string> entries by name, such as "gff.wef", "set:evolve" or "gff evolve"
local function read_entries()
  local entries = {}
  for _, name in ipairs(arrays.keys(pages)) do
    for _, section in ipairs(sections_of(pages[name])) do
      for code in (section:match "^### (`[^\n]*)" or ""):gmatch "`([^`]*)`" do
        local key = code:match "^gff %l+" or code:match "^[%w_.:]+"
        if key and entries[key] ~= section then entries[key] = (entries[key] or "") .. section end
      end
    end
  end
  return entries
end

local entries = read_entries()

---@param wanted function
---@return string? name
local function name_of_function(wanted)
  local holders = { ["gff."] = gff, [""] = _G }
  for name, kind in pairs(class.all) do holders[(OWNERS[name] or name) .. ":"] = kind.methods end
  for prefix, holder in pairs(holders) do
    for key, value in pairs(holder) do
      if value == wanted and entries[prefix .. tostring(key)] then return prefix .. key end
    end
  end
end

---@param heading string
---@param names string[]
---@return string lines that fit a terminal
local function listing(heading, names)
  local lines = { heading }
  for i, name in ipairs(names) do
    if i == 1 or #lines[#lines] + #name > 77 then lines[#lines + 1] = " " end -- to fit 80 columns
    lines[#lines] = lines[#lines] .. " " .. name
  end
  return table.concat(lines, "\n")
end

---@param pattern string
---@return string[] names of the entries that match
local function names_like(pattern)
  local names = {}
  for _, name in ipairs(arrays.keys(entries)) do
    if name:find(pattern) then names[#names + 1] = name end
  end
  return names
end

---@return string
local function overview()
  return table.concat({ plain(pages.gff:match "\n## First steps\n+(.-)\n## "),
    listing("Functions, as in help(gff.wef):", names_like "^gff%."),
    listing('Pages, as in help "gff-tutorial":', arrays.keys(pages)) }, "\n\n")
end

---@param topic string
---@return string
local function about_name(topic)
  if entries[topic] or pages[topic] then return plain(entries[topic] or pages[topic]) end
  local short = topic:match "[%w_]*$"
  local found = arrays.map(names_like("[.: ]" .. short .. "$"),
    function(name) return plain(entries[name]) end)
  if #found > 0 then return table.concat(found, "\n\n") end
  local page = pages["gff-" .. topic]
  if page then return plain(page) end
  local members = names_like("^" .. short .. "[.:]")
  if #members > 0 then return listing(("See, as in help %q:"):format(members[1]), members) end
  local known = arrays.map(arrays.keys(arrays.merged(entries, pages)),
    function(name) return name:match "[%w_]*$" end)
  local nearest = report.nearest(short, known)
  report.fail("there is no help on %s; %s", report.show(topic),
    nearest and ("did you mean '%s'?"):format(nearest) or "help() lists what there is")
end

---@param topic any
---@return string
local function about(topic)
  if topic == gff then return overview() end
  local kind = class.name_of(topic)
  if kind then
    return listing(("This %s has, as in help(value.method):"):format(kind),
      names_like("^" .. (OWNERS[kind] or kind) .. "[.:]"))
  end
  local name = type(topic) == "function" and name_of_function(topic) or topic
  if type(name) == "string" then return about_name(name) end
  report.fail("there is no help on %s; help() lists what there is", report.show(topic))
end

---@param ... any a topic, or nothing
local function help(...)
  io.stdout:write(about(select("#", ...) == 0 and gff or ...), "\n")
end

return { help = help, about = about }

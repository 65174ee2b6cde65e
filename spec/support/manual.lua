-- Reads the manual's pages: their examples, and their entries.
local lfs = require "lfs"
local support = require "spec.support"

local manual = {}

function manual.pages()
  local pages = {}
  for name in lfs.dir "man" do pages[#pages + 1] = name:match "%.md$" and "man/" .. name end
  table.sort(pages)
  return pages
end

-- The code of a page's blocks in `language`. Other lines are blank, so errors name the page's line.
function manual.code(text, language)
  local lines, current, found = {}, nil, false
  for line in text:gmatch "(.-)\n" do
    local fence = line:match "^%s*```(%w*)"
    if fence then current = not current and fence or nil end
    local is_code = not fence and current == language
    lines[#lines + 1], found = is_code and line or "", found or is_code
  end
  return found and table.concat(lines, "\n") .. "\n" or nil
end

-- From each name in a third-level heading, such as "set:evolve", to the text of its entry.
function manual.entries(text, entries)
  local names, in_code = {}, false
  for line in text:gmatch "(.-)\n" do
    if line:find "^%s*```" then in_code = not in_code end
    if not in_code and line:find "^##?#? " then
      names = {}
      for name in (line:match "^### (`.*)" or ""):gmatch "`([%w_.:]+)[^`]*`" do
        names[#names + 1] = name
      end
    end
    for _, name in ipairs(names) do entries[name] = (entries[name] or "") .. line .. "\n" end
  end
  return entries
end

function manual.all_entries()
  local entries = {}
  for _, page in ipairs(manual.pages()) do manual.entries(support.read(page), entries) end
  return entries
end

-- Whether `word` stands whole inside backticks.
function manual.mentions(text, word)
  for span in text:gsub("```.-```", ""):gmatch "`(.-)`" do
    if span:find("%f[%w_]" .. word .. "%f[^%w_]") then return true end
  end
  return false
end

return manual

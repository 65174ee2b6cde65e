-- HEPData's tables as YAML, in the layout of a submission, and as JSON, in the layout of the site.
-- A submission lists the values of each variable; the site lists rows, each with its x and its y.
local arrays = require "gff.base.arrays"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"
local yaml = require "gff.core.yaml"

local hepdata_yaml = {}

---@class Tree a file's documents, in which every scalar is a string
---@field file string
---@field lines table<table, integer>

---@param text string a line
---@param above string? the line before it
---@return boolean
function hepdata_yaml.recognises(text, above)
  return above == "---" and text:find "^[a-z_]+:" ~= nil
    or text:find '^[ \t]*[[{][ \t]*"' ~= nil or text:find "^[ \t]*{[ \t]*$" ~= nil
    or text:find "^{?[\"']?i?n?dependent_variables[\"']?:" ~= nil
end

---@param tree Tree
---@param node table
---@return Line
local function line_of(tree, node)
  return { file = tree.file, number = tree.lines[node] or 1 }
end

---@param tree Tree
---@param node table
---@param key string
---@return string? text nil if the key is absent
local function text_at(tree, node, key)
  if type(node[key]) == "table" then
    input.fail(line_of(tree, node), "%s must be a number or a word, not a list", key)
  end
  return node[key]
end

---@param tree Tree
---@param node table
---@param key string
---@return table
local function mapping_at(tree, node, key)
  if type(node[key]) ~= "table" then
    input.fail(line_of(tree, node), "expected '%s' here, with its parts; is the file cut off?", key)
  end
  return node[key]
end

---@param tree Tree
---@param node table
---@param key string
---@param optional boolean?
---@return table[] items each a mapping
local function list_at(tree, node, key, optional)
  if optional and (node[key] == nil or node[key] == "" or node[key] == "null") then return {} end
  local list = mapping_at(tree, node, key)
  for index, item in pairs(list) do
    if type(index) ~= "number" or type(item) ~= "table" then
      input.fail(line_of(tree, list), "'%s' must be a list, each item with its keys", key)
    end
  end
  return list
end

---@param tree Tree
---@param node table with `name` and perhaps `units`
---@return string
local function heading_of(tree, node)
  local name, units = text_at(tree, node, "name") or "", text_at(tree, node, "units") or ""
  return units == "" and name or ("%s [%s]"):format(name, units)
end

---@param tree Tree
---@param node table
---@return {label: string, minus: string, plus: string}
local function error_of(tree, node)
  local label, size = text_at(tree, node, "label") or "", text_at(tree, node, "symerror")
  if size then return { label = label, minus = size, plus = size } end
  local sides = mapping_at(tree, node, "asymerror")
  return { label = label, minus = text_at(tree, sides, "minus") or "",
    plus = text_at(tree, sides, "plus") or "" }
end

---@param tree Tree
---@param xs table[] a node for each axis
---@param y table
---@return HepRow
local function row_of(tree, xs, y)
  return {
    line = line_of(tree, y),
    places = arrays.map(xs, function(x)
      return { low = text_at(tree, x, "low"), high = text_at(tree, x, "high"),
        value = text_at(tree, x, "value") }
    end),
    value = text_at(tree, y, "value") or input.fail(line_of(tree, y), "this row has no value"),
    errors = arrays.map(list_at(tree, y, "errors", true),
      function(node) return error_of(tree, node) end),
  }
end

---@param tree Tree
---@param document table
---@param variables HepVariable[] is added to
local function add_submitted(tree, document, variables)
  local axes = list_at(tree, document, "independent_variables")
  local function heading(node) return heading_of(tree, mapping_at(tree, node, "header")) end
  local headings = arrays.map(axes, heading)
  local places = arrays.map(axes, function(axis) return list_at(tree, axis, "values") end)
  for _, node in ipairs(list_at(tree, document, "dependent_variables")) do
    local ys = list_at(tree, node, "values")
    local function row(index)
      return row_of(tree, arrays.map(places, function(xs, axis)
        return #xs == #ys and xs[index] or input.fail(line_of(tree, ys), "'%s' has %d values, but "
          .. "'%s' has %d; is the file cut off?", heading(node), #ys, headings[axis], #xs)
      end), ys[index])
    end
    table.insert(variables, { heading = heading(node), title = text_at(tree, document, "name"),
      axes = headings, count = #ys, row = row,
      qualifiers = arrays.map(list_at(tree, node, "qualifiers", true), function(qualifier)
        return { name = heading_of(tree, qualifier),
          value = text_at(tree, qualifier, "value") or "" }
      end) })
  end
end

---The site merges equal neighbours into one cell, which spans `colspan` variables.
---@param tree Tree
---@param merged table[]
---@param most integer how many variables there are
---@return table[] cells one for each variable
local function unmerged(tree, merged, most)
  local cells = {}
  for _, cell in ipairs(merged) do
    local span = math.tointeger(tonumber(text_at(tree, cell, "colspan"))) or 1
    for _ = 1, math.min(span, most - #cells) do cells[#cells + 1] = cell end
  end
  return cells
end

---A qualifier's cells also name the `group` of their first variable, counted from 0.
---@param tree Tree
---@param document table
---@param group integer
---@return {name: string, value: string}[]
local function site_qualifiers(tree, document, group)
  local qualifiers, by_name = {}, document.qualifiers and mapping_at(tree, document, "qualifiers")
  for _, name in ipairs(arrays.keys(by_name or {})) do
    for _, cell in ipairs(list_at(tree, by_name, name)) do
      local first = tonumber(text_at(tree, cell, "group")) or 0
      if group >= first and group < first + (tonumber(text_at(tree, cell, "colspan")) or 1) then
        table.insert(qualifiers, { name = text_at(tree, cell, "type") or tostring(name),
          value = text_at(tree, cell, "value") or "" })
      end
    end
  end
  return qualifiers
end

-- The site's qualifiers are searched for each variable, so their number needs a bound. Real tables
-- have tens.
local MAX_SITE_VARIABLES = 1000

---@param tree Tree
---@param document table
---@param variables HepVariable[] is added to
local function add_downloaded(tree, document, variables)
  local rows = list_at(tree, document, "values")
  if not rows[1] then return end
  local axes, count = #list_at(tree, rows[1], "x"), #list_at(tree, rows[1], "y")
  local headings = arrays.map(unmerged(tree, list_at(tree, document, "headers"), axes + count),
    function(header) return heading_of(tree, header) end)
  if #headings ~= axes + count or count > MAX_SITE_VARIABLES then
    input.fail(line_of(tree, rows), "the rows have %d columns and the headers %d; the limit is %d",
      axes + count, #headings, MAX_SITE_VARIABLES)
  end
  for column = 1, count do
    local function row(index)
      local xs, ys = list_at(tree, rows[index], "x"), list_at(tree, rows[index], "y")
      if #xs ~= axes or #ys ~= count then
        input.fail(line_of(tree, rows[index]), "row %d has other columns than the first", index)
      end
      return row_of(tree, xs, ys[column])
    end
    table.insert(variables, { heading = headings[axes + column], count = #rows, row = row,
      title = text_at(tree, document, "name"), axes = arrays.slice(headings, 1, axes),
      qualifiers = site_qualifiers(tree, document, column - 1) })
  end
end

---libyaml refuses JSON's surrogate pairs, and bytes of a legacy code page. Both are met only in
---names and descriptions.
---@param text string
---@return string
local function acceptable(text)
  return (text:gsub("\\u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", function(high, low)
    return utf8.char(0x10000 + (tonumber(high, 16) - 0xd800 << 10) + tonumber(low, 16) - 0xdc00)
  end):gsub("[\128-\255]+", function(bytes) return not utf8.len(bytes) and "_" end))
end

---@param source Input
---@return HepVariable[]
function hepdata_yaml.read(source)
  local lines, variables = {}, {}
  for text in source.take do
    input.keep(source, text)
    lines[#lines + 1] = acceptable(text)
  end
  local documents, numbers = yaml.load(table.concat(lines, "\n"), source.file)
  local tree, is_index = { file = source.file, lines = numbers }, false
  for _, document in ipairs(documents) do
    if type(document) ~= "table" then document = {} end
    if document.dependent_variables or document.independent_variables then
      add_submitted(tree, document, variables)
    elseif document.headers then
      add_downloaded(tree, document, variables)
    end
    is_index = is_index or document.data_file or document.data_tables
  end
  if not variables[1] then
    report.fail("%s %s", source.file, is_index and "is the index of a HEPData record; give the "
      .. "file of one of its tables" or "holds no HEPData table with dependent_variables or values")
  end
  return variables
end

return hepdata_yaml

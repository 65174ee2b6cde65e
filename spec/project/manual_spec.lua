local build = require "spec.support.build"
local manual = require "spec.support.manual"
local support = require "spec.support"

-- Options and classes are declared when their modules load.
for name in pairs(package.preload) do
  if name:find "^gff%." and name ~= "gff.init" then require(name) end
end
local classes, options = require("gff.base.class").all, require("gff.base.options").all
local partons = require "gff.qcd.partons"

local entries = manual.all_entries()
local pages = manual.pages()
local documents = { "README.md", table.unpack(pages) }

local function assert_none(what, names)
  table.sort(names)
  assert(#names == 0, what .. ": " .. table.concat(names, ", "))
end

local function public_names()
  local names = {}
  for name in pairs(gff) do names["gff." .. name] = true end
  for name, kind in pairs(classes) do
    local object = name == "observable" and "obs" or name
    for method in pairs(kind.methods) do names[object .. ":" .. method] = true end
    for field in pairs(kind.fields) do names[object .. "." .. field] = true end
  end
  return names
end

describe("the manual's reader", function()
  local page = "## A\n### `a.b(x)`, `a:c()`\nuses `{mu = 1}`, not nf\n```lua\n# x\n```\n## B\n`z`\n"

  it("finds entries, and the options that they name", function()
    local found = manual.entries(page, {})
    assert.equal(found["a.b"], found["a:c"])
    assert.is_true(manual.mentions(found["a.b"], "mu"))
    for _, word in ipairs { "m", "nf", "z" } do
      assert.is_false(manual.mentions(found["a.b"], word))
    end
  end)

  it("finds code, and keeps its line numbers", function()
    assert.equal("\n\n\n\n# x\n\n\n\n", manual.code(page, "lua"))
    assert.is_nil(manual.code(page, "sh"))
  end)
end)

describe("the manual", function()
  it("has an entry for each public function, method and field", function()
    local names, missing = public_names(), {}
    assert.is_true(names["gff.wef"] and names["obs:measure"] and names["set.mu"])
    for name in pairs(names) do
      if not entries[name] then missing[#missing + 1] = name end
    end
    assert_none("no entry", missing)
  end)

  it("has no entry for a function that does not exist", function()
    local names, stale = public_names(), {}
    for name in pairs(entries) do
      local owner = name:match "^(%w+)[.:][%w_]+$"
      local is_checked = owner == "gff" and name ~= "gff.h" or owner == "obs" or owner == "set"
      if is_checked and not names[name] then stale[#stale + 1] = name end
    end
    assert_none("nothing is called", stale)
  end)

  it("names each option in its function's entry", function()
    local missing = {}
    assert.is_table(options["set:evolve"])
    for owner, readers in pairs(options) do
      for option in pairs(readers) do
        local is_flavour = readers.quark and option ~= "g" and partons.id_of[option]
        if not is_flavour and not manual.mentions(entries[owner] or "", option) then
          missing[#missing + 1] = owner .. "{" .. option .. "}"
        end
      end
    end
    assert_none("not named", missing)
  end)

  it("has an entry for each function of the C interface", function()
    local missing = {}
    for name in support.read "src/gff.h":gmatch "(gff_[%w_]+)%(" do
      if not entries[name] then missing[#missing + 1] = name end
    end
    assert_none("no entry", missing)
  end)

  it("lists each page in the README, and each Lua function in the index", function()
    local readme, index, missing = support.read "README.md", support.read "man/gff-lua.md", {}
    for _, page in ipairs(pages) do
      if not readme:find("(" .. page .. ")", 1, true) then missing[#missing + 1] = page end
    end
    for name in pairs(public_names()) do
      if (name:find "^gff%." or name:find "^obs:" or name:find "^set:")
        and not index:find("`" .. name .. "`", 1, true) then
        missing[#missing + 1] = name
      end
    end
    assert_none("not listed", missing)
  end)

  it("sends each name in the index to the page that has its entry", function()
    local index, misplaced, count = support.read "man/gff-lua.md", {}, 0
    for names, page in index:gmatch "|([^|\n]*)| %[gff[%w-]*%]%((.-)%)" do
      local on_page = manual.entries(support.read("man/" .. page), {})
      for name in names:gmatch "`(.-)`" do
        count = count + 1
        if not on_page[name] then misplaced[#misplaced + 1] = name end
      end
    end
    assert.is_true(count > 0)
    assert_none("on another page", misplaced)
  end)

  it("links only to files that exist", function()
    local broken = {}
    for _, document in ipairs(documents) do
      local prose = support.read(document):gsub("```.-```", ""):gsub("`.-`", "")
      for target in prose:gmatch "%]%(([^):#]+)[#)]" do
        local file <close> = io.open((document:match ".*/" or "") .. target)
        if not file then broken[#broken + 1] = document .. " -> " .. target end
      end
    end
    assert_none("broken", broken)
  end)

  it("becomes man pages that whatis can index #build", function()
    local folder = support.folder()
    build.run(support.root, "make -s man BUILD=%s", folder)
    for _, page in ipairs(pages) do
      local name = page:match "man/(.*)%.md"
      local summary = build.run(folder, "lexgrog man/*/%s.[1-8]", name)
      assert.matches('"' .. name .. " - ", summary, 1, true)
    end
  end)
end)

describe("the examples of", function()
  for _, document in ipairs(documents) do
    for _, kind in ipairs { { "lua", "gff" }, { "sh", "bash -e" } } do
      local code = manual.code(support.read(document), kind[1])
      if code then
        it(("%s run (%s)"):format(document, kind[1]), function()
          local script = support.write(document:match "[^/]*$", code)
          build.run(support.folder(), kind[2] .. " %s", script)
        end)
      end
    end
  end
end)

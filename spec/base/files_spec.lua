local files = require "gff.base.files"
local formats = require "spec.support.formats"
local lfs = require "lfs"
local reading = require "spec.support.reading"
local support = require "spec.support"

local function read(bytes)
  return files.read(support.write("input", bytes))
end

describe("reading a file", function()
  it("gives plain UTF-8 with LF, and adds nothing", function()
    assert.equal("a\nb\n\nc", read "\u{feff}a\r\nb\r\rc")
    assert.equal("\u{3bc} \u{1d707}\n", read(formats.utf16("\u{feff}\u{3bc} \u{1d707}\r\n", ">")))
    assert.equal("", read "")
  end)

  it("joins a CR and LF that lie in different chunks", function()
    for pad = 65534, 65536 do
      assert.equal(("x"):rep(pad) .. "\ny", read(("x"):rep(pad) .. "\r\ny"))
    end
  end)

  it("names what is wrong", function()
    support.fails(function() files.read "/no/such" end, "/no/such", "No such file")
    support.fails(function() files.read(support.folder()) end, "directory")
    support.fails(function() files.read "a\0b" end, "name of a file")
    support.fails(function() read "\xff\xfea\0b" end, "cut off", "byte 5")
  end)

  for _, tool in ipairs { "gzip", "bzip2", "xz", "zstd" } do
    local packed = reading.compressed(tool, formats.table)

    it("undoes " .. tool .. ", with streams joined, and with no program to call", function()
      local path = support.write("input", packed .. packed)
      local result = support.shell(("PATH=/none %s -e 'io.write(require\"gff.base.files\".read%q)'")
        :format(support.quote(support.program), path))
      assert.equal(formats.table:rep(2), result.out)
    end)

    it("notices " .. tool .. " cut at any byte", function()
      local path = support.write("input", "")
      for size = 5, 2 * #packed - 1 do
        if size ~= #packed then
          assert(io.open(path, "wb")):write((packed .. packed):sub(1, size)):close()
          support.fails(function() files.read(path) end, "input", "cut off", "byte")
        end
      end
    end)

    it("never takes damaged " .. tool .. " for other text", function()
      for at = 12, #packed, 3 do
        local damaged = packed:sub(1, at - 1) .. string.char(packed:byte(at) ~ 4)
          .. packed:sub(at + 1)
        local ok, text = pcall(read, damaged)
        assert.is_true(not ok or text == formats.table, "byte " .. at)
      end
    end)
  end

  it("says how far a cut-off file could be read", function()
    local bytes = support.read(support.root .. "/examples/jets/pythia_mu100_R0.6.csv.zst")
    reading.refuses(bytes:sub(1, 100000), nil, "cut off", "byte 100000", "up to line")
  end)
end)

describe("writing a file", function()
  local function names(folder)
    return support.shell("ls -A " .. folder).out
  end

  it("replaces it through a link, keeping its permissions", function()
    local path = support.write("old", "before")
    support.shell(("chmod 640 %s && ln -s %s %s.link"):format(path, path, path))
    files.write(path .. ".link", "after")
    assert.equal("after", support.read(path))
    assert.equal("rw-r-----", lfs.attributes(path, "permissions"))
    assert.equal("old\nold.link\n", names(path:match "(.*)/"))
  end)

  it("leaves the old one whole, and nothing else, when it fails", function()
    local path = support.write("old", "before")
    local result = support.shell(
      ("ulimit -f 1; gff -e 'require\"gff.base.files\".write(%q, (\"x\"):rep(5000))'"):format(path))
    assert.matches("cannot write " .. path, result.err, 1, true)
    assert.equal("before", support.read(path))
    assert.equal("old\n", names(path:match "(.*)/"))
  end)

  it("takes pieces, and keeps the old one if they stop short", function()
    local path = support.write("old", "before")
    support.fails(function()
      files.write_pieces(path, function(write) write "a"; error "stop" end)
    end, "stop")
    assert.same({ "before", "old\n" }, { support.read(path), names(path:match "(.*)/") })
    files.write_pieces(path, function(write) write "a"; write "b" end)
    assert.equal("ab", support.read(path))
  end)

  it("reports a missing folder or a full device", function()
    support.fails(function() files.write("/no/such/file", "x") end, "/no/such/file")
    support.fails(function() files.write("/dev/full", "x") end, "No space")
  end)
end)

-- Compression and archives, and text files as Lua streams them.
local files = require "gff.base.files"
local formats = require "spec.support.formats"
local reading = require "spec.support.reading"
local support = require "spec.support"

-- What a command prints in a folder that has data/jets.csv.
local function made_by(command)
  local folder = support.write("jets.csv", formats.table):match "^(.*)/"
  local result = support.shell(("cd %s && mkdir -p data && mv jets.csv data && %s"):format(
    support.quote(folder), command))
  assert.equal(0, result.status)
  return result.out
end

describe("a packed table", function()
  it("is read as gzip, zstd and tar would", function()
    local expected = reading.text(formats.table)
    for _, command in ipairs {
      "gzip <data/jets.csv && head -c 9000 /dev/zero",
      "gzip <data/jets.csv | gzip",
      "printf '\\137\\052\\115\\030\\001\\0\\0\\0x' && zstd -q <data/jets.csv",
      "bzip2 <data/jets.csv && head -c 200000 /dev/zero", "xz --format=lzma <data/jets.csv",
      "tar c --format=v7 data", "tar c --label=tape data",
      "tar c data", "tar cz --format=pax data", "tar c data | zstd -q",
      "echo x >data/._jets.csv && tar cJ data",
      "gzip data/jets.csv && tar cz data/jets.csv.gz",
    } do
      assert.same(expected, reading.text(made_by(command)), command)
    end
    assert.same(expected, reading.text(formats.zip("jets.csv", formats.table)))
  end)

  it("is refused with the cause and the remedy", function()
    reading.refuses(made_by "cp data/jets.csv b.csv && tar cz data b.csv", nil, "archive",
      "'b.csv'")
    reading.refuses(made_by "echo hello >README && tar c README data", nil, "archive", "README")
    reading.refuses(made_by "zstd -q --long=31 <data/jets.csv", nil, "--long=31")
    reading.refuses(made_by "tar c data/jets.csv | head -c 600", nil, "cut off")
    reading.refuses(made_by "gzip <data/jets.csv; echo more", nil, "trailing garbage", "gzip -dc")
    reading.refuses(made_by "bzip2 <data/jets.csv; head -c 200000 /dev/zero; echo B", nil,
      "damaged")
    reading.refuses(made_by "tar cz data | head -c -4", nil, "cut off")
    reading.refuses(made_by "gzip <data/jets.csv | gzip | gzip | gzip | gzip", nil, "limit")
  end)

  it("names the converter if it is ROOT, Parquet or HDF5", function()
    for _, magic in ipairs { "root\0\0", "PAR1", "\x89HDF\r\n" } do
      reading.refuses(magic, nil, "python -m gff convert FILE | gff")
    end
  end)
end)

describe("a text file", function()
  local text = ("a line\n"):rep(30000) .. "the mark\nlast"

  it("is written with the compression of its name", function()
    for ending, tool in pairs { gz = "gzip", bz2 = "bzip2", xz = "xz", zst = "zstd" } do
      local path = support.write("text." .. ending, "")
      files.write(path, text)
      assert.equal(text, support.shell(tool .. " -dc <" .. support.quote(path)).out)
      assert.equal(text, files.read(path))
      assert.equal("x.yoda", files.uncompressed_name("x.yoda." .. ending))
    end
  end)

  it("is streamed by line, by block, or up to a text", function()
    local file <close> = files.open(support.write("text", formats.utf16(text, ">")))
    assert.same({ "a line", 1 }, { file:line(), file:number() })
    assert.equal(file:peek(), file:block())
    assert.same({ "the mark", 30001, false },
      { file:skip_to "mark", file:number(), file:unterminated() })
    assert.same({ "last", true }, { file:line(), file:unterminated() })
    assert.is_nil(file:skip_to "mark")
  end)

  it("is refused as soon as it shows to be over its limit", function()
    support.fails(function() files.open(support.write("text", text), 100 << 10) end, "100 kB")
    local path = support.write("text", reading.compressed("gzip", text))
    local file <close> = files.open(path, 100 << 10)
    support.fails(function() file:skip_to "mark" end, "100 kB")
  end)
end)

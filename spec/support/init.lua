-- What many specs need.
local assert = require "luassert"
local lfs = require "lfs"

local support = {}

support.root = lfs.currentdir()

local function absolute(path)
  return path:sub(1, 1) == "/" and path or support.root .. "/" .. path
end

-- The program under test: the one that runs the specs.
support.program = absolute(require("gff.core.system").binary())

-- The path of a file in the folder GFF_TEST_DATA, which holds other people's files; nil without it.
function support.shared(name)
  local folder = os.getenv "GFF_TEST_DATA"
  local path = folder and absolute(folder) .. "/" .. name
  return path and lfs.attributes(path) and path or nil
end

-- A spec that needs a file of GFF_TEST_DATA, and is pending without it.
function support.with_shared(it, pending)
  return function(title, name, body)
    local path = support.shared(name)
    if path then it(title, function() body(path) end) else pending(title) end
  end
end

function support.quote(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

local scratch, scratch_count = nil, 0

-- A new empty folder, removed when the run ends.
function support.folder()
  if not scratch then
    local pipe <close> = assert(io.popen "mktemp -d")
    scratch = setmetatable({ path = pipe:read "l" }, {
      __gc = function(self) os.execute("rm -rf " .. support.quote(self.path)) end,
    })
  end
  scratch_count = scratch_count + 1
  local path = scratch.path .. "/" .. scratch_count
  assert(lfs.mkdir(path))
  return path
end

function support.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

-- Writes a new file called `name`, and returns its path.
function support.write(name, text)
  local path = support.folder() .. "/" .. name
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
  return path
end

-- Runs a shell command in which `gff` is the program under test: {status, out, err}.
function support.shell(command)
  local folder, quote = support.folder(), support.quote
  local _, how, code = os.execute(("PATH=%s:$PATH; (%s\n) </dev/null >%s/out 2>%s/err"):format(
    quote(support.program:match "(.*)/"), command, quote(folder), quote(folder)))
  return {
    status = how == "exit" and code or 128 + code,
    out = support.read(folder .. "/out"),
    err = support.read(folder .. "/err"),
  }
end

-- Asserts that `action` raises an error whose message holds each of the plain `...`.
function support.fails(action, ...)
  local ok, message = pcall(action)
  assert.is_false(ok, "expected an error")
  for _, words in ipairs { ... } do assert.matches(words, tostring(message), 1, true) end
end

local function configured(settings, action)
  local previous = gff.configure(settings)
  local _ <close> = setmetatable({}, { __close = function() gff.configure(previous) end })
  return action()
end

-- Runs `action`, and returns the warnings and notes it gave as one text, then its results.
function support.messages(action)
  local lines = {}
  local function keep(kind, text) lines[#lines + 1] = kind .. ": " .. text end
  local results = table.pack(configured({ on_message = keep }, action))
  return table.concat(lines, "\n"), table.unpack(results, 1, results.n)
end

-- The results of `action`, without its warnings and notes.
function support.quietly(action)
  return select(2, support.messages(action))
end

function support.with_threads(threads, action)
  return configured({ threads = threads }, action)
end

-- A function with the values of `xhat`, which gff cannot compile.
function support.opaque(xhat)
  return function(z, x1, x2) return xhat(string.unpack("ddd", string.pack("ddd", z, x1, x2))) end
end

-- Saves a set to a new file, and returns its path.
function support.saved(set)
  local path = support.folder() .. "/set.tsv"
  set:save(path)
  return path
end

-- Asserts |actual - expected| <= tolerance |expected|.
function support.close(expected, actual, tolerance)
  assert.near(expected, actual, tolerance * math.abs(expected))
end

-- The sum over bins of the absolute difference in probability. A NaN fails here, since math.max
-- would hide it.
function support.distance(a, b)
  assert.equal(#a, #b)
  local sum = 0
  for i = 1, #a do sum = sum + math.abs(a[i] - b[i]) end
  assert.is_true(sum == sum, "the distance is NaN")
  return sum
end

function support.equal_edges(low, high, bins)
  local edges = {}
  for i = 0, bins do edges[i + 1] = low + (high - low) * i / bins end
  return edges
end

return support

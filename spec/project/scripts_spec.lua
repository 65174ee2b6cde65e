local build = require "spec.support.build"
local support = require "spec.support"

-- A new folder that holds shell scripts, given by path.
local function with_scripts(scripts)
  local folder = support.folder()
  for path, code in pairs(scripts) do
    build.run(folder, "install -D %s %s", support.write("script", "#!/bin/sh\n" .. code), path)
  end
  return folder
end

describe("scripts/install-packages", function()
  -- Runs it against stand-ins, on a machine that lacks only `missing`. The output is apt's calls.
  local function install(user, missing, apt_status)
    local folder = with_scripts {
      id = "echo " .. user,
      ["dpkg-query"] = ('[ "$4" = "%s" ] || echo install ok installed'):format(missing),
      ["apt-get"] = 'echo "$SUDO$*" >> calls; exit ' .. (apt_status or 0),
      sudo = 'SUDO="sudo " exec "$@"',
      ["apt-cache"] = "",
      sleep = "",
    }
    return build.try(folder, "touch calls; trap 'cat calls' EXIT; SUDO= PATH=$PWD:$PATH %s",
      support.root .. "/scripts/install-packages")
  end

  it("does nothing when nothing is missing", function()
    assert.same({ status = 0, out = "", err = "" }, install(0, "none"))
  end)

  it("installs what is missing, and says so", function()
    local result = install(0, "libgsl-dev")
    assert.equal(0, result.status)
    assert.equal("Installing missing packages: libgsl-dev\n", result.err)
    assert.matches(" update\n.* install %-%-no%-install%-recommends libgsl%-dev\n$", result.out)
    assert.not_matches("sudo", result.out)
  end)

  it("uses sudo when not root", function()
    assert.matches("\nsudo [^\n]* libgsl%-dev\n$", install(1000, "libgsl-dev").out)
  end)

  it("fails when apt does", function()
    assert.not_equal(0, install(0, "libgsl-dev", 100).status)
  end)
end)

describe(".ci/run", function()
  -- Its exit status and last line, when scripts/test and scripts/lint are these.
  local function ci(test, lint)
    local folder = with_scripts { ["scripts/install-packages"] = "", ["scripts/test"] = test,
      ["scripts/lint"] = lint, ["scripts/fuzz"] = "" }
    local result = build.try(folder, "cp -r %s .; bash .ci/run", support.root .. "/.ci")
    return { result.status, result.out:match "([^\n]*)\n$" }
  end

  it("adds up its stages", function()
    assert.same({ 0, "12 passed, 0 failed" }, ci("echo 5 passed, 0 failed, 2 skipped", ""))
    assert.same({ 1, "12 passed, 6 failed" }, ci("echo 5 passed, 3 failed; exit 1", ""))
  end)

  it("fails when a stage fails outside its specs", function()
    assert.same({ 1, "11 passed, 1 failed" }, ci("echo 5 passed, 0 failed", "exit 1"))
    assert.same({ 1, "12 passed, 2 failed" }, ci("echo 5 passed, 0 failed; exit 86", ""))
  end)
end)

describe("the demo", function()
  it("shows the main job's result, and draws it", function()
    local folder = support.folder()
    local output = build.run(folder, "gff %s demo.png", support.root .. "/scripts/demo.lua")
    local low, high = output:match "\ngluon +(%S+) +(%S+)"
    support.close(0.0919, tonumber(low), 0.005)
    support.close(0.0609, tonumber(high), 0.005)
    assert.equal("\x89PNG", support.read(folder .. "/demo.png"):sub(1, 4))
  end)
end)

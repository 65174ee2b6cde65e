-- gff.configure: the settings of one Lua state.
local options = require "gff.base.options"
local report = require "gff.base.report"
local system = require "gff.core.system"

local read_options = options.define("gff.configure", {
  threads = options.threads,
  on_message = options.callable,
})

---@param given table?
---@return table previous the settings as they were, fit to be passed back
local function configure(given)
  local chosen = read_options(given)
  local previous = { threads = system.threads(), on_message = report.on_message }
  system.threads(chosen.threads)
  report.on_message = chosen.on_message or report.on_message
  return previous
end

return { configure = configure }

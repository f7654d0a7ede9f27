// Kpathsea's `openout_any` confines TeX's own writing, but not Lua's. So a waiting LuaTeX starts with a script that ends
// it just before Lua would change a file outside the mirror.

/** TeX itself ends with 0 or 1. */
export const GUARD_STATUS = 86;
export const GUARD_REASON = "Lua adds to a file, or writes one by an absolute path";

/** Lua may write below the folder in which this script lies. */
export const LUA_GUARD = `
do
local exit, chdir, currentdir = os.exit, lfs.chdir, lfs.currentdir
local mirror = arg[0]:match("=(.*/)")

local function check(name, isUpdate)
  if type(name) ~= "string" then return end
  local folder, base = name:gsub("(.)/+$", "%1"):match("^(.-)([^/]*)$")
  local here = currentdir()
  -- Nothing can be written in a folder that cannot be entered.
  if not chdir(folder .. ".") then return end
  local file = currentdir() .. "/" .. base
  chdir(here)
  -- luaotfload keeps its font cache, and tests a folder for it with this file.
  if (file .. "/"):find("/luatex-cache/", 1, true) or base == "m_t_x_t_e_s_t.tmp" then return end
  -- An update rests on the file's old content, which the recording does not show.
  if isUpdate or file:sub(1, #mirror) ~= mirror then exit(${GUARD_STATUS}) end
end

local function guard(library, names, before)
  for name in names:gmatch("%S+") do
    local original = library[name]
    library[name] = original and function(...)
      before(...)
      return original(...)
    end
  end
end

local function checkOpening(name, mode)
  if type(mode) == "string" and mode:find("[wa+]") then check(name, not mode:find("w")) end
end
local function checkOne(name) check(name) end

guard(io, "open", checkOpening)
guard(gzip, "open", checkOpening)
guard(io, "output", checkOne)
guard(os, "remove tmpdir", checkOne)
guard(os, "rename", function(from, to) check(from) check(to) end)
guard(lfs, "mkdir mkdirp rmdir touch", checkOne)
guard(lfs, "link lock_dir", function() exit(${GUARD_STATUS}) end)
end
`;

-- Visits as much of Lua 5.4 as one script can, above all what it calls through pointers.

-- Syntax and the virtual machine.
local function counter(step, ...)
  local total <const> = select("#", ...)
  local value = 0
  return function() value = value + step + total; return value end
end
local tick = counter(2, "a", "b")
for i = 10, 1, -3 do if i % 2 == 0 then goto continue end tick() ::continue:: end
for x = 0.5, 2.5, 0.5 do repeat local done = x > 0 until done end
while tick() < 40 and not (tick() == 0 or false) do if tick() > 30 then break end end
local function descend(n) if n == 0 then return 0 end return 1 + descend(n - 1) end
assert(descend(5000) == 5000)
local seven, half = tonumber("7"), tonumber("0x.8p0")
assert(seven // 2 == 3 and seven % half == 0 and seven ^ 2 == 49 and -seven < half)
assert((seven & 3 | 8 ~ 1) << 1 >> 1 == 11 and ~seven == -8 and "1" + "2" == 3 and 2 ^ 53 > seven)
assert("a\z
        b\x41\65\u{20AC}\n" .. [==[long]==] .. 1 .. 1.5 > "a") --[[ a long comment ]]

-- Metamethods.
local meta = {__name = "Thing"}
for name in ("add sub mul div mod pow unm idiv band bor bxor shl shr bnot concat len eq lt le call \z
             index newindex close"):gmatch("%a+") do
  meta["__" .. name] = function() return 1 end
end
meta.__tostring = function() return "thing" end
meta.__pairs = function() return next, {1}, nil end
local a, b = setmetatable({}, meta), setmetatable({}, meta)
local results = {a + b, a - 1, 2 * a, a / b, a % b, a ^ b, -a, a // b, a & b, a | 1, a ~ b, a << 1,
                 1 >> a, ~a, a .. "x", #a, a == b, a < b, a <= 1, a > 2, a(), a.x, a[1], tostring(a)}
a.y = rawlen(results) + (rawequal(a, b) and 1 or 0)
rawset(a, "z", rawget(a, "y"))
for _ in pairs(a) do local closing <close> = a end
assert(getmetatable(a) == meta and type(a) == "table")

-- Errors.
for _, source in ipairs{
  "x = = 1", "goto nowhere", "break", "x = 'open", "x = '\\q'", "local x <const> = 1; x = 2",
  "for i = 1 do end", "x = 1e", "f(", "::a:: ::a::", "return nil + 1", "return {} < {}",
  "return #5", "undefined()", "local t = {} t.a.b = 1", "return {} .. 'x'", "return 1 // 0",
  "return 1.5 | 1", "for i = 'a', 2 do end", "local x <close> = 1", "string.rep()", "error({})",
  "('x'):bad()", "local t = {} t[nil] = 1", "error('level', 2)", "return 'a' + 1", "assert(false)",
  "local function f() string.gsub('x', 'x', f) end f()", "math.floor({})", "io.read('?')",
} do
  local chunk = load(source)
  assert(not chunk or not xpcall(chunk, debug.traceback), source)
end

-- Coroutines, with yields across protected calls and metamethods.
local worker = coroutine.create(function(first)
  local closing <close> = setmetatable({}, {__close = function() coroutine.yield() end})
  pcall(function() coroutine.yield(first); error("inside") end)
  xpcall(coroutine.yield, print, coroutine.isyieldable(), coroutine.running())
  return setmetatable({}, {__concat = coroutine.yield}) .. "x"
end)
while coroutine.status(worker) ~= "dead" do assert(coroutine.resume(worker, 1)) end
for _ in coroutine.wrap(function() for i = 1, 3 do coroutine.yield(i) end end) do end
local abandoned = coroutine.create(coroutine.yield)
coroutine.resume(abandoned)
assert(coroutine.close(abandoned) and not pcall(coroutine.wrap(error)))

-- Strings.
local text = ("The quick (brown) fox, 42 times"):rep(200, "\n")
text:upper():lower():reverse():sub(2, -2):byte(1, 4)
assert(text:find("fox", 1, true) and text:find("%f[%w]%d+") and text:match("%b()") and text:len())
text:gsub("(%a)(%a-)()", "%2%1"):gsub("[^%s,]+", {fox = "dog"}):gsub("(.)%1?", string.upper, 50)
string.format("%5d %-8s %.3f %g %a %x %c %q %q %q %p %%", 1, a, 2.5, 1e9, 1, 255, 65, "\0\n", 1, 0.5, a)
string.unpack("<!4i2Xi4I8fdnzs1c2", string.pack("<!4i2Xi4I8fdnzs1c2", 1, 2, 3, 4, 5, "z", "s", "cc"))
assert(string.packsize("j") == 8 and string.char(72) == "H" and tonumber("z", 36) == 35)
assert(-"1" * "2" / "1" % "5" - "1" ^ "1" // "1" == 2)
local word = utf8.char(104, 228, 8364)
for _ in utf8.codes(word) do assert(utf8.len(word) == 3 and utf8.codepoint(word, utf8.offset(word, 2))) end

-- Tables and mathematics.
math.randomseed(1)
local list = {}
for i = 1, 500 do table.insert(list, math.random(i), math.random(1000)) end
table.sort(list)
table.sort(list, function(x, y) return x > y end)
table.remove(table.move(list, 1, 10, 3), 1)
table.concat(table.pack(table.unpack(list, 1, 100)), ",")
for name, f in pairs(math) do if name ~= "randomseed" then pcall(f, 1, 2) end end
local keys = {[1.5] = 1, [true] = 2, [print] = 3, [a] = 4, [text] = 5, [1 << 40] = 6}
for key in next, keys do keys[key] = nil end

-- Loading from strings, functions, files and binary chunks.
assert(load(string.dump(counter), "dumped", "b")(1)() == 1 and load(string.dump(descend, true)))
local pieces = {"return ", "x"}
assert(load(function() return table.remove(pieces, 1) end, "pieces", "t", {x = 1})() == 1)
local path = os.tmpname()
do
  local file <close> = assert(io.open(path, "w"))
  file:setvbuf("full")
  file:write("#!lua\n", "return ", 1, ", ", 2.5, "\n"):flush()
  assert(file:seek("end") > 0 and io.type(file) == "file" and tostring(file))
end
assert(dofile(path) == 1 and loadfile(path)() == 1)
package.path, package.cpath = path, "./?.missing"
package.preload.early = function() return {} end
assert(require("late") == 1 and require("early") and package.searchpath("x", path))
package.path = "./?.missing"
assert(not pcall(require, "no.such.module") and not package.loadlib("./none.missing", "f"))

-- Files and the system.
for _ in io.lines(path, "L") do end
io.input(path)
io.read("l", 7, "n", 0, "a")
io.input():close()
io.output(io.tmpfile())
io.write("x"):seek("set")
for _ in io.output():lines() do io.flush() end
io.close()
assert(io.popen("exit 0"):close() and os.execute() and not pcall(io.close, io.output()))
assert(not io.stdout:close() and os.rename(path, path) and os.remove(path) and not io.open(path))
os.difftime(os.time(os.date("*t")), os.time())
assert(os.date("!%Y-%m-%d") and os.clock() and os.setlocale() and not os.getenv("NO SUCH NAME"))

-- The debug library and hooks.
debug.sethook(function() debug.getinfo(2, "nSlfrtuL") end, "crl", 10)
descend(3)
assert(debug.gethook())
debug.sethook()
debug.setlocal(1, 1, select(2, debug.getlocal(1, 1)))
debug.setupvalue(tick, 1, select(2, debug.getupvalue(tick, 1)))
debug.upvaluejoin(tick, 1, counter(1), 1)
debug.setuservalue(io.stdout, debug.getuservalue(io.stdout, 1), 1)
assert(debug.upvalueid(tick, 1) and debug.getregistry() and debug.traceback(worker))
debug.setmetatable(b, debug.getmetatable(b))

-- The collector in both modes, with weak tables, finalizers and warnings.
warn("@on")
warn("this warning ", "is part of the tour")
warn("@off")
for _, mode in ipairs{"generational", "incremental"} do
  collectgarbage(mode)
  local weak = {}
  for _, kind in ipairs{"k", "v", "kv"} do weak[kind] = setmetatable({}, {__mode = kind}) end
  for i = 1, 3000 do
    local object = setmetatable({tostring(i), counter(i), coroutine.create(print)}, {__gc = error})
    weak.k[object], weak.v[i], weak.kv[object], list[i % 50 + 1] = {object}, object, object, object
  end
  collectgarbage("step")
  collectgarbage()
end
assert(collectgarbage("count") > 0 and collectgarbage("isrunning"))
print("done", a)

-- Asks for what is absent, and passes what is optional or wrong. Errors are expected, and caught.
local function try(...) return pcall(...) end
local function nested(a)
    local b <const> = 1
    for level = 0, 4 do
        for _, what in ipairs { "nSlufrt", "L", "f", "X" } do try(debug.getinfo, level, what) end
        for slot = -3, 40 do try(debug.getlocal, level, slot) end
        try(debug.setlocal, level, 99, b)
    end
    return a, debug.traceback(), debug.traceback(nil), debug.traceback({}), debug.traceback("m", 9)
end
;(function(...) return (nested(1)) end)(1, 2)
local stripped = load(string.dump(nested, true))
try(stripped)
try(load(string.dump(function(t) local x = t.a.b; return x end, true)))
try(load(string.dump(function() return nested.x.y + 1 end, true)))
debug.getinfo(stripped, "SLu"); debug.getinfo(print, "SLun"); debug.getlocal(nested, 9)
for _, f in ipairs { nested, print, stripped, string.gmatch("a", "a") } do
    try(debug.getupvalue, f, 9); try(debug.setupvalue, f, 9, 1); try(debug.upvalueid, f, 9)
    try(debug.getupvalue, f, 1); try(debug.upvaluejoin, f, 9, f, 9)
end
debug.gethook(); debug.sethook(function() debug.getinfo(1, "n") end, "crl", 5)
nested(); debug.gethook(); debug.sethook()

local samples = table.pack(nil, true, 1, 1.5, "x", "10", {}, print, io.stdout, coroutine.create(print),
                           setmetatable({}, {}), setmetatable({}, { __name = 1, __metatable = 0 }))
local unsafe = { exit = 1, execute = 1, remove = 1, rename = 1, tmpname = 1, debug = 1, popen = 1,
                 open = 1, output = 1, close = 1, setmetatable = 1, sethook = 1, setlocal = 1,
                 setupvalue = 1, setcstacklimit = 1, setuservalue = 1, collectgarbage = 1 }
for _, library in ipairs { _G, string, table, math, utf8, os, io, coroutine, debug, package } do
    local names = {}
    for name, f in pairs(library) do
        if type(f) == "function" and not unsafe[name] then names[#names + 1] = name end
    end
    table.sort(names)
    for _, name in ipairs(names) do
        try(library[name])
        for i = 1, samples.n do
            try(library[name], samples[i]); try(library[name], "x", samples[i])
            try(library[name], samples[i], samples[i], samples[i])
        end
    end
end
for i = 1, samples.n do
    local v = samples[i]
    for _, body in ipairs { "return v + v", "return v .. v", "return #v", "return v < v", "v()",
                            "return v.x", "v.x = 1", "return -v", "return v & v", "return v == {}",
                            "local c <close> = v", "for i = v, v do end", "for _ in v do break end" } do
        try(load("local v = ...; " .. body), v)
    end
end

for _, chunk in ipairs { "x =", "goto nowhere", "break", "::a:: ::a::", "local x <odd> = 1", "'", "[[",
                         "0x", "1e", "'\\q'", "\27Lua", "local a <const> = 1; a = 2", "return ...x",
                         "do goto l; local a; ::l:: print(a) end", "for i = 1, 2 do goto c ::c:: end" } do
    load(chunk); load(chunk, nil, "b"); load(chunk, "=name", "t", {})
end
load(function() return nil end); try(load, function() return {} end)
loadfile("absent"); try(dofile, "absent"); try(require, "absent.too"); package.loadlib("./absent", "*")
package.searchpath("absent", "?.x;?.y"); io.open("absent"); try(io.lines, "absent"); try(io.open, "a", "z")
try(io.input, "absent"); os.getenv("ABSENT"); os.setlocale("absent"); os.setlocale(); os.remove("absent")
try(os.date, "*t", 1 << 60); try(os.date, "%Q"); try(os.time, {})
for _, pattern in ipairs { "b", "^b", "%bxy", "%f[b]", "(a)%1b", "a-b", "a*b", "a?b", "(", "%", "()" } do
    try(string.find, "aaa", pattern); try(string.gsub, "aaa", pattern, "%0")
    try(function() for _ in ("aaa"):gmatch(pattern) do end end)
end
string.find("aaa", "ab", 1, true); string.find("a", "b", 1, true); string.format("%p %p", 1, {})
tonumber("z", 2); tonumber("1 x"); tonumber("0x"); tonumber("inf"); tonumber("1.5.5")
utf8.len("\xff"); try(utf8.codepoint, "\xff"); try(function() for _ in utf8.codes("\xff") do end end)

local file = io.tmpfile()
file:write("1\n"); file:seek("set"); file:read("n", "l", "l"); file:close(); try(file.read, file)
local weak = { setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "v" }) }
for _, mode in ipairs { "generational", "incremental" } do
    collectgarbage(mode)
    for i = 1, 2000 do
        local t = setmetatable({ i, [i] = ("x"):rep(50) .. i }, i % 9 == 0 and { __gc = print } or nil)
        weak[1][t], weak[2][i] = i, coroutine.wrap(function() coroutine.yield(t) end)
        if i % 50 == 0 then weak[2][i]() end
    end
    collectgarbage()
end
local thread = coroutine.create(function() local c <close> = nil; try(coroutine.yield); error() end)
for _ = 1, 3 do coroutine.resume(thread); debug.traceback(thread) end
coroutine.close(thread); try(coroutine.wrap(error))
try(string.rep, "x", 1 << 62); try(function() local function f() return 1 + f() end f() end)

# Writes the headers behind extractors/clang/api/libclang.h into FOLDER: the names of libclang's
# functions, and a macro for each that calls it through the table.
function(flowlog_libclang_calls folder)
    set(functions "")
    foreach(header Index CXString CXFile CXSourceLocation CXDiagnostic)
        file(READ ${clang_INCLUDE_DIR}/clang-c/${header}.h text)
        string(REGEX MATCHALL "clang_[A-Za-z0-9_]+\\(" found "${text}")
        list(APPEND functions ${found})
    endforeach()
    list(TRANSFORM functions REPLACE "\\(" "")
    list(REMOVE_DUPLICATES functions)

    set(calls "#pragma once\n#include \"clang/api/libclang.h\"\n#include <clang-c/Index.h>\n")
    set(index 0)
    foreach(name ${functions})
        string(APPEND calls "#define ${name} ((__typeof__(&${name}))libclang_functions[${index}])\n")
        math(EXPR index "${index} + 1")
    endforeach()
    file(CONFIGURE OUTPUT ${folder}/libclang_calls.h CONTENT "${calls}")

    file(REAL_PATH ${clang_LIBRARY} path)
    list(JOIN functions "\", \"" names)
    file(CONFIGURE OUTPUT ${folder}/libclang_names.h
         CONTENT "#define LIBCLANG_PATH \"${path}\"\n#define LIBCLANG_NAMES \"${names}\"\n")
endfunction()

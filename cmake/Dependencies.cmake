# Finds the libraries that the chosen parts need, and names the Debian package of a missing one.

# Defines the imported target deps::<name>. Further arguments are prefixes to search first.
function(flowlog_dependency name header library package)
    find_path(${name}_INCLUDE_DIR ${header} HINTS ${ARGN} PATH_SUFFIXES include)
    find_library(${name}_LIBRARY ${library} HINTS ${ARGN} PATH_SUFFIXES lib)
    if(NOT ${name}_INCLUDE_DIR OR NOT ${name}_LIBRARY)
        message(FATAL_ERROR "${name} was not found. On Debian, install ${package}, "
                            "or run ./dev setup to install everything.")
    endif()
    add_library(deps::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(deps::${name} PROPERTIES
        IMPORTED_LOCATION ${${name}_LIBRARY}
        INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
endfunction()

find_package(Threads REQUIRED)
flowlog_dependency(xxhash xxhash.h xxhash libxxhash-dev)
flowlog_dependency(zstd zstd.h zstd libzstd-dev)

if(FLOWLOG_ANALYZER)
    flowlog_dependency(jansson jansson.h jansson libjansson-dev)
    flowlog_dependency(clang clang-c/Index.h clang-19 libclang-19-dev /usr/lib/llvm-19)
endif()

if(FLOWLOG_TESTS)
    flowlog_dependency(cmocka cmocka.h cmocka libcmocka-dev)
endif()

cmake_minimum_required(VERSION 3.25)
project(FlowLog VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Whole-program static analysis for C and C++, on a Datalog engine")

option(FLOWLOG_ANALYZER "Build flowlog-analyze, which needs libclang" ON)
option(FLOWLOG_TESTS "Build the tests, which need CMocka" OFF)
option(FLOWLOG_WERROR "Treat compiler warnings as errors" OFF)
set(FLOWLOG_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(FLOWLOG_FUZZ "With the tests and Clang, build the libFuzzer targets" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_definitions(_GNU_SOURCE FLOWLOG_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla)
if(FLOWLOG_WERROR)
    add_compile_options(-Werror)
endif()
if(FLOWLOG_SANITIZE)
    add_compile_options(-fsanitize=${FLOWLOG_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${FLOWLOG_SANITIZE})
endif()

if(FLOWLOG_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_subdirectory(engine)
add_subdirectory(cli/common)
add_subdirectory(cli/flowlog)
if(FLOWLOG_ANALYZER)
    add_subdirectory(extractors)
    add_subdirectory(cli/analyze)
endif()

add_subdirectory(packaging)

if(FLOWLOG_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

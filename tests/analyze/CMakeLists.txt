find_package(Python3 3.11 REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
    cmake_path(GET script STEM name)
    add_test(NAME analyze/${name} COMMAND Python3::Interpreter -B ${script})
    set_tests_properties(analyze/${name} PROPERTIES
        ENVIRONMENT FLOWLOG_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()

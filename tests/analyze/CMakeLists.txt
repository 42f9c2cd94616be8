find_package(Python3 3.11 REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
    cmake_path(GET script STEM name)
    add_test(NAME analyze/${name} COMMAND Python3::Interpreter -B ${script})
    set_tests_properties(analyze/${name} PROPERTIES
        ENVIRONMENT FLOWLOG_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()

if(FLOWLOG_SANITIZE)
    set_property(TEST analyze/test_random_edits APPEND PROPERTY ENVIRONMENT FLOWLOG_ROUNDS=0.3)
endif()

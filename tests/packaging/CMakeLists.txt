# A sanitized build is never installed.
if(NOT FLOWLOG_SANITIZE)
    find_package(Python3 3.11 REQUIRED)
    add_test(NAME packaging/test_installs
        COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_installs.py)
    set_tests_properties(packaging/test_installs PROPERTIES
        ENVIRONMENT FLOWLOG_BUILD=${PROJECT_BINARY_DIR})
endif()

# A sanitized build is never installed.
if(NOT FLOWLOG_SANITIZE)
    flowlog_python_tests(FLOWLOG_BUILD=${PROJECT_BINARY_DIR})
    set_tests_properties(packaging/test_installs PROPERTIES COST 100)
endif()

find_package(Python3 3.11 REQUIRED)
add_test(NAME checks/test_checks
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_checks.py)
set_tests_properties(checks/test_checks PROPERTIES
    ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bench/checks)

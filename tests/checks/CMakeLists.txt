find_package(Python3 3.11 REQUIRED)
foreach(name test_checks test_planted)
    add_test(NAME checks/${name}
        COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
    set_tests_properties(checks/${name} PROPERTIES
        ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bench/checks)
endforeach()

add_library(language_fixture STATIC fixture.c)
target_link_libraries(language_fixture PUBLIC test_support flowlog_engine)
flowlog_unit_tests(language_fixture)

find_package(Python3 3.11 REQUIRED)
foreach(name test_command test_explain test_gringo test_updates test_workloads)
    add_test(NAME language/${name}
        COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
    set_tests_properties(language/${name} PROPERTIES
        ENVIRONMENT "FLOWLOG=$<TARGET_FILE:flowlog>;PYTHONPATH=${PROJECT_SOURCE_DIR}/bench")
endforeach()

add_library(language_fixture STATIC fixture.c)
target_link_libraries(language_fixture PUBLIC test_support flowlog_engine)
flowlog_unit_tests(language_fixture)
flowlog_python_tests(FLOWLOG=$<TARGET_FILE:flowlog> PYTHONPATH=${PROJECT_SOURCE_DIR}/bench)

# localedef complains of the categories that this locale leaves out, and writes it all the same.
execute_process(COMMAND localedef --force -i ${CMAKE_CURRENT_SOURCE_DIR}/comma.locale
                        ${CMAKE_CURRENT_BINARY_DIR}/comma
                OUTPUT_QUIET ERROR_QUIET)
target_compile_definitions(language_test_api PRIVATE LOCALE_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")

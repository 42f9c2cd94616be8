add_library(language_fixture STATIC fixture.c)
target_link_libraries(language_fixture PUBLIC test_support flowlog_engine)
flowlog_unit_tests(language_fixture)
flowlog_python_tests(FLOWLOG=$<TARGET_FILE:flowlog> PYTHONPATH=${PROJECT_SOURCE_DIR}/bench)

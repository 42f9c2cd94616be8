flowlog_python_tests()

# A long test that started last would leave the other cores idle.
set_tests_properties(analyze/test_cases analyze/test_random_edits PROPERTIES COST 100)

if(FLOWLOG_SANITIZE)
    set_property(TEST analyze/test_random_edits APPEND PROPERTY ENVIRONMENT FLOWLOG_ROUNDS=0.3)
endif()

add_library(update_trial STATIC trial.c)
target_link_libraries(update_trial PUBLIC evaluator_fixture)
flowlog_unit_tests(update_trial)

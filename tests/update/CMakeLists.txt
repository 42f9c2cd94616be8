add_library(update_support STATIC steps.c trial.c)
target_link_libraries(update_support PUBLIC evaluator_fixture language_fixture)
flowlog_unit_tests(update_support)

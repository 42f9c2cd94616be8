add_library(compdb_fixture STATIC fixture.c)
target_link_libraries(compdb_fixture PUBLIC test_support flowlog_compdb PRIVATE deps::clang)
target_compile_definitions(compdb_fixture PRIVATE
    CLANG_RESOURCE_FOLDER="${clang_INCLUDE_DIR}/../lib/clang/19")
flowlog_unit_tests(compdb_fixture)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(flowlog_compdb STATIC ${sources})
target_include_directories(flowlog_compdb PUBLIC ${PROJECT_SOURCE_DIR}/extractors)
target_link_libraries(flowlog_compdb PUBLIC flowlog_base PRIVATE deps::jansson)

file(GLOB base_sources CONFIGURE_DEPENDS base/*.c)
add_library(flowlog_base STATIC ${base_sources})
target_include_directories(flowlog_base PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowlog_base PUBLIC deps::xxhash Threads::Threads)

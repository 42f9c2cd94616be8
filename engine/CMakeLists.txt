file(GLOB base_sources CONFIGURE_DEPENDS base/*.c)
add_library(flowlog_base STATIC ${base_sources})
target_include_directories(flowlog_base PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowlog_base PUBLIC deps::xxhash Threads::Threads)

file(GLOB engine_sources CONFIGURE_DEPENDS
     value/*.c front/*.c store/*.c plan/*.c eval/*.c state/*.c update/*.c
     explain/*.c io/*.c api/*.c)
add_library(flowlog_engine STATIC ${engine_sources})
set_target_properties(flowlog_engine PROPERTIES OUTPUT_NAME flowlog)
target_include_directories(flowlog_engine PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/include)
target_link_libraries(flowlog_engine PUBLIC flowlog_base deps::zstd m)

file(GLOB base_sources CONFIGURE_DEPENDS base/*.c)
add_library(flowlog_base STATIC ${base_sources})
target_include_directories(flowlog_base PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowlog_base PUBLIC deps::xxhash Threads::Threads)

file(GLOB engine_sources CONFIGURE_DEPENDS
     value/*.c front/*.c store/*.c plan/*.c eval/*.c state/*.c update/*.c io/*.c explain/*.c api/*.c)
add_library(flowlog_engine STATIC ${engine_sources})
target_include_directories(flowlog_engine PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/include)
target_link_libraries(flowlog_engine PUBLIC flowlog_base deps::zstd m)

set_target_properties(flowlog_base flowlog_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(flowlog_base PRIVATE -fno-semantic-interposition)
target_compile_options(flowlog_engine PRIVATE -fno-semantic-interposition)

# What other programs link: the same objects, with only the API's names showing.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
add_library(flowlog_library SHARED $<TARGET_OBJECTS:flowlog_base> $<TARGET_OBJECTS:flowlog_engine>)
add_library(FlowLog::flowlog ALIAS flowlog_library)
set_target_properties(flowlog_library PROPERTIES
    OUTPUT_NAME flowlog
    EXPORT_NAME flowlog
    VERSION ${PROJECT_VERSION}
    SOVERSION 0 # not the major version: the interface only ever grows
    PUBLIC_HEADER include/flowlog.h
    LINK_DEPENDS ${exports})
target_link_options(flowlog_library PRIVATE -Wl,--version-script=${exports})
target_link_libraries(flowlog_library PRIVATE deps::xxhash deps::zstd Threads::Threads m)
target_include_directories(flowlog_library INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
install(TARGETS flowlog_library EXPORT FlowLog)

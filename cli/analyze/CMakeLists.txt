set(analyses ${PROJECT_SOURCE_DIR}/analyses)
file(GLOB_RECURSE datalog_files CONFIGURE_DEPENDS ${analyses}/*.dl)
add_custom_command(
    OUTPUT bundled_files.c
    COMMAND ${CMAKE_COMMAND} "-DFILES=${datalog_files}" -DFOLDER=${analyses} -DOUTPUT=bundled_files.c
            -P ${PROJECT_SOURCE_DIR}/cmake/Bundle.cmake
    DEPENDS ${datalog_files} ${PROJECT_SOURCE_DIR}/cmake/Bundle.cmake
    VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(flowlog_analyzer STATIC ${sources} bundled_files.c)
target_include_directories(flowlog_analyzer PUBLIC .)
target_link_libraries(flowlog_analyzer
    PUBLIC flowlog_common flowlog_engine flowlog_extractors deps::jansson)

add_executable(flowlog-analyze main.c)
target_link_libraries(flowlog-analyze PRIVATE flowlog_analyzer)

install(TARGETS flowlog-analyze)
install(DIRECTORY ${analyses}/ DESTINATION ${CMAKE_INSTALL_DATADIR}/flowlog)

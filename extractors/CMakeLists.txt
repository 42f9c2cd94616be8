add_subdirectory(compdb)

file(GLOB sources CONFIGURE_DEPENDS
     ir/*.[ch] clang/*.[ch] clang/*/*.[ch] factdb/*.[ch] facts/*.[ch] driver/*.[ch])

# A cached unit is good only for the extractor that wrote it, so its sources' hash is in the key.
set(hash_header ${CMAKE_CURRENT_BINARY_DIR}/generated/extractor_hash.h)
add_custom_command(
    OUTPUT ${hash_header}
    COMMAND ${CMAKE_COMMAND} "-DSOURCES=${sources}" -DMACRO=FLOWLOG_EXTRACTOR_HASH
            -DOUTPUT=${hash_header} -P ${PROJECT_SOURCE_DIR}/cmake/HashSources.cmake
    DEPENDS ${sources} ${PROJECT_SOURCE_DIR}/cmake/HashSources.cmake
    VERBATIM)

include(${PROJECT_SOURCE_DIR}/cmake/LibclangCalls.cmake)
flowlog_libclang_calls(${CMAKE_CURRENT_BINARY_DIR}/generated)
file(GLOB_RECURSE clang_sources CONFIGURE_DEPENDS clang/*.c)
set_source_files_properties(${clang_sources} PROPERTIES COMPILE_OPTIONS "-include;libclang_calls.h")

add_library(flowlog_extractors STATIC ${sources} ${hash_header})
target_include_directories(flowlog_extractors PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(flowlog_extractors SYSTEM PRIVATE ${clang_INCLUDE_DIR})
target_link_libraries(flowlog_extractors
    PUBLIC flowlog_compdb
    PRIVATE deps::zstd ${CMAKE_DL_LIBS})

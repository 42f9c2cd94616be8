# Makes one CMocka program of each test_*.c in the calling folder, linked with the given targets.
function(flowlog_unit_tests)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME group)
    file(GLOB sources CONFIGURE_DEPENDS test_*.c)
    foreach(source ${sources})
        cmake_path(GET source STEM name)
        add_executable(${group}_${name} ${source})
        target_link_libraries(${group}_${name} PRIVATE test_support ${ARGN})
        add_test(NAME ${group}/${name} COMMAND ${group}_${name})
    endforeach()
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC flowlog_base deps::cmocka)

add_subdirectory(base)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(flowlog ${sources})
target_link_libraries(flowlog PRIVATE flowlog_common flowlog_engine)
install(TARGETS flowlog)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(flowlog_common STATIC ${sources})
target_include_directories(flowlog_common PUBLIC ..)
target_link_libraries(flowlog_common PUBLIC flowlog_base)

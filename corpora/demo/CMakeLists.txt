# Tally, a word counter. It has two bugs, each marked "Bug:", for FlowLog to find.
cmake_minimum_required(VERSION 3.25)
project(Tally LANGUAGES C)

find_package(Threads REQUIRED)
add_executable(tally alloc.c count.c main.c options.c report.c table.c)
target_link_libraries(tally PRIVATE Threads::Threads)

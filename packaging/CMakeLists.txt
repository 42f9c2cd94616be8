# What is installed beside the commands and the library, and the Debian package of it all.

include(CMakePackageConfigHelpers)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/FlowLog)
write_basic_package_version_file(FlowLogConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT FlowLog NAMESPACE FlowLog:: FILE FlowLogConfig.cmake DESTINATION ${cmake_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/FlowLogConfigVersion.cmake DESTINATION ${cmake_folder})

# The prefix is chosen only when installing, so the file finds its folders from its own place.
file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(flowlog.pc.in flowlog.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/flowlog.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(commands flowlog)
if(FLOWLOG_ANALYZER)
    list(APPEND commands flowlog-analyze)
endif()
foreach(command ${commands})
    install(FILES ${command}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES completion.bash RENAME ${command}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
set(manual ${CMAKE_INSTALL_DATAROOTDIR}/doc/flowlog)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${manual})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual})

if(NOT PROJECT_IS_TOP_LEVEL)
    return()
endif()
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME flowlog)
set(CPACK_PACKAGE_CONTACT "FlowLog maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
string(CONCAT CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "flowlog-analyze finds null dereferences, tainted commands and uses after free\n"
    "across a whole program, and redoes only what an edit changes. flowlog and\n"
    "libflowlog run Datalog programs in Souffle's language.")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(FLOWLOG_ANALYZER)
    # libclang is loaded on demand, so dpkg-shlibdeps does not see it. The second has its headers.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang1-19, libclang-common-19-dev")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libc6-dev, g++")
endif()
include(CPack)

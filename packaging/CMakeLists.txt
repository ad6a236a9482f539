# What `cmake --install` and the Debian package hold. Nothing in it names the prefix, so it can move.
include(CMakePackageConfigHelpers)

install(TARGETS lastcall RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/harness/include/lastcall"
  DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")

# What lastcall compiles from, laid out as in the source tree. It has its own copy of the headers,
# because -I on the prefix's include folder would hide headers that the user asks for.
set(data "${CMAKE_INSTALL_DATADIR}/lastcall")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/harness/include" "${PROJECT_SOURCE_DIR}/harness/templates"
  DESTINATION "${data}/harness")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/targets" DESTINATION "${data}"
  PATTERN CMakeLists.txt EXCLUDE)

install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES "${PROJECT_SOURCE_DIR}/README.md" DESTINATION "${CMAKE_INSTALL_DOCDIR}" OPTIONAL)
install(FILES lastcall.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES lastcall.bash RENAME lastcall
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

foreach(folder BINDIR INCLUDEDIR LIBDIR)
  file(RELATIVE_PATH PC_TO_${folder}
    "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_${folder}}")
endforeach()
foreach(module lastcall lcr)
  configure_file(${module}.pc.in ${module}.pc @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${module}.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/lastcall")
configure_package_config_file(lastcall-config.cmake.in lastcall-config.cmake
  INSTALL_DESTINATION "${package}"
  PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(lastcall-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES LastcallAudit.cmake LastcallTests.cmake LastcallTwins.cmake
  "${CMAKE_CURRENT_BINARY_DIR}/lastcall-config.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/lastcall-config-version.cmake" DESTINATION "${package}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lastcall project")
set(CPACK_PACKAGE_DESCRIPTION
"lastcall runs code that owns threads under a scheduler that it controls,
injects faults, and checks that the code cancels and stops correctly.
Every failure comes with a command that replays it.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# lastcall compiles its targets, and the race lanes need their tools.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc, g++, libc6-dev, binutils (>= 2.35)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "clang, libclang-rt-dev, valgrind, pkg-config")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdb, cmake, bash-completion, libfiu-dev")
include(CPack)

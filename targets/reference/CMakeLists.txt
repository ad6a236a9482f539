# The reference library needs only libc. This folder builds alone, or through add_subdirectory.
cmake_minimum_required(VERSION 3.20)
if(NOT DEFINED PROJECT_NAME)
  project(lcr LANGUAGES C)
endif()
include(GNUInstallDirs)
find_package(Threads REQUIRED)

file(GLOB lcr_sources CONFIGURE_DEPENDS src/*.c)
add_library(lcr STATIC ${lcr_sources})
set_target_properties(lcr PROPERTIES C_STANDARD 11 POSITION_INDEPENDENT_CODE ON)
target_compile_definitions(lcr PRIVATE _GNU_SOURCE)
# Makes cleanup handlers free until a thread exits, and runs them for C++ exceptions too.
target_compile_options(lcr PRIVATE -fexceptions)
target_include_directories(lcr PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(lcr PUBLIC Threads::Threads)
if(COMMAND lastcall_source)
  lastcall_source(lcr)
endif()

install(TARGETS lcr ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(DIRECTORY include/lcr DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")

# The reference library is built again here, so that ASan and UBSan see inside it.
set(reference "${PROJECT_SOURCE_DIR}/targets/reference")
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)

file(GLOB sources CONFIGURE_DEPENDS "${reference}/src/*.c" support/*.c)
add_library(lcr_sanitized STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(lcr_sanitized PUBLIC "${reference}/include" "${PROJECT_SOURCE_DIR}")
target_compile_options(lcr_sanitized PUBLIC ${sanitizers} -fexceptions -O1)
target_link_options(lcr_sanitized PUBLIC ${sanitizers})
target_link_libraries(lcr_sanitized PUBLIC Threads::Threads)

lastcall_tests(lcr_sanitized)

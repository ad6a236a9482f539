lastcall_tests(lastcall_sched lastcall_plain_hooks ${CMAKE_DL_LIBS})
target_sources(sched_token_test PRIVATE "${PROJECT_SOURCE_DIR}/harness/worker/token.c")

lastcall_tests()
target_sources(races_suppression_parser_test PRIVATE
  "${PROJECT_SOURCE_DIR}/harness/worker/races/suppressions.c")

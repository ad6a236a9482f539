if(EXISTS /usr/share/cthreadpool/thpool.c)
  add_library(first_adapter OBJECT EXCLUDE_FROM_ALL my_pool.c)
  target_include_directories(first_adapter SYSTEM PRIVATE /usr/include/cthreadpool)
  lastcall_source(first_adapter)
endif()

lastcall_tests()

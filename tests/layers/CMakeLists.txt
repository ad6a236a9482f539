lastcall_tests()

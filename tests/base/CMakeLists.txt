flowlog_unit_tests()

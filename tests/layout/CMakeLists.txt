flowlog_python_tests()

flowlog_python_tests(PYTHONPATH=${PROJECT_SOURCE_DIR}/bench/checks)

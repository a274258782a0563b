# The tests of the installed files and of the Python and R packages. `make test` installs what they
# need. The long ones have a cost, so that they start first.
set(tests ${PROJECT_SOURCE_DIR}/tests)

add_test(NAME install/prefix COMMAND ${tests}/install/prefix.sh ${PROJECT_BINARY_DIR})

add_test(NAME packages/keywords
         COMMAND ${PROJECT_BINARY_DIR}/venv/bin/python
                 ${PROJECT_SOURCE_DIR}/scripts/generate_keywords.py $<TARGET_FILE:kermack> --check)

add_test(NAME r/check COMMAND ${tests}/install/r-check.sh $<TARGET_FILE:kermack>)
set_tests_properties(r/check PROPERTIES COST 60)

add_test(NAME python/pytest
         COMMAND ${PROJECT_BINARY_DIR}/venv/bin/python -m pytest -q -p no:cacheprovider
                 ${tests}/python)
set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python KERMACK_PROGRAM=$<TARGET_FILE:kermack>)
set_tests_properties(python/pytest PROPERTIES COST 30 ENVIRONMENT "${environment}")

find_package(CLI11 REQUIRED)
kermack_folder(cli USES support table run commands execution report LIBRARIES CLI11::CLI11)

add_executable(kermack main.cpp)
target_link_libraries(kermack PRIVATE kermack_cli)
set_target_properties(kermack PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(TARGET cli_tests)
  add_dependencies(cli_tests kermack)
  target_compile_definitions(cli_tests PRIVATE KERMACK_PROGRAM="$<TARGET_FILE:kermack>")
endif()

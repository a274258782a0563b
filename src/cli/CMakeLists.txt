find_package(CLI11 REQUIRED)
kermack_folder(cli USES support table run commands execution api LIBRARIES CLI11::CLI11)

add_executable(kermack main.cpp)
target_link_libraries(kermack PRIVATE kermack_cli)
set_target_properties(kermack PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The installed library holds every folder, and exports only what include/kermack declares.
add_library(kermack_shared SHARED $<TARGET_OBJECTS:kermack_api> $<TARGET_OBJECTS:kermack_cli>)
target_link_libraries(kermack_shared PRIVATE kermack_cli)
target_compile_features(kermack_shared PUBLIC cxx_std_20)
set(exports ${PROJECT_SOURCE_DIR}/src/api/exports.map)
target_link_options(kermack_shared PRIVATE LINKER:--no-undefined LINKER:--version-script=${exports})
set_target_properties(kermack_shared PROPERTIES
                      OUTPUT_NAME kermack EXPORT_NAME kermack LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LINK_DEPENDS ${exports})

if(TARGET cli_tests)
  add_dependencies(cli_tests kermack)
  target_compile_definitions(cli_tests PRIVATE KERMACK_PROGRAM="$<TARGET_FILE:kermack>")
endif()

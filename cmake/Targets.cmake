# kermack_folder(NAME [USES folder...] [LIBRARIES library...] [TEST_LIBRARIES library...])
#
# Makes the library kermack_NAME from every .cpp file in and below the calling folder (except
# main.cpp), and the test program NAME_tests from the folder of the same path under tests/.
function(kermack_folder name)
  cmake_parse_arguments(arg "" "" "USES;LIBRARIES;TEST_LIBRARIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(TRANSFORM arg_USES PREPEND kermack_)
  add_library(kermack_${name} STATIC ${sources})
  target_include_directories(kermack_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(kermack_${name} PUBLIC ${arg_USES} fmt::fmt PRIVATE ${arg_LIBRARIES})

  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${folder}/*.cpp)
  if(KERMACK_TESTS AND tests)
    add_executable(${name}_tests ${tests})
    # Test bodies are mostly macros: optimising them would triple the build time.
    target_compile_options(${name}_tests PRIVATE -O0)
    target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_compile_definitions(${name}_tests PRIVATE KERMACK_ROOT="${PROJECT_SOURCE_DIR}")
    target_link_libraries(${name}_tests PRIVATE kermack_${name} GTest::gtest_main
                          ${arg_TEST_LIBRARIES})
    set_target_properties(${name}_tests PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    gtest_discover_tests(${name}_tests TEST_PREFIX ${name}/ DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
  endif()
endfunction()

if(KERMACK_TESTS)
  find_package(nlohmann_json REQUIRED)
  find_package(pugixml REQUIRED)
endif()
kermack_folder(report USES table diagnose results
               TEST_LIBRARIES nlohmann_json::nlohmann_json pugixml::pugixml)

# The page's frame and style become string constants.
file(READ page/frame.html frame)
file(READ page/style.css style)
configure_file(page/assets.hpp.in generated/report/page/assets.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/frame.html page/style.css)
target_include_directories(kermack_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

if(TARGET report_tests)
  add_dependencies(report_tests kermack)
  target_compile_definitions(report_tests PRIVATE KERMACK_PROGRAM="$<TARGET_FILE:kermack>")
endif()

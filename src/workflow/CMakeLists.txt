find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
kermack_folder(workflow USES support table math expr model sd epi stan infer diagnose run
               LIBRARIES Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json)

# What `kermack init` writes becomes string constants.
set(school ${PROJECT_SOURCE_DIR}/examples/school)
file(READ ${school}/starter.epi starter_model)
file(READ ${school}/school.csv starter_table)
configure_file(starter_files.hpp.in generated/workflow/starter_files.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${school}/starter.epi
             ${school}/school.csv)
target_include_directories(kermack_workflow PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

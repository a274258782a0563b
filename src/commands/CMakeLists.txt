kermack_folder(commands USES engine analysis)

# What `kermack init` writes becomes string constants.
set(school ${PROJECT_SOURCE_DIR}/examples/school)
file(READ ${school}/starter.epi starter_model)
file(READ ${school}/school.csv starter_table)
configure_file(starter_files.hpp.in generated/commands/starter_files.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${school}/starter.epi
             ${school}/school.csv)
target_include_directories(kermack_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

kermack_folder(api USES support model run engine cli)
target_include_directories(kermack_api PUBLIC ${PROJECT_SOURCE_DIR}/include)

# The installed library holds every folder, and exports only what include/kermack declares.
add_library(kermack_shared SHARED $<TARGET_OBJECTS:kermack_api>)
target_link_libraries(kermack_shared PRIVATE kermack_api)
target_compile_features(kermack_shared PUBLIC cxx_std_20)
target_link_options(kermack_shared PRIVATE LINKER:--no-undefined
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(kermack_shared PROPERTIES
                      OUTPUT_NAME kermack EXPORT_NAME kermack LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

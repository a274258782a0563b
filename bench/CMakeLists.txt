find_package(nlohmann_json REQUIRED)
add_library(swiss_by_hand STATIC swiss_by_hand.cpp)
target_compile_options(swiss_by_hand PRIVATE -O3 -march=native)
target_link_libraries(swiss_by_hand PRIVATE nlohmann_json::nlohmann_json)

add_executable(time_gradient time_gradient.cpp)
target_link_libraries(time_gradient PRIVATE kermack_engine swiss_by_hand)
set_target_properties(time_gradient PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

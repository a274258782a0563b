find_package(nlohmann_json REQUIRED)
kermack_folder(results USES support table LIBRARIES nlohmann_json::nlohmann_json)
target_compile_definitions(kermack_results PRIVATE KERMACK_VERSION="${PROJECT_VERSION}")

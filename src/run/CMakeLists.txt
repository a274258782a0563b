find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
kermack_folder(run USES support table results LIBRARIES nlohmann_json::nlohmann_json ZLIB::ZLIB)

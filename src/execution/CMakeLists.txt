kermack_folder(execution USES commands)
target_include_directories(kermack_execution PUBLIC ${PROJECT_SOURCE_DIR}/include)

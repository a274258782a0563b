find_package(Eigen3 REQUIRED NO_MODULE)
kermack_folder(analysis USES engine LIBRARIES Eigen3::Eigen TEST_LIBRARIES kermack_commands)

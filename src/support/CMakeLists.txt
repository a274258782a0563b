find_package(Boost REQUIRED)
kermack_folder(support USES platform LIBRARIES Threads::Threads Boost::headers)

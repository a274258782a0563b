kermack_folder(platform)

option(KERMACK_MPI "Spread work over MPI ranks, if an MPI library is found" ON)
if(KERMACK_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(KERMACK_MPI AND MPI_C_FOUND)
  target_link_libraries(kermack_platform PRIVATE MPI::MPI_C)
  target_compile_definitions(kermack_platform PRIVATE KERMACK_MPI OMPI_SKIP_MPICXX
                             MPICH_SKIP_MPICXX)
endif()

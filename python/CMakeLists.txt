# The extension module. With links to the Python files beside it, PYTHONPATH=build/python gives the
# whole package.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/kermack)
Python_add_library(kermack_python MODULE WITH_SOABI core.cpp)
target_link_libraries(kermack_python PRIVATE kermack_cli pybind11::headers)
target_link_options(kermack_python PRIVATE LINKER:--exclude-libs,ALL)
target_compile_options(kermack_python PRIVATE -O1)
set_target_properties(kermack_python PROPERTIES
                      OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)

file(GLOB modules CONFIGURE_DEPENDS kermack/*.py)
file(MAKE_DIRECTORY ${package})
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS kermack_python DESTINATION kermack COMPONENT python)
  install(TARGETS kermack DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()

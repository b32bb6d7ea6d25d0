find_package(pybind11 3 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE reconverge_scenarios)
compile_by_folder(_core ${sources})
if(can_optimize_across_files)
  target_link_options(_core PRIVATE ${CMAKE_CXX_COMPILE_OPTIONS_IPO})
endif()

install(TARGETS _core DESTINATION reconverge)
# Beside the module, which is where the package looks for them in any kind of install.
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scenarios/library DESTINATION reconverge)
install(FILES ${PROJECT_SOURCE_DIR}/docs/scenario.schema.json DESTINATION reconverge)

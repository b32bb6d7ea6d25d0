# `cmake --install`, for C++ users. Only the one public header is installed.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/reconverge)
install(TARGETS reconverge_bgp reconverge_sim reconverge_topologies reconverge_scenarios
        EXPORT reconverge INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY scenarios/include/reconverge TYPE INCLUDE)
install(EXPORT reconverge FILE reconvergeConfig.cmake NAMESPACE reconverge::
        DESTINATION ${package_folder})
write_basic_package_version_file(reconvergeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/reconvergeConfigVersion.cmake DESTINATION ${package_folder})

# Installs the C++ library, so that find_package(ccmrmp) gives ccmrmp::core.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ccmrmp)
set_target_properties(ccmrmp_core PROPERTIES EXPORT_NAME core)
install(TARGETS ccmrmp_core EXPORT ccmrmp_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY src/ccmrmp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} FILES_MATCHING PATTERN "*.hpp")
install(EXPORT ccmrmp_targets NAMESPACE ccmrmp:: FILE ccmrmpTargets.cmake DESTINATION ${package_folder})

write_basic_package_version_file(ccmrmpConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/ccmrmpConfig.cmake ${PROJECT_BINARY_DIR}/ccmrmpConfigVersion.cmake
        DESTINATION ${package_folder})

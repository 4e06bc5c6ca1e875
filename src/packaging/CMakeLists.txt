include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Only these two headers are the public API.
install(FILES ../espcks/error.hpp ../espcks/vault.hpp DESTINATION include/espcks)
install(TARGETS espcks EXPORT espcks-targets)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/espcks)
install(EXPORT espcks-targets NAMESPACE espcks:: DESTINATION ${package_folder})
string(REGEX MATCH "^[0-9]+" botan_major "${ESPCKS_BOTAN_VERSION}")
configure_file(espcks-config.cmake.in espcks-config.cmake @ONLY)
write_basic_package_version_file(espcks-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/espcks-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/espcks-config-version.cmake
        DESTINATION ${package_folder})

if(ESPCKS_PROGRAM)
  install(TARGETS espcks-program)
  install(FILES espcks.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES completion.bash RENAME espcks
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/spec ${PROJECT_SOURCE_DIR}/proofs-notes TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The espcks maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What a program that links the static library needs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "pkgconf, libbotan-${botan_major}-dev, libsodium-dev, libsqlite3-dev, libxxhash-dev")
include(CPack)

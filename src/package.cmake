include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/espcks)

# A part's include/ folder is all of its public API.
install(DIRECTORY support/include/ DESTINATION include)
set(parts scheme audit vault)
set(folders scheme leakage vault)
set(targets espcks-scheme espcks-audit espcks)
foreach(part folder target IN ZIP_LISTS parts folders targets)
  if(TARGET ${target})
    install(DIRECTORY ${folder}/include/ DESTINATION include)
    install(TARGETS ${target} EXPORT ${part})
    install(EXPORT ${part} NAMESPACE espcks:: FILE targets.cmake DESTINATION ${package_folder}/${part})
    install(FILES ${folder}/dependencies.cmake DESTINATION ${package_folder}/${part} OPTIONAL)
  endif()
endforeach()

string(REGEX MATCH "^([0-9]+)\\.([0-9]+)" botan_version "${ESPCKS_BOTAN_VERSION}")
set(botan_major ${CMAKE_MATCH_1})
math(EXPR botan_next_minor "${CMAKE_MATCH_2} + 1")
string(PREPEND botan_next_minor ${botan_major}.)
configure_file(espcks-config.cmake.in espcks-config.cmake @ONLY)
write_basic_package_version_file(espcks-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/espcks-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/espcks-config-version.cmake
        DESTINATION ${package_folder})

if(ESPCKS_PROGRAM)
  install(TARGETS espcks-program)
  install(FILES cli/espcks.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES cli/completion.bash RENAME espcks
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
# What a program that links the static libraries needs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "pkgconf, libbotan-${botan_major}-dev (>= ${botan_version}), libsodium-dev, libsqlite3-dev, libxxhash-dev")
include(CPack)

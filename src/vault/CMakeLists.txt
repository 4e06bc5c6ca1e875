find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
include(dependencies.cmake)
if(NOT ESPCKS_STORAGE_FOUND)
  message(STATUS "espcks::espcks is left out, since a library of the vault is missing")
  return()
endif()

add_part(espcks espcks store net client)
compile_by_folder(espcks "store|net|client")
# The archive is whole, for those who link it by its name.
target_sources(espcks PRIVATE $<TARGET_OBJECTS:espcks-scheme>)
target_link_libraries(espcks PUBLIC espcks::scheme
                      PRIVATE PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_STORAGE Threads::Threads)
if(NOT ESPCKS_PROGRAM)
  return()
endif()

# The readers of documents, and the code that keeps a vault in step with files. Only the program has
# these.
pkg_check_modules(ESPCKS_READERS REQUIRED IMPORTED_TARGET GLOBAL gmime-3.0 gumbo)
find_library(ESPCKS_LIBCSV csv REQUIRED)
find_unless_defined(nlohmann_json REQUIRED)
sources_in(sources documents sync)
add_library(espcks-documents STATIC ${sources})
target_link_libraries(espcks-documents PUBLIC espcks espcks-common
                      PRIVATE nlohmann_json::nlohmann_json PkgConfig::ESPCKS_READERS ${ESPCKS_LIBCSV})
target_compile_options(espcks-documents PRIVATE ${optimise_little})
compile_by_folder(espcks-documents "documents|sync")

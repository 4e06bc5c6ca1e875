include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/dependencies.cmake)

function(sources_in variable)
  list(TRANSFORM ARGN REPLACE "(.+)" "espcks/\\1/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Most of a file's cost is the standard library, parsed and instantiated anew. So each folder is one
# unit, after a precompiled header. The users of a large header library form a unit of their own.
function(compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    file(STRINGS ${source} heavy REGEX "^#include.*(json|CLI|botan/tls)" LIMIT_COUNT 1)
    string(REGEX MATCH "json|CLI|tls" library "${heavy}")
    if(library)
      set(group ${library})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ESPCKS_UNITY} UNITY_BUILD_MODE GROUP)
  set(headers algorithm array filesystem functional map memory mutex optional set span string
      unordered_map variant vector ${ARGN})
  list(TRANSFORM headers REPLACE ".+" "<\\0>")
  target_precompile_headers(${target} PRIVATE ${headers})
endfunction()

sources_in(core base crypto scheme wire store party net vault)
add_library(espcks STATIC ${core})
add_library(espcks::espcks ALIAS espcks)
target_compile_features(espcks PUBLIC cxx_std_20)
target_include_directories(espcks PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:include>)
target_link_libraries(espcks PRIVATE PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_LIBS Threads::Threads)
set_target_properties(espcks PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(espcks PRIVATE -fno-semantic-interposition)
compile_by_folder(espcks future)

if(NOT ESPCKS_PROGRAM)
  return()
endif()

# The readers and the auditor, with the dependencies that the core library does without.
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(ESPCKS_READERS REQUIRED IMPORTED_TARGET GLOBAL icu-uc icu-i18n gmime-3.0
                  gumbo)
find_library(ESPCKS_LIBCSV csv REQUIRED)
sources_in(tools documents audit audit/*)
add_library(espcks-tools STATIC ${tools})
target_link_libraries(espcks-tools PUBLIC espcks nlohmann_json::nlohmann_json
                      PRIVATE PkgConfig::ESPCKS_READERS ${ESPCKS_LIBCSV})
compile_by_folder(espcks-tools)

sources_in(cli cli)
add_executable(espcks-program ${cli})
set_target_properties(espcks-program PROPERTIES OUTPUT_NAME espcks)
target_compile_definitions(espcks-program PRIVATE ESPCKS_VERSION="${PROJECT_VERSION}")
target_link_libraries(espcks-program PRIVATE espcks-tools CLI11::CLI11)
compile_by_folder(espcks-program)

# The time of these goes into the core and the libraries, so more is not worth the compiler's.
foreach(target IN ITEMS espcks-tools espcks-program)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

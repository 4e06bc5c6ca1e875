include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/dependencies.cmake)

function(sources_in variable)
  list(TRANSFORM ARGN REPLACE "(.+)" "espcks/\\1/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Parsing the standard library is about half the cost of a file.
function(precompile target)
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
precompile(espcks future)

if(NOT ESPCKS_PROGRAM)
  return()
endif()

# The readers and the auditor, with the dependencies that the core library does without.
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(ESPCKS_READERS REQUIRED IMPORTED_TARGET GLOBAL icu-uc icu-i18n gmime-3.0
                  libxml-2.0)
find_library(ESPCKS_LIBCSV csv REQUIRED)
sources_in(tools documents audit audit/*)
add_library(espcks-tools STATIC ${tools})
target_link_libraries(espcks-tools PUBLIC espcks nlohmann_json::nlohmann_json
                      PRIVATE PkgConfig::ESPCKS_READERS ${ESPCKS_LIBCSV})
precompile(espcks-tools)

sources_in(cli cli)
add_executable(espcks-program ${cli})
set_target_properties(espcks-program PROPERTIES OUTPUT_NAME espcks)
target_compile_definitions(espcks-program PRIVATE ESPCKS_VERSION="${PROJECT_VERSION}")
target_link_libraries(espcks-program PRIVATE espcks-tools CLI11::CLI11)
precompile(espcks-program)

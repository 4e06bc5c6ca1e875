# What the tools share with the vault's readers of documents: processes, tables and Unicode.
find_package(PkgConfig REQUIRED)
pkg_check_modules(ESPCKS_ICU REQUIRED IMPORTED_TARGET GLOBAL icu-uc icu-i18n)
sources_in(sources common common/unicode)
add_library(espcks-common STATIC ${sources})
target_include_directories(espcks-common PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(espcks-common PUBLIC espcks::scheme PkgConfig::ESPCKS_ICU)
target_compile_options(espcks-common PRIVATE ${optimise_little})
compile_by_folder(espcks-common)

find_unless_defined(nlohmann_json REQUIRED)
sources_in(sources attack attack/* driver explain gate gate/* refute report workloads)
add_library(espcks-tools STATIC ${sources})
# The solver gets a unit of its own, for the same reason as the observers in src/leakage.
compile_by_folder(espcks-tools "driver|gate|workloads" "report|explain|refute|attack" "attack/solver")
target_link_libraries(espcks-tools PUBLIC espcks::audit espcks-common espcks-fuzzing
                      PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(espcks-tools PRIVATE ${optimise_little})

# Reports name the commit. Only version.cpp gets it, so a new commit compiles nothing else again.
set(commit unknown)
find_package(Git QUIET)
if("$Format:%H$" MATCHES "^[0-9a-f]+$")  # as it does once `git archive` has filled it in
  string(SUBSTRING ${CMAKE_MATCH_0} 0 12 commit)
elseif(Git_FOUND AND EXISTS ${PROJECT_SOURCE_DIR}/.git)
  execute_process(COMMAND ${GIT_EXECUTABLE} -c safe.directory=* rev-parse --absolute-git-dir
                          --short=12 HEAD
                  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE lines ERROR_QUIET)
  if(lines MATCHES "^([^\n]+)\n([0-9a-f]+)\n$")
    set(commit ${CMAKE_MATCH_2})
    files_in(changes_with_the_commit ${CMAKE_MATCH_1} HEAD logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${changes_with_the_commit})
  endif()
endif()
set_source_files_properties(report/version.cpp PROPERTIES COMPILE_DEFINITIONS
                            "ESPCKS_VERSION=\"${PROJECT_VERSION}\";ESPCKS_COMMIT=\"${commit}\"")

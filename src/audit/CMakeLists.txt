find_unless_defined(nlohmann_json ${espcks_need})
if(NOT TARGET nlohmann_json::nlohmann_json)
  message(STATUS "espcks::audit is left out, since nlohmann/json is missing")
  return()
endif()

add_part(espcks-audit audit . * */*)
# The observers and the solver get a unit of their own. In a shared one, they could use a key or a
# history that another file had included, and ci/layers.py would not see it.
compile_by_folder(espcks-audit "top|history|parties|leakage|api" "driver|gate"
                  "report|explain|refute|attack" "trace|view|attack/solver")
target_link_libraries(espcks-audit PUBLIC espcks::scheme
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_options(espcks-audit PRIVATE ${optimise_little})

# Reports name the commit. Only version.cpp gets it, so a new commit compiles nothing else again.
set(commit unknown)
find_package(Git QUIET)
if(Git_FOUND AND EXISTS ${PROJECT_SOURCE_DIR}/.git)
  execute_process(COMMAND ${GIT_EXECUTABLE} -c safe.directory=* rev-parse --absolute-git-dir
                          --short=12 HEAD
                  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE lines ERROR_QUIET)
  if(lines MATCHES "^([^\n]+)\n([0-9a-f]+)\n$")
    set(commit ${CMAKE_MATCH_2})
    files_in(changes_with_the_commit ${CMAKE_MATCH_1} HEAD logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${changes_with_the_commit})
  endif()
endif()
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS
                            "ESPCKS_VERSION=\"${PROJECT_VERSION}\";ESPCKS_COMMIT=\"${commit}\"")

find_unless_defined(nlohmann_json ${espcks_need})
if(NOT TARGET nlohmann_json::nlohmann_json)
  message(STATUS "espcks::audit is left out, since nlohmann/json is missing")
  return()
endif()

add_part(espcks-audit audit . *)
# The observers get a unit of their own. In a shared one, they could use a key or a history that
# another file had included, and ci/layers.py would not see it.
compile_by_folder(espcks-audit "top|history|parties|api" "trace|view")
target_link_libraries(espcks-audit PUBLIC espcks::scheme
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_options(espcks-audit PRIVATE ${optimise_little})

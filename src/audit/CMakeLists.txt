find_package(nlohmann_json ${espcks_need})
if(NOT nlohmann_json_FOUND)
  message(STATUS "espcks::audit is left out, since nlohmann/json is missing")
  return()
endif()

add_part(espcks-audit audit . * */*)
compile_by_folder(espcks-audit "top|history|trace|view|parties|leakage|api" "driver|gate"
                  "report|explain|refute|attack")
target_link_libraries(espcks-audit PUBLIC espcks::scheme
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_options(espcks-audit PRIVATE ${optimise_little})

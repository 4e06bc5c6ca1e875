set(espcks_need REQUIRED)
include(dependencies.cmake)
add_part(espcks-scheme scheme ../support crypto blocks ref tuned wire store party api)
compile_by_folder(espcks-scheme "support|crypto|blocks|tuned" "wire|store|party|api")
target_include_directories(espcks-scheme PUBLIC
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/support/include>)
target_link_libraries(espcks-scheme PRIVATE PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_SODIUM
                      Threads::Threads)

set(espcks_need REQUIRED)
include(dependencies.cmake)
add_part(espcks-scheme scheme ../support crypto blocks ref tuned wire store party api)
compile_by_folder(espcks-scheme "support|crypto|blocks|tuned" "wire|store|party|api")
target_include_directories(espcks-scheme PUBLIC
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/support/include>)
target_link_libraries(espcks-scheme PRIVATE PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_SODIUM
                      Threads::Threads)

# The requests of the fuzzers and the gate. It is not installed.
sources_in(sources fuzzing)
add_library(espcks-fuzzing STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(espcks-fuzzing PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(espcks-fuzzing PUBLIC espcks::scheme)
target_compile_options(espcks-fuzzing PRIVATE ${optimise_little})
compile_by_folder(espcks-fuzzing)

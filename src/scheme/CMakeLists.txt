include(dependencies.cmake)
add_part(espcks-scheme scheme base crypto blocks ref tuned wire store party api)
target_link_libraries(espcks-scheme PRIVATE PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_SODIUM
                      Threads::Threads)

# The rest of support/ is part of the scheme's library. This needs ICU, so only the program has it.
find_package(PkgConfig REQUIRED)
pkg_check_modules(ESPCKS_ICU REQUIRED IMPORTED_TARGET GLOBAL icu-uc icu-i18n)
sources_in(sources .)
add_library(espcks-unicode STATIC ${sources})
target_include_directories(espcks-unicode PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(espcks-unicode PUBLIC espcks::scheme PkgConfig::ESPCKS_ICU)
target_compile_options(espcks-unicode PRIVATE ${optimise_little})
set_target_properties(espcks-unicode PROPERTIES UNITY_BUILD ${ESPCKS_UNITY})

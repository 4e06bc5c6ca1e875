find_package(benchmark REQUIRED)

add_executable(bench EXCLUDE_FROM_ALL main.cpp floor.cpp p256.cpp core.cpp evaluation.cpp)
set_target_properties(bench PROPERTIES UNITY_BUILD ${ESPCKS_UNITY})
target_include_directories(bench PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(bench PRIVATE espcks-documents espcks-tools benchmark::benchmark
                      PkgConfig::ESPCKS_SODIUM PkgConfig::ESPCKS_BOTAN)

# The linker routes each function that count_operations.cpp names through a counter.
add_executable(count-operations EXCLUDE_FROM_ALL count_operations.cpp)
target_include_directories(count-operations PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(count-operations PRIVATE espcks::audit espcks-common)
file(READ count_operations.cpp source)
string(REGEX MATCHALL "\"(crypto_|_ZN)[A-Za-z0-9_]+\"" symbols "${source}")
list(TRANSFORM symbols REPLACE "\"(.*)\"" "LINKER:--wrap=\\1")
target_link_options(count-operations PRIVATE ${symbols})

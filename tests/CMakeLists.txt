find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)

sources_in(sources helpers)
add_library(test-helpers STATIC ${sources})
target_include_directories(test-helpers PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test-helpers PRIVATE ESPCKS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The time goes into compiling the tests, not into running their own statements.
target_compile_options(test-helpers PUBLIC -O0)
target_link_libraries(test-helpers PUBLIC espcks::audit espcks-fuzzing nlohmann_json::nlohmann_json rapidcheck)
set_target_properties(test-helpers PROPERTIES UNITY_BUILD ${ESPCKS_UNITY})

# ci/test leaves out what has the label `slow`, unless it is given --all.
set(slow_scripts audit_in_ci client_freedoms client_mistakes commands crashes faults gate inputs
    refute shrink variants versions)
set(slow_cases "*OnDisk:Vault.AgreesWithThePlaintextModel:Bloom.Counted*")

# The tests' folders mirror those of src/. Each program is one unit.
function(add_test_program part)
  cmake_parse_arguments(PARSE_ARGV 1 with "" "" "FOLDERS;LIBRARIES")
  sources_in(sources ${with_FOLDERS})
  add_executable(${part}-tests ${sources})
  set_target_properties(${part}-tests PROPERTIES UNITY_BUILD ${ESPCKS_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${part}-tests PRIVATE test-helpers GTest::gtest_main ${with_LIBRARIES})
  set(discovery DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
  gtest_discover_tests(${part}-tests ${discovery} TEST_FILTER -${slow_cases} PROPERTIES LABELS ${part})
  gtest_discover_tests(${part}-tests ${discovery} TEST_FILTER ${slow_cases} PROPERTIES LABELS ${part}-slow)
endfunction()

# A program that is one file and needs no test library.
function(add_test_tool name source)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

add_test_program(scheme FOLDERS scheme)
add_test_program(properties FOLDERS properties)
add_test_program(leakage FOLDERS leakage)

add_test_tool(exhaustive properties/exhaustive/exhaustive.cpp espcks::audit)
add_test(NAME exhaustive COMMAND exhaustive 3)

# Its own copy of the code that declassifies, built with the same flags and valgrind's markers.
# It has all of the library's unit that holds that code, or the linker would find that unit too.
sources_in(marked ../src/support ../src/scheme/crypto ../src/scheme/blocks ../src/scheme/tuned)
add_test_tool(constant-time "scheme/constant_time/constant_time.cpp;${marked}" espcks::scheme
              PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_SODIUM)
set_target_properties(constant-time PROPERTIES EXCLUDE_FROM_ALL ON)
target_compile_definitions(constant-time PRIVATE ESPCKS_CONSTANT_TIME_CHECK)
target_compile_options(constant-time PRIVATE -gdwarf-4 -g1)
compile_by_folder(constant-time)

# The rest are not about the core.
if(NOT ESPCKS_PROGRAM)
  return()
endif()
add_test_program(tools FOLDERS tools LIBRARIES espcks-tools)
add_test_tool(make-vectors tools/vectors/make_vectors.cpp test-helpers espcks-tools)
add_test(NAME vectors COMMAND make-vectors)

if(NOT ESPCKS_WITH_VAULT)
  add_test(NAME cli.without-vault COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/cli/without_vault.sh
           $<TARGET_FILE:espcks-program>)
  return()
endif()

# The rest need the vault's libraries, or Python.
find_program(ESPCKS_PYTHON python3 PATHS /usr/bin NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)
find_program(ESPCKS_PYTHON python3 REQUIRED)

add_test_program(vault FOLDERS vault vault/* LIBRARIES espcks-documents espcks-tools PkgConfig::ESPCKS_READERS)
target_link_options(vault-tests PRIVATE LINKER:--wrap=getaddrinfo)

add_test(NAME second-implementation COMMAND ${ESPCKS_PYTHON} -B -m unittest test_vectors
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/second_implementation)

add_test_tool(decode scheme/differential/decode.cpp espcks::scheme)
add_test(NAME decoders COMMAND ${ESPCKS_PYTHON} -B
         ${CMAKE_CURRENT_SOURCE_DIR}/scheme/differential/decoders.py $<TARGET_FILE:decode> 1 100000)

add_subdirectory(bench)

# The timeout only ends a hang. The other builds are not optimised, and some have a sanitizer too.
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  set(script_timeout 900)
else()
  set(script_timeout 2400)
endif()

files_in(scripts ${CMAKE_CURRENT_SOURCE_DIR} cli/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME cli.${name} COMMAND ${ESPCKS_PYTHON} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  string(REPLACE test_ "" subject ${name})
  set(label cli)
  if(subject IN_LIST slow_scripts)
    set(label cli-slow)
  endif()
  set_tests_properties(cli.${name} PROPERTIES LABELS ${label} TIMEOUT ${script_timeout} COST 100
                       ENVIRONMENT ESPCKS=$<TARGET_FILE:espcks-program>)
endforeach()

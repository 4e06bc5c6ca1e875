find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(ESPCKS_PYTHON python3 PATHS /usr/bin NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)
find_program(ESPCKS_PYTHON python3 REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test-support STATIC ${support})
target_include_directories(test-support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(test-support PRIVATE ESPCKS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test-support PUBLIC espcks-tools)

# The time goes into compiling the tests, not into running their own statements.
function(add_test_program folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}-tests ${sources})
  target_compile_options(${folder}-tests PRIVATE -O0)
  compile_by_folder(${folder}-tests gmock/gmock.h)
  target_link_libraries(${folder}-tests PRIVATE test-support GTest::gmock_main ${ARGN})
  gtest_discover_tests(${folder}-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       NO_PRETTY_VALUES PROPERTIES LABELS ${folder})
endfunction()

add_test_program(unit)
target_link_options(unit-tests PRIVATE LINKER:--wrap=getaddrinfo)
add_test_program(audit)
add_test_program(property rapidcheck)

add_executable(make-vectors vectors/make_vectors.cpp)
target_compile_options(make-vectors PRIVATE -O0)
target_link_libraries(make-vectors PRIVATE test-support)
add_test(NAME vectors COMMAND make-vectors)

add_test(NAME second-implementation COMMAND ${ESPCKS_PYTHON} -B -m unittest test_vectors
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/second_implementation)

add_executable(decode differential/decode.cpp)
target_link_libraries(decode PRIVATE espcks)
add_test(NAME decoders COMMAND ${ESPCKS_PYTHON} -B
         ${CMAKE_CURRENT_SOURCE_DIR}/differential/decoders.py $<TARGET_FILE:decode> 1 100000)

add_executable(exhaustive exhaustive/exhaustive.cpp)
target_link_libraries(exhaustive PRIVATE espcks-tools)
add_test(NAME exhaustive COMMAND exhaustive 3)

# Its own copy of the code that declassifies, built with the same flags and valgrind's markers.
file(GLOB marked CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/espcks/crypto/*.cpp
     ${PROJECT_SOURCE_DIR}/src/espcks/scheme/*.cpp)
add_executable(constant-time EXCLUDE_FROM_ALL constant_time/constant_time.cpp ${marked})
target_compile_definitions(constant-time PRIVATE ESPCKS_CONSTANT_TIME_CHECK)
target_compile_options(constant-time PRIVATE -gdwarf-4 -g1)
target_link_libraries(constant-time PRIVATE espcks PkgConfig::ESPCKS_BOTAN PkgConfig::ESPCKS_LIBS)

add_subdirectory(bench)

file(GLOB scripts CONFIGURE_DEPENDS e2e/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME e2e.${name} COMMAND ${ESPCKS_PYTHON} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
  set_tests_properties(e2e.${name} PROPERTIES LABELS e2e TIMEOUT 900 COST 100
                       ENVIRONMENT ESPCKS=$<TARGET_FILE:espcks-program>)
endforeach()

cmake_minimum_required(VERSION 3.25)
project(espcks VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "The reference implementation of ESP-CKS conjunctive search, and its leakage auditor")

option(ESPCKS_PROGRAM "Build the espcks program" ${PROJECT_IS_TOP_LEVEL})
option(ESPCKS_WITH_VAULT "Build the vault; without the program, only if its libraries are there" ON)
set(ESPCKS_TESTS OFF CACHE STRING "Build the tests: ON, OFF, or AUTO if their libraries are there")
option(ESPCKS_FUZZERS "Link the fuzz targets with ESPCKS_FUZZ_ENGINE" OFF)
option(ESPCKS_UNITY "Compile each folder as one unit" ON)
option(ESPCKS_STRICT "Make warnings errors" OFF)
set(ESPCKS_FUZZ_ENGINE "-fsanitize=fuzzer" CACHE STRING "Link flags of the fuzzing engine")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

# Designated initializers leave out fields on purpose, to take their defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion
                    -Wold-style-cast -Wnon-virtual-dtor -Woverloaded-virtual -Wformat=2
                    -Wimplicit-fallthrough -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlap inside std::string's own operators (its bug 105329).
  add_compile_options(-Wno-restrict)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # In a unit of several files, GCC takes each one for a header.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(ESPCKS_STRICT)
  add_compile_options(-Werror)
endif()

if(PROJECT_IS_TOP_LEVEL AND DEFINED ENV{CONDA_PREFIX})
  message(NOTICE "Conda is active, and its pkg-config and Google Test can hide the system's. If a "
                 "library is not found or does not link, deactivate it and configure with --fresh.")
endif()

add_subdirectory(src)
if(ESPCKS_TESTS STREQUAL AUTO)
  foreach(library IN ITEMS GTest rapidcheck benchmark)
    find_package(${library} CONFIG QUIET)
    if(NOT ${library}_FOUND)
      message(STATUS "The tests are left out, since ${library} is missing; ci/test installs it")
      set(ESPCKS_TESTS OFF)
    endif()
  endforeach()
endif()
if(ESPCKS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ESPCKS_TESTS OR ESPCKS_FUZZERS)
  add_subdirectory(fuzz)
endif()

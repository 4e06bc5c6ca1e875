# A user's project, which builds the example in spec/library.md. Run by ci/package --test.
cmake_minimum_required(VERSION 3.25)
project(example CXX)

if(ESPCKS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(espcks GIT_REPOSITORY ${ESPCKS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(espcks)
else()
  find_package(espcks 0.1 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE espcks::espcks)

function(sources_in variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Most of a file's cost is the standard library, parsed and instantiated anew. So each folder is one
# unit, after a precompiled header. The users of a large header library form a unit of their own.
function(compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    file(STRINGS ${source} heavy REGEX "^#include.*(json|CLI|botan/tls)" LIMIT_COUNT 1)
    string(REGEX MATCH "json|CLI|tls" library "${heavy}")
    if(library)
      set(group ${library})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ESPCKS_UNITY} UNITY_BUILD_MODE GROUP)
  set(headers algorithm array filesystem functional map memory mutex optional set span string
      unordered_map variant vector ${ARGN})
  list(TRANSFORM headers REPLACE ".+" "<\\0>")
  target_precompile_headers(${target} PRIVATE ${headers})
endfunction()

# One of the three libraries. Its users see only its include/ folder.
function(add_part target name)
  sources_in(sources ${ARGN})
  add_library(${target} STATIC ${sources})
  add_library(espcks::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src
                             PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                    $<INSTALL_INTERFACE:include>)
  compile_by_folder(${target} future)
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

# For a target whose time goes into the scheme and the libraries, more is not worth the compiler's.
set(optimise_little $<$<CONFIG:Release>:-O1>)

# Without the program, a part whose libraries are missing is left out.
set(espcks_need QUIET)
if(ESPCKS_PROGRAM)
  set(espcks_need REQUIRED)
endif()

add_subdirectory(scheme)
add_subdirectory(audit)
if(ESPCKS_PROGRAM)
  add_subdirectory(support/unicode)
endif()
if(ESPCKS_WITH_VAULT)
  add_subdirectory(vault)
endif()
if(ESPCKS_PROGRAM)
  add_subdirectory(cli)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(package.cmake)
endif()

# The files that match the patterns in a folder. The folder's own name may have brackets or a star.
function(files_in variable folder)
  string(REGEX REPLACE "[][*?]" "[\\0]" literal_folder "${folder}")
  set(files "")
  foreach(pattern IN LISTS ARGN)
    # After a bracket, a glob finds no "." or "..".
    cmake_path(SET glob NORMALIZE "${literal_folder}/${pattern}")
    file(GLOB matches CONFIGURE_DEPENDS "${glob}")
    list(APPEND files ${matches})
  endforeach()
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

function(sources_in variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  files_in(sources ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  list(SORT sources)
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# A parent project may have the library already, as a target of its own.
macro(find_unless_defined package)
  if(NOT TARGET ${package}::${package})
    find_package(${package} ${ARGN})
  endif()
endmacro()

# Most of a file's cost is the standard library, parsed and instantiated anew. So files are compiled
# together: each folder is one unit, with all that is below it. Each further argument, such as
# "trace|view", names folders that share a unit. The users of a large header library form another.
function(compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path)
    set(group top)
    if(path MATCHES "([a-z_]+)/")
      set(group ${CMAKE_MATCH_1})
    endif()
    foreach(folders IN LISTS ARGN)
      if(group MATCHES "^(${folders})$" OR path MATCHES "^(${folders})/")
        string(MAKE_C_IDENTIFIER ${folders} group)
      endif()
    endforeach()
    file(STRINGS ${source} heavy REGEX "^#include.*(json\\.|json_line|json_scan|json_writer|CLI|botan/tls)" LIMIT_COUNT 1)
    string(REGEX MATCH "json|CLI|tls" library "${heavy}")
    if(library)
      set(group ${library})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ESPCKS_UNITY} UNITY_BUILD_MODE GROUP)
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
add_subdirectory(leakage)
if(ESPCKS_PROGRAM)
  add_subdirectory(tools)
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

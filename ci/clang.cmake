# The toolchain file of the presets that need Clang. It takes the newest on the PATH.
# Run as a script, it prints that compiler's path.
set(oldest_clang 16)
set(clang_names clang++)
foreach(version RANGE ${oldest_clang} 40)
  list(PREPEND clang_names clang++-${version})
endforeach()

function(is_new_enough result compiler)
  execute_process(COMMAND ${compiler} -dumpversion OUTPUT_VARIABLE version)
  if(NOT version VERSION_GREATER_EQUAL oldest_clang)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(CMAKE_CXX_COMPILER NAMES ${clang_names} VALIDATOR is_new_enough)
if(NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR "This build needs Clang ${oldest_clang} or later, and the PATH has none.")
endif()
if(CMAKE_SCRIPT_MODE_FILE)
  execute_process(COMMAND ${CMAKE_COMMAND} -E echo ${CMAKE_CXX_COMPILER})
endif()

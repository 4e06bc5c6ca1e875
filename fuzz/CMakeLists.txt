include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
add_custom_target(fuzzers)
# Their time goes into the code under test.
add_compile_options($<$<CONFIG:Release>:-O0>)
if(NOT ESPCKS_FUZZERS)
  add_library(fuzz-replay OBJECT replay.cpp)
  target_link_libraries(fuzz-replay PRIVATE espcks::scheme)
endif()
separate_arguments(engine UNIX_COMMAND "${ESPCKS_FUZZ_ENGINE}")

add_library(fuzz-server-check STATIC models/server_check.cpp models/server_model.cpp)
target_link_libraries(fuzz-server-check PUBLIC espcks-fuzzing)
compile_by_folder(fuzz-server-check)

# A target is left out if a library that it links is not built. Without a fuzzing engine it only
# replays inputs, and its name says so.
function(add_fuzz_targets libraries)
  list(GET libraries 0 library)
  if(NOT TARGET ${library})
    return()
  endif()
  foreach(name IN LISTS ARGN)
    if(ESPCKS_FUZZERS)
      add_library(harness-${name} OBJECT fuzz_${name}.cpp)
      target_link_libraries(harness-${name} PUBLIC ${libraries})
      add_executable(fuzz_${name} ${first_objects_of_${name}} $<TARGET_OBJECTS:harness-${name}>)
      target_link_libraries(fuzz_${name} PRIVATE ${libraries} ${engine})
      add_dependencies(fuzzers fuzz_${name})
    else()
      add_executable(replay_${name} fuzz_${name}.cpp)
      target_link_libraries(replay_${name} PRIVATE ${libraries} fuzz-replay)
      add_dependencies(fuzzers replay_${name})
      add_test(NAME corpus.${name} COMMAND replay_${name} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
      set_tests_properties(corpus.${name} PROPERTIES LABELS corpus)
    endif()
  endforeach()
endfunction()

# Of two copies of an inline function, the linker keeps the first. So where a harness has no
# sanitizer, the scheme's own objects come before it.
foreach(name IN ITEMS client server store)
  set(first_objects_of_${name} $<TARGET_OBJECTS:espcks-scheme>)
endforeach()
if(ESPCKS_FUZZERS)
  # The scheme is compiled without the tracing of comparisons, which takes much of a conversation's
  # time. The decoder needs it to find a magic value, so its target has a copy with it.
  target_compile_options(espcks-scheme PRIVATE -O2 -fno-sanitize-coverage=trace-cmp)
  add_library(traced-decoder OBJECT ../src/scheme/wire/message.cpp)
  target_link_libraries(traced-decoder PRIVATE espcks::scheme)
  set(first_objects_of_message $<TARGET_OBJECTS:traced-decoder>)
endif()

add_fuzz_targets(espcks::scheme message)
add_fuzz_targets(espcks-fuzzing client)
add_fuzz_targets(espcks::audit history)
add_fuzz_targets(fuzz-server-check server)
add_fuzz_targets(espcks-tools workload trace driver)
add_fuzz_targets(espcks::espcks key_file socket)
add_fuzz_targets("espcks::espcks;fuzz-server-check" store)
add_fuzz_targets(espcks-documents documents)

# The generators and the models are not under test, and their coverage would only mislead the fuzzer.
if(ESPCKS_FUZZERS)
  foreach(target IN ITEMS espcks-fuzzing fuzz-server-check harness-client)
    target_compile_options(${target} PRIVATE -O2 -fno-sanitize=all)
  endforeach()
endif()

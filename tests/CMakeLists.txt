# The swarm and the fuzzers' targets, which the tests run too.
file(GLOB harness CONFIGURE_DEPENDS swarm/*.cpp fuzz/*.cpp)
list(FILTER harness EXCLUDE REGEX /main.cpp$)
add_library(reconverge_harness STATIC ${harness})
target_link_libraries(reconverge_harness PUBLIC reconverge_scenarios)
target_compile_definitions(reconverge_harness PUBLIC RECONVERGE_SOURCE="${PROJECT_SOURCE_DIR}")
compile_by_folder(reconverge_harness ${harness})

add_executable(reconverge_swarm swarm/main.cpp)
target_link_libraries(reconverge_swarm PRIVATE reconverge_harness)

# scripts/fuzz gives the flags that this one needs.
add_executable(reconverge_fuzz EXCLUDE_FROM_ALL fuzz/main.cpp)
target_link_libraries(reconverge_fuzz PRIVATE reconverge_harness -fsanitize=fuzzer)

find_package(Catch2 REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(reconverge_tests ${sources})
target_link_libraries(reconverge_tests PRIVATE reconverge_harness)
compile_by_folder(reconverge_tests ${sources})
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(reconverge_tests PRIVATE Catch2::Catch2WithMain)
else()
  target_sources(reconverge_tests PRIVATE support/main.cpp)
  target_link_libraries(reconverge_tests PRIVATE Catch2::Catch2)
endif()

cmake_minimum_required(VERSION 3.26)
project(allsat_wild LANGUAGES CXX)

option(WILD_SANITIZE "Build with Clang's AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

# Older ones lack parts of C++20's ranges and lambdas, and would fail with pages of errors.
set(least_GNU 12)
set(least_Clang 16)
set(least_AppleClang 16)
set(least "${least_${CMAKE_CXX_COMPILER_ID}}")
if(NOT least OR CMAKE_CXX_COMPILER_VERSION VERSION_LESS least)
  message(FATAL_ERROR "allsat-wild needs GCC 12, Clang 16 or Apple Clang 16, or later, not ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}: set CXX.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files at a time")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_package(Threads REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

if(WILD_SANITIZE)
  # For Clang with libc++, which is what a Mac has. The checks that are left out cost more than half
  # of the time to compile, and AddressSanitizer finds their faults anyway.
  add_compile_options(-O1 -stdlib=libc++ -fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-sanitize=null,pointer-overflow,vptr,object-size,function
    -fsanitize-address-use-after-return=never -Wno-pass-failed -D__SANITIZE_ADDRESS__=1
    -D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE)
  # Python's other modules bring libstdc++, so libc++ stays private to this one.
  add_link_options(-stdlib=libc++ -static-libstdc++ -Wl,--exclude-libs,ALL
    -fsanitize=address,undefined -shared-libasan)
endif()

file(GLOB_RECURSE sources RELATIVE "${CMAKE_SOURCE_DIR}" CONFIGURE_DEPENDS cpp/*.cpp)

# This level is for nanobind's own library: a unit sets its own.
string(REPLACE -O3 -O1 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
# The stable ABI applies to wheels for Python 3.12 and later; nanobind ignores it otherwise.
nanobind_add_module(_core STABLE_ABI NOSTRIP NOMINSIZE)
target_link_libraries(_core PRIVATE Threads::Threads)

# The parts of -O2 that gain the most for their time. Clang's -O1 has them anyway.
set(cheap_passes -fstrict-aliasing)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND cheap_passes -finline-small-functions -ftree-loop-distribute-patterns -fpeephole2
    -falign-functions -falign-loops -freorder-blocks-algorithm=stc -fcaller-saves
    --param=ggc-min-heapsize=786432)  # kB that the compiler takes before it collects garbage
endif()

# Files are compiled together in units, since each unit spends seconds on the standard library's
# headers and templates. So private names must differ within a unit.
#
# A unit takes the files that its paths name and that no earlier unit has. A path is a folder, or a
# file without its ending, in cpp or in cpp/engines.
function(add_unit name level)
  list(JOIN ARGN "|" paths)
  set(files ${sources})
  list(FILTER files INCLUDE REGEX "^cpp/(engines/)?(${paths})[/.]")
  add_library(${name} OBJECT ${files})
  target_include_directories(${name} PRIVATE cpp)
  # Exact arithmetic in doubles needs every rounding to happen as written. In a unit, GCC takes each
  # file for a header, and its private types for a mistake.
  target_compile_options(${name} PRIVATE -Wall -Wextra -ffp-contract=off -fopenmp-simd
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage> $<$<CONFIG:Release>:${level} ${cheap_passes}>)
  if(name MATCHES "^bindings")
    target_include_directories(${name} SYSTEM PRIVATE $<TARGET_PROPERTY:_core,INCLUDE_DIRECTORIES>)
    target_compile_definitions(${name} PRIVATE $<TARGET_PROPERTY:_core,COMPILE_DEFINITIONS>)
    target_compile_options(${name} PRIVATE -fno-strict-aliasing)  # as CPython asks
  endif()
  set(objects${level} ${objects${level}} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
  list(REMOVE_ITEM sources ${files})
  set(sources ${sources} PARENT_SCOPE)
endfunction()

# -O1 compiles in little more than half the time of -O2, and runs within a few percent of it where
# the code branches or waits for memory. The inner loops on limbs and bitsets get more. No unit
# should take more than a tenth of the build, so that many cores can share it.
add_unit(inner_loops -O3 base annealing tables/counting search/splitter matchings/transitions
  matchings/values)
add_unit(planner -O1 planner order model polynomials/chain polynomials/order polynomials/pass
  polynomials/size_counts polynomials/stages)
add_unit(rows_and_batches -O2 rows batches polynomials cliques/counting)
add_unit(bitset_searches -O2 maximum/branch_and_bound cliques)
add_unit(diagram -O1 diagram domains tables/network tables/plan tables/shape)
add_unit(tables -O1 tables)
add_unit(search -O1 search)
add_unit(matchings -O1 matchings sets)
add_unit(maximum -O1 maximum symmetry)
add_unit(formulas -O1 preprocess compilers covering frontier)
add_unit(bindings_sums -O1 bindings/semirings bindings/solver bindings/matchings
  bindings/diagram bindings/graph bindings/preprocess bindings/symmetry)
add_unit(bindings -O1 bindings)
if(sources)
  message(FATAL_ERROR "No unit in CMakeLists.txt takes ${sources}")
endif()

# Of a template that several units instantiate, the linker keeps the first copy.
target_sources(_core PRIVATE ${objects-O3} ${objects-O2} ${objects-O1})
install(TARGETS _core LIBRARY DESTINATION allsat_wild)

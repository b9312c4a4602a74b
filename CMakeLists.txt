cmake_minimum_required(VERSION 3.18)
project(allsat_wild LANGUAGES CXX)

option(WILD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Threads REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

if(WILD_SANITIZE)
  add_compile_options(-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
list(REMOVE_ITEM sources ${bindings})

add_library(wild STATIC ${sources})
target_include_directories(wild PUBLIC cpp)
target_link_libraries(wild PUBLIC Threads::Threads)
# Exact arithmetic in doubles needs every rounding to happen as written.
target_compile_options(wild PRIVATE -Wall -Wextra -ffp-contract=off -fopenmp-simd)

nanobind_add_module(_core NOSTRIP ${bindings})
target_link_libraries(_core PRIVATE wild)
install(TARGETS _core LIBRARY DESTINATION allsat_wild)

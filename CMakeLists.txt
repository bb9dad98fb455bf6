cmake_minimum_required(VERSION 3.18...4.0)
project(posetdist LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cpp)
list(FILTER sources EXCLUDE REGEX "/native/(bindings\\.cpp|tests/[^/]*)$")
add_library(core STATIC ${sources})
target_include_directories(core PUBLIC native)
# Without contraction, floating point gives the same search on every processor.
target_compile_options(core PRIVATE -O2 -Wall -Wextra -ffp-contract=off)
set_target_properties(core PROPERTIES CXX_VISIBILITY_PRESET hidden UNITY_BUILD_BATCH_SIZE 0)

nanobind_add_module(_native native/bindings.cpp)
target_link_libraries(_native PRIVATE core)
install(TARGETS _native LIBRARY DESTINATION posetdist/solver/backends)

# File by file at -O3, nanobind's own library takes four times as long to build as this way.
if(TARGET nanobind-static)
  target_compile_options(nanobind-static PRIVATE -O1)
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

cmake_minimum_required(VERSION 3.18...4.1)
project(prefixcode LANGUAGES CXX)

option(PREFIXCODE_STANDARD "Use the fallbacks of cpp/compiler.hpp in place of every extension" OFF)
option(PREFIXCODE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
# By default nanobind compiles for size and drops the stack protector.
# FREE_THREADED leaves the GIL off in a free-threaded Python, and does nothing in any other.
nanobind_add_module(_core FREE_THREADED NOMINSIZE PROTECT_STACK ${bindings})
install(TARGETS _core LIBRARY DESTINATION prefixcode)

target_precompile_headers(_core PRIVATE <nanobind/nanobind.h> <nanobind/ndarray.h> <algorithm>
  <array> <cmath> <functional> <memory> <numeric> <optional> <string> <thread> <variant> <vector>)

# nanobind's own library runs once a call. As one file, lightly optimised, it compiles in a quarter
# of the time. Some older versions do not compile as one file.
get_target_property(libraries _core LINK_LIBRARIES)
list(FILTER libraries INCLUDE REGEX "^nanobind")
if(nanobind_VERSION VERSION_GREATER_EQUAL 3.1)
  set_target_properties(${libraries} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
if(NOT MSVC)
  target_compile_options(${libraries} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endif()

find_package(Threads REQUIRED)
target_link_libraries(_core PRIVATE Threads::Threads)

# Fused multiply-add would make the choice among tied codes depend on the CPU.
if(MSVC)
  target_compile_options(_core PRIVATE /fp:precise /permissive- /bigobj /utf-8)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(_core PRIVATE /clang:-ffp-contract=off)
  elseif(MSVC_VERSION LESS 1930)
    message(FATAL_ERROR "Visual Studio 2022 or later is needed: before it, /fp:precise may fuse")
  endif()
else()
  target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
endif()

# glibc ends a thread with GCC's unwinder (see cpp/bindings/gil.hpp), and libc++ crashes if it then
# calls LLVM's. The one that is linked first serves both.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  include(CheckLinkerFlag)
  check_linker_flag(CXX -lgcc_s HAS_GCC_UNWINDER)
  if(HAS_GCC_UNWINDER)
    target_link_libraries(_core PRIVATE gcc_s)
  endif()
endif()

if(WIN32)
  target_compile_definitions(_core PRIVATE NOMINMAX)
endif()
if(MINGW)
  # Python looks for no DLL on the PATH, so libstdc++, libgcc and winpthread go inside.
  target_link_options(_core PRIVATE -static -pthread)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT PREFIXCODE_STANDARD)
    # GCC spills AVX2 registers as if the stack were aligned to 32 bytes, and here it has only 16.
    target_compile_options(_core PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
endif()

if(PREFIXCODE_STANDARD)
  target_compile_definitions(_core PRIVATE PREFIXCODE_STANDARD)
endif()

if(PREFIXCODE_SANITIZE)
  set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_options(_core PRIVATE ${sanitize} -D_GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE ${sanitize})
endif()

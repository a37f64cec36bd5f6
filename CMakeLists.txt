cmake_minimum_required(VERSION 3.18...4.1)
project(prefixcode LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
# By default nanobind compiles for size and drops the stack protector.
nanobind_add_module(_core NOMINSIZE PROTECT_STACK ${bindings})
# Fused multiply-add would make the choice among tied codes depend on the CPU.
target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)

install(TARGETS _core LIBRARY DESTINATION prefixcode)

option(PREFIXCODE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
if(PREFIXCODE_SANITIZE)
  set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_options(_core PRIVATE ${sanitize} -D_GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE ${sanitize})
endif()

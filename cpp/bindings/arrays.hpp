// What the bindings share: array types, and the checks that keep the loops inside their memory.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <stdexcept>
#include <string>

#include "../compiler.hpp"
#include "gil.hpp"

namespace prefixcode {

template <class T>
using Input = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using Strided = nb::ndarray<const T, nb::ndim<1>, nb::device::cpu>;
template <class T>
using Output = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

using ByteArray = nb::ndarray<nb::numpy, uint8_t, nb::ndim<1>>;

// An array argument. Without noconvert, nanobind would silently work on a copy.
inline auto array(const char* name) { return nb::arg(name).noconvert(); }

[[noreturn]] PREFIXCODE_COLD inline void fail_precondition(const char* expected) {
  throw std::logic_error(std::string("internal error in prefixcode._core: expected ") + expected);
}

// Checks a precondition that the Python side guarantees, and raises RuntimeError if it fails.
// Users' mistakes are caught before they get here.
inline void require(bool condition, const char* expected) {
  if (!condition) fail_precondition(expected);
}

// Defined beside the decoders of `Code`, which it shares, so that they are compiled once.
void decode_block_v1(const uint8_t* payload, size_t payload_size, size_t width, uint8_t* out,
                     size_t size);

PREFIXCODE_COLD void bind_elementary(nb::module_& module);
PREFIXCODE_COLD void bind_construct(nb::module_& module);
PREFIXCODE_COLD void bind_alphabetic(nb::module_& module);
PREFIXCODE_COLD void bind_levels(nb::module_& module);
PREFIXCODE_COLD void bind_prices(nb::module_& module);
PREFIXCODE_COLD void bind_messages(nb::module_& module);
PREFIXCODE_COLD void bind_trie(nb::module_& module);
PREFIXCODE_COLD void bind_container(nb::module_& module);
PREFIXCODE_COLD void bind_blocks(nb::module_& module);
PREFIXCODE_COLD void bind_coding(nb::module_& module);

}  // namespace prefixcode

// What the bindings of blocks and of streams share.
#pragma once

#include "../container/block.hpp"
#include "arrays.hpp"

namespace prefixcode {

// Any contiguous buffer, as bytes.
struct Bytes : Py_buffer {
  explicit Bytes(nb::handle object, int flags = PyBUF_SIMPLE) {
    if (PyObject_GetBuffer(object.ptr(), this, flags) != 0) throw nb::python_error();
  }
  Bytes(const Bytes&) = delete;
  ~Bytes() { PyBuffer_Release(this); }
  uint8_t* data() const { return static_cast<uint8_t*>(buf); }
  size_t size() const { return static_cast<size_t>(len); }
  Cursor cursor() const { return {data(), data() + size()}; }
};

// Where the lengths of a segment come from.
struct Plan {
  Chooser choose;
  bool is_default;
};

// A named objective applies to the bytes as they are, so only the default plan looks for numbers in
// them.
inline Contents of_bytes(const Plan& plan) {
  return plan.is_default ? Contents::kUnknown : Contents::kOnlyBytes;
}

}  // namespace prefixcode

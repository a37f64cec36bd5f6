// Building a large bytes object in place.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "../buffer.hpp"
#include "../container/threads.hpp"
#include "arrays.hpp"

namespace prefixcode {

// A bytes object that is filled in place, so that a large result is never copied.
class Blank {
 public:
  explicit Blank(size_t size)
      : bytes_(nb::steal(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size)))) {
    if (!bytes_.is_valid()) throw nb::python_error();
    advise_huge_pages(PyBytes_AsString(bytes_.ptr()), size);
  }

  // These two are valid until `finish`.
  uint8_t* data() { return reinterpret_cast<uint8_t*>(PyBytes_AS_STRING(bytes_.ptr())); }
  ByteArray view() {
    require(bytes_.is_valid(), "an unfinished blank");
    return {PyBytes_AsString(bytes_.ptr()), {nb::len(bytes_)}};
  }

  // Copies the pieces in, from `offset` on, and returns the offset after them.
  size_t write(size_t offset, const std::vector<Input<uint8_t>>& pieces) {
    const ByteArray room = view();
    const WithoutGil released;
    for (const auto& piece : pieces) {
      require(offset <= room.size() && piece.size() <= room.size() - offset, "room for the pieces");
      std::copy_n(piece.data(), piece.size(), room.data() + offset);
      offset += piece.size();
    }
    return offset;
  }

  nb::object finish(size_t size) {
    require(bytes_.is_valid() && size <= nb::len(bytes_), "a size within the blank");
    PyObject* bytes = bytes_.release().ptr();
    if (_PyBytes_Resize(&bytes, static_cast<Py_ssize_t>(size)) != 0) throw nb::python_error();
    return nb::steal(bytes);
  }

 private:
  nb::object bytes_;
};

// As b"".join, but threads share the copying.
inline nb::object joined(const std::vector<Input<uint8_t>>& pieces, size_t threads) {
  // Copying less than this is faster than starting a thread.
  constexpr size_t kBytesPerThread = size_t{1} << 20;
  std::vector<size_t> starts{0};
  for (const auto& piece : pieces) starts.push_back(starts.back() + piece.size());
  const size_t size = starts.back();
  Blank blank(size);
  uint8_t* const out = blank.data();
  {
    const NoGilFor released(size / 64);
    std::atomic<size_t> next = 0;
    in_threads(std::min(threads, size / kBytesPerThread), [&] {
      for (size_t k; (k = next++) < pieces.size();)
        std::copy_n(pieces[k].data(), pieces[k].size(), out + starts[k]);
    });
  }
  return blank.finish(size);
}

}  // namespace prefixcode

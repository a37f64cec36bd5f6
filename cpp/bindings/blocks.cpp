// Bindings of the container's blocks.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <optional>
#include <string>

#include "../container/array_writer.hpp"
#include "blank.hpp"
#include "plan.hpp"

namespace prefixcode {
namespace {

nb::object bytes_of(const uint8_t* bytes, size_t size) {
  Blank blank(size);
  {
    const NoGilFor released(size / 16);
    std::memcpy(blank.data(), bytes, size);
  }
  return blank.finish(size);
}

nb::object encode_block(nb::handle values, size_t width, bool are_integers, const Plan& plan) {
  const Bytes in(values);
  require(width <= 8 && (width & (width - 1)) == 0 && width > 0 && in.size() % width == 0 &&
              in.size() > 0 && in.size() / width <= 1 << 22,
          "a block of integers");
  uint8_t* const out = thread_scratch<4>(block_bound(in.size()));
  const Contents contents = width == 1     ? of_bytes(plan)
                            : are_integers ? Contents::kIntegers
                                           : Contents::kFloats;
  size_t size;
  {
    const NoGilFor released(in.size() / 16);
    size = BlockWriter(plan.choose, out).write(in.data(), in.size(), width, contents) - out;
  }
  return bytes_of(out, size);
}

// `kind` is as in NumPy's "<f4", without the size. The numbers may be the user's own, which another
// thread could change, and the counts, the bits and the checksum must be of the same data.
nb::object encode_array(nb::handle values, size_t lead, size_t width, const std::string& kind,
                        const Strides& axes) {
  const Bytes in(values, PyBUF_ND);
  const size_t size = in.size(), block_width = static_cast<size_t>(in.itemsize);
  require(width <= 8 && (width & (width - 1)) == 0 && width > 0 && lead <= size && size > 0 &&
              size / width <= kMostIntegers && kind.size() == 2 &&
              !std::count(axes.begin(), axes.end(), 0),
          "a block of an array");
  const Order order = kind[1] == 'f'   ? Order::kFloat
                      : kind[1] == 'i' ? Order::kSigned
                                       : Order::kUnsigned;
  uint8_t *const copy = thread_scratch<4>(size + array_bound(size)), *const out = copy + size;
  size_t used;
  {
    const NoGilFor released(size / 16);
    std::memcpy(copy, in.data(), size);
    used = ArrayWriter(out).write(copy, size, block_width,
                                  {lead, width, order, kind[0] == '>', axes}) -
           out;
  }
  return bytes_of(out, used);
}

std::optional<std::string> decode_block(nb::handle payload, size_t version, size_t width,
                                        nb::handle values) {
  const Bytes in(payload), out(values, PyBUF_WRITABLE);
  require(width <= 8 && (width & (width - 1)) == 0 && width > 0 && out.size() % width == 0,
          "room for integers");
  const NoGilFor released(out.size() / 16);
  try {
    if (version > 1) {
      read_block(in.cursor(), version, width, out.data(), out.size());
    } else {
      require(reinterpret_cast<uintptr_t>(out.data()) % width == 0, "aligned integers");
      decode_block_v1(in.data(), in.size(), width, out.data(), out.size());
    }
  } catch (const Corrupt& error) {
    return error.what();
  }
  return std::nullopt;
}

}  // namespace

void bind_blocks(nb::module_& module) {
  module.def("encode_block", encode_block);
  module.def("encode_array", encode_array);
  module.def("decode_block", decode_block);
}

}  // namespace prefixcode

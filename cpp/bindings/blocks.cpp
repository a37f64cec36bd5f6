// Bindings of the container's blocks.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <optional>
#include <string>

#include "blank.hpp"
#include "plan.hpp"

namespace prefixcode {
namespace {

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
  Blank blank(size);
  {
    const NoGilFor released(size / 16);
    std::memcpy(blank.data(), out, size);
  }
  return blank.finish(size);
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
  module.def("decode_block", decode_block);
}

}  // namespace prefixcode

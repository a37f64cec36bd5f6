// Bindings of the container's blocks.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <optional>
#include <string>

#include "../container/base_writer.hpp"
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
  require(is_valid_width(width) && in.size() % width == 0 && in.size() > 0 &&
              in.size() / width <= kMaxIntegers,
          "a block of integers");
  uint8_t* const out = thread_scratch<kOutputScratch>(block_bound(in.size()));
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

// `kind` is a NumPy type string such as "<f4", without the size. The numbers are copied first:
// another thread could change the user's array, and the histograms, the bits and the checksum must
// agree.
nb::object encode_array(nb::handle values, size_t lead, size_t width, const std::string& kind,
                        const Strides& axes) {
  const Bytes in(values, PyBUF_ND);
  const size_t size = in.size(), block_width = static_cast<size_t>(in.itemsize);
  require(is_valid_width(width) && lead <= size && size > 0 && size / width <= kMaxIntegers &&
              kind.size() == 2 && !std::count(axes.begin(), axes.end(), 0),
          "a block of an array");
  const Order order = kind[1] == 'f'   ? Order::kFloat
                      : kind[1] == 'i' ? Order::kSigned
                                       : Order::kUnsigned;
  uint8_t *const copy = thread_scratch<kOutputScratch>(size + array_bound(size)), *const out =
                                                                                      copy + size;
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

// The start, size and width of some numbers, and the bits of their mantissa.
using SpanFields = std::tuple<size_t, size_t, size_t, unsigned>;

Span checked_span(const SpanFields& fields, const Bytes& block, const Bytes& base) {
  const auto [start, size, width, mantissa_bits] = fields;
  require(block.size() == base.size() && block.size() <= 8 * kMaxIntegers, "a base for each byte");
  require(is_valid_width(width) && mantissa_bits < 8 * width, "a valid width and mantissa");
  require(start <= block.size() && size <= block.size() - start && size > 0 && size % width == 0 &&
              size / width <= kMaxIntegers,
          "a span of whole numbers");
  return {start, size, width, mantissa_bits};
}

bool span_gains(nb::handle values, nb::handle base_values, const SpanFields& fields) {
  const Bytes in(values), base(base_values);
  const Span span = checked_span(fields, in, base);
  bool gains = false;
  with_any_width(span.width, [&](auto type) {
    gains = gains_from_base<decltype(type)>(in.data() + span.start, base.data() + span.start,
                                            span.size / span.width, span.mantissa_bits > 0);
  });
  return gains;
}

// The width and the lead of the numbers in at least 16 bytes, and whether they look like floats.
std::tuple<unsigned, unsigned, bool> find_numbers(nb::handle values) {
  const Bytes in(values);
  require(in.size() >= FieldFinder::kMinBytes, "enough bytes for a sample");
  const Fields fields = FieldFinder(in.data(), in.size()).any_width();
  return {fields.width, fields.lead, fields.rotation != 0};
}

nb::object encode_against(nb::handle values, nb::handle base_values,
                          const std::vector<SpanFields>& listed) {
  const Bytes in(values), base(base_values);
  std::vector<Span> spans;
  for (const SpanFields& fields : listed) {
    require(spans.empty() || spans.back().start + spans.back().size <= std::get<0>(fields),
            "ascending spans");
    spans.push_back(checked_span(fields, in, base));
  }
  uint8_t* const out = thread_scratch<kOutputScratch>(base_bound(in.size(), spans.size()));
  size_t used;
  {
    const NoGilFor released(in.size() / 16);
    used = BaseWriter(out).write(in.data(), base.data(), in.size(), spans) - out;
  }
  return bytes_of(out, used);
}

std::optional<std::string> decode_against(nb::handle parts, nb::handle base_values,
                                          nb::handle values) {
  const Bytes in(parts), base(base_values), out(values, PyBUF_WRITABLE);
  require(base.size() == out.size(), "a base for each byte");
  const NoGilFor released(out.size() / 16);
  try {
    Cursor cursor = in.cursor();
    BlockReader(cursor).read_against(base.data(), out.data(), out.size());
    cursor.finish();
  } catch (const Corrupt& error) {
    return error.what();
  }
  return std::nullopt;
}

std::optional<std::string> decode_block(nb::handle payload, size_t version, size_t width,
                                        nb::handle values) {
  const Bytes in(payload), out(values, PyBUF_WRITABLE);
  require(is_valid_width(width) && out.size() % width == 0, "room for integers");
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
  module.def("span_gains", span_gains);
  module.def("find_numbers", find_numbers);
  module.def("encode_against", encode_against);
  module.def("decode_against", decode_against);
  module.def("decode_block", decode_block);
}

}  // namespace prefixcode

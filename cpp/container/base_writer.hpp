// Writing a block of which some spans are differences from a base.
#pragma once

#include <vector>

#include "array_writer.hpp"
#include "groups.hpp"

namespace prefixcode {

// A range of whole numbers in a block. The base has their counterparts at the same offsets.
struct Span {
  size_t start, size, width;
  unsigned mantissa_bits;  // 0 for integers
};

// The number of trailing zero bits that all the numbers have, or 0 if all the numbers are zero.
template <class T>
unsigned common_zero_bits(const uint8_t* bytes, size_t count) {
  T all = 0;
  for (size_t i = 0; i < count && all % 2 == 0; ++i) all |= item<T>(bytes, i);
  return all == 0 ? 0 : highest_bit(T(all & (0 - all)));
}

// Whether the differences of a sample take fewer bits than the numbers do on their own.
template <class T>
bool gains_from_base(const uint8_t* bytes, const uint8_t* base, size_t count, bool are_floats) {
  constexpr size_t kSample = 256, kMinToSurvey = 16;
  const size_t size = std::min(count, kSample);
  const Difference<T> way(are_floats, common_zero_bits<T>(bytes, count));
  std::array<uint32_t, 8 * sizeof(T) + 1> lengths{};
  for (size_t k = 0; k < size; ++k) {
    const size_t i = k * count / size + k * 7 % (count / size);
    const T difference = way.between(item<T>(bytes, i), item<T>(base, i));
    ++lengths[bit_length(zigzag(difference))];
  }
  int64_t cost = 0;
  for (size_t length = 0; length < lengths.size(); ++length)
    cost += information(lengths[length], size) +
            int64_t{lengths[length]} * static_cast<int64_t>(length - (length > 0)) * kOneBit;
  cost /= static_cast<int64_t>(size);
  if (count < kMinToSurvey || lengths[0] == size) return cost < int64_t{4 * sizeof(T)} * kOneBit;
  const FieldFinder finder(bytes, count * sizeof(T));
  // Groups take about half a bit off the differences of floats.
  return cost - are_floats * kOneBit / 2 < finder.cost_per_number(sizeof(T));
}

// The output size that `BaseWriter` needs. A span may have 256 groups, each with its own overhead.
inline size_t base_bound(size_t size, size_t spans) {
  return array_bound(size) + size / 2 + 64 * spans;
}

class BaseWriter : ArrayWriter {
 public:
  using ArrayWriter::ArrayWriter;

  // Writes only the parts, with no checksum or reference. The spans are ascending and do not
  // overlap, and `base` is as large as the block.
  uint8_t* write(const uint8_t* bytes, const uint8_t* base, size_t size,
                 const std::vector<Span>& spans) {
    size_t done = 0;
    for (const Span& span : spans) {
      write_plain(bytes + done, span.start - done, 1, Contents::kUnknown);
      with_any_width(span.width, [&](auto type) {
        write_span<decltype(type)>(bytes + span.start, base + span.start, span);
      });
      done = span.start + span.size;
    }
    write_plain(bytes + done, size - done, 1, Contents::kUnknown);
    return out_;
  }

 private:
  static constexpr size_t kMinToGroup = 16384;

  template <class T>
  void write_span(const uint8_t* bytes, const uint8_t* base, const Span& span) {
    const size_t count = span.size / sizeof(T);
    const bool are_floats = span.mantissa_bits > 0;
    Buffer<uint8_t> buffer(2 * span.size);
    uint8_t *const differences = buffer.data(), *const sorted = differences + span.size;
    const unsigned zero_bits = common_zero_bits<T>(bytes, count);
    subtract_base<T>(bytes, base, count, {are_floats, zero_bits}, differences);
    // If at most 1 in 16 numbers has changed, grouping costs time and saves little.
    const bool is_grouped =
        are_floats && count >= kMinToGroup && 16 * count_others<T>(differences, count, 0) > count;
    start_part(span.size, kAgainstBase);
    *out_++ = sizeof(T);
    *out_++ = are_floats;
    *out_++ = static_cast<uint8_t>(zero_bits);
    *out_++ = is_grouped ? static_cast<uint8_t>(span.mantissa_bits) : kUngrouped;
    if (!is_grouped) return write_group<T>(differences, count);
    const ExponentGroups<T> groups(base, count, span.mantissa_bits);
    groups.sort(differences, sorted);
    groups.each(
        [&](size_t first, size_t size) { write_group<T>(sorted + first * sizeof(T), size); });
  }

  template <class T>
  void write_group(const uint8_t* differences, size_t count) {
    write_residuals<T>(differences, count, 3 * count_others<T>(differences, count, 0) <= count);
  }
};

}  // namespace prefixcode

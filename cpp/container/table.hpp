// The code table of a version 1 segment, as docs/container-blocks.md specifies it.
//
// Each entry is two Exp-Golomb numbers, most significant bit first: the gap from the previous
// value, and the zigzag-coded change of length. The order-k code of x is x + 2^k in binary, after
// one zero for each digit beyond k + 1. With order 0:
//
//   value   length   gap       change
//     0       1      0 = 1     +1 -> 2 = 011
//     3       2      2 = 011   +1 -> 2 = 011       the bytes are 0xB6 0xC0
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

// `values` are strictly ascending, and `lengths` positive. `order` is that of the gaps, below 64.
inline std::vector<uint8_t> write_table(const uint64_t* values, const int64_t* lengths, size_t size,
                                        unsigned order) {
  std::vector<uint8_t> bytes;
  size_t position = 0;
  const auto put_golomb = [&](uint64_t number, unsigned k) {
    const uint128_t shifted = uint128_t{number} + (uint64_t{1} << k);
    const unsigned top = shifted > UINT64_MAX ? 64 : highest_bit(static_cast<uint64_t>(shifted));
    position += top - k;
    bytes.resize((position + top + 8) / 8);
    for (unsigned bit = top + 1; bit-- > 0; ++position) {
      bytes[position / 8] |= (static_cast<uint64_t>(shifted >> bit) & 1) << (~position & 7);
    }
  };
  for (size_t i = 0; i < size; ++i) {
    put_golomb(i == 0 ? values[0] : values[i] - values[i - 1] - 1, order);
    const int64_t change = lengths[i] - (i == 0 ? 0 : lengths[i - 1]);
    put_golomb(change >= 0 ? 2 * change : -2 * change - 1, 0);
  }
  return bytes;
}

// Returns the number of bytes read. Empty if the input is cut off, a value exceeds `max_value`, a
// length is not positive, the lengths add up to more than `max_total`, or the padding is not zero.
inline std::optional<size_t> read_table(const uint8_t* bytes, size_t available, unsigned order,
                                        uint64_t max_value, int64_t max_total, uint64_t* values,
                                        int64_t* lengths, size_t size) {
  constexpr uint128_t kInvalid = uint128_t{1} << 100;  // fails every range check below
  size_t position = 0;
  // Unchecked: `get_golomb` first checks that the whole number is there, and the padding is in a
  // byte that has already been read.
  const auto next_bit = [&]() -> unsigned {
    const size_t at = position++;
    return bytes[at / 8] >> (~at & 7) & 1;
  };
  const auto get_golomb = [&](unsigned k) {
    unsigned digits = k;
    for (;; ++digits) {
      if (digits > 64 || position + digits >= 8 * available) return kInvalid;
      if (next_bit()) break;
    }
    uint128_t shifted = 1;
    while (digits-- > 0) shifted = (shifted << 1) + next_bit();
    return shifted - (uint64_t{1} << k);
  };

  int64_t length = 0;
  for (size_t i = 0; i < size; ++i) {
    const uint128_t value =
        get_golomb(order) + (i == 0 ? uint128_t{0} : uint128_t{values[i - 1]} + 1);
    const uint128_t change = get_golomb(0);
    if (value > max_value || change > UINT32_MAX) return std::nullopt;
    const auto zigzag = static_cast<int64_t>(static_cast<uint64_t>(change));
    length += zigzag % 2 ? -(zigzag / 2) - 1 : zigzag / 2;
    max_total -= length;
    if (length < 1 || max_total < 0) return std::nullopt;
    values[i] = static_cast<uint64_t>(value);
    lengths[i] = length;
  }
  while (position % 8 != 0) {
    if (next_bit()) return std::nullopt;
  }
  return position / 8;
}

}  // namespace prefixcode

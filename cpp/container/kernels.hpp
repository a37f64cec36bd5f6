// The kernels: the loops that run once per byte of data. This file has their contracts and their
// portable versions. vector.hpp has AVX2 and NEON versions that give the same output, and
// tests/core/kernels.cpp checks both against the obvious loops. pivot.hpp shows how they fit
// together.
//
// Bit i of a bitmap is bit i % 8 of byte i / 8: least significant bit first.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <cstring>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

// Kernels work in whole machine words or vectors, with no loop for the last few bytes. So the
// caller must leave kSlack bytes of *slack* after each array, which a kernel may read and
// overwrite. Arrays that are called *exact* below need none.
constexpr size_t kSlack = 64;

// The widest vector. A kernel that takes ranks processes up to this many bytes of their slack as if
// they were data, so the caller must fill them with a rank that does not change the result.
constexpr size_t kRankPadding = 32;
static_assert(kRankPadding <= kSlack);

// For assertions: whether the padding after `size` ranks lies in low ... high.
inline bool is_padded(const uint8_t* ranks, size_t size, int low, int high) {
  return std::all_of(ranks + size, ranks + size + kRankPadding,
                     [=](int rank) { return low <= rank && rank <= high; });
}

struct Kernels {
  // out[i] = ranks[in[i]]. `in` is exact. The 256 `ranks` are 16 rows of 16, and `rows` must have a
  // bit set for each row that the input uses.
  void (*translate)(const uint8_t* in, size_t size, const uint8_t* ranks, unsigned rows,
                    uint8_t* out);

  // A stable partition. Ranks >= `pivot` move to `right`, the others are compacted in place, and
  // `bits` records which moved. Returns how many did. The padding must be below the pivot.
  //
  //   ranks 0 5 2 7 1, pivot 4   ->   bits 0 1 0 1 0, ranks 0 2 1, right 5 7, returns 2
  size_t (*partition)(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, uint8_t* right);

  // `partition` for when only one side is needed: it keeps, in place, the ranks whose bit equals
  // `side`. The bits, the result and the padding are the same.
  size_t (*select)(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, bool side);

  // The inverse of `partition`: a 0 bit takes the next byte of `left`, and a 1 the next of `right`.
  //
  //   bits 0 1 0 1 0, left a b c, right X Y   ->   out a X b Y c
  void (*merge)(const uint8_t* bits, size_t size, const uint8_t* left, const uint8_t* right,
                uint8_t* out);

  // The inverse of `select`: the next of `kept` where the bit is `side`, and elsewhere `symbol`.
  //
  //   bits 0 1 0 1 0, side 1, kept X Y, symbol a   ->   out a X a Y a
  void (*expand)(const uint8_t* bits, size_t size, bool side, const uint8_t* kept, uint8_t symbol,
                 uint8_t* out);

  // Bit-packs ranks[i] - first in `width` bits each, for a width of 1 to 4. The padding must equal
  // `first`, so that the last byte is filled with zeros.
  //
  //   ranks 9 8 11, first 8, width 2   ->   the byte 0b00'11'00'01
  void (*pack)(const uint8_t* ranks, size_t size, uint8_t first, unsigned width, uint8_t* bits);

  // The inverse of `pack`: out[i] = symbols[field i]. It may read 16 symbols whatever the width.
  void (*unpack)(const uint8_t* bits, size_t size, unsigned width, const uint8_t* symbols,
                 uint8_t* out);

  // The population count of an exact array.
  size_t (*count_ones)(const uint8_t* bits, size_t bytes);

  // A byte transposition and its inverse: plane k has byte k of each number. The width is 2, 4 or
  // 8, and all arrays are exact. The top 16 bits of each number are first rotated left by
  // `rotation`. For a float32, a rotation of 1 moves the sign away and leaves the exponent in the
  // top byte.
  void (*split)(const uint8_t* in, size_t count, unsigned width, unsigned rotation,
                uint8_t* const* planes);
  void (*join)(const uint8_t* const* planes, size_t count, unsigned width, unsigned rotation,
               uint8_t* out);

  // The CRC-32C of an exact array. `before` is the CRC of the preceding bytes, or 0 at the start.
  uint32_t (*crc)(const uint8_t* bytes, size_t size, uint32_t before);
};

template <class T>
T load(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
void store(uint8_t* bytes, T value) {
  std::memcpy(bytes, &value, sizeof value);
}

inline uint16_t rotated(uint16_t value, unsigned left) {
  return static_cast<uint16_t>(value << left | value >> (16 - left));
}

// The portable kernels. Most handle eight bytes at a time in a 64-bit word (SWAR).
namespace plain {

inline void translate(const uint8_t* in, size_t size, const uint8_t* ranks, unsigned,
                      uint8_t* out) {
  for (size_t i = 0; i < size; ++i) out[i] = ranks[in[i]];
}

constexpr uint64_t kEachByte = 0x0101010101010101;  // times a byte, broadcasts it

// Compacts the chosen bytes of a word (`gather`), or puts them back (`spread`), like PEXT and PDEP
// on whole bytes. A byte must move down by the number of unchosen bytes below it. It does so in
// steps of 1, 2 and 4 places, by the bits of that distance, and in that order no two bytes collide.
//
//   place       0 1 2 3 4 5 6 7
//   chosen      . a . . b c . d     the distances are 1, 3, 3 and 4
//   step of 1   a . . b c . . d
//   step of 2   a b c . . . . d
//   step of 4   a b c d . . . .
struct Selection {
  uint64_t chosen;     // 0xFF in each chosen byte
  uint64_t moving[3];  // for each step, 0xFF in the bytes that move, at their places before it

  uint64_t gather(uint64_t word) const {
    const auto step = [](uint64_t x, uint64_t mask, unsigned bits) {
      return (x & ~mask) | (x & mask) >> bits;
    };
    return step(step(step(word & chosen, moving[0], 8), moving[1], 16), moving[2], 32);
  }
  uint64_t spread(uint64_t word) const {
    const auto step = [](uint64_t x, uint64_t mask, unsigned bits) {
      return x ^ ((x ^ x << bits) & mask);
    };
    return step(step(step(word, moving[2], 32), moving[1], 16), moving[0], 8) & chosen;
  }
  // The number of chosen bytes. The multiplication sums all eight bytes into the top one.
  size_t size() const { return (chosen & kEachByte) * kEachByte >> 56; }
};

// The Selection for each bitmap of eight bits.
PREFIXCODE_COLD inline auto selections() {
  std::array<Selection, 256> table{};
  for (unsigned bits = 0; bits < 256; ++bits) {
    for (unsigned i = 0; i < 8; ++i) {
      if ((bits >> i & 1) == 0) continue;
      table[bits].chosen |= uint64_t{0xFF} << 8 * i;
      const unsigned distance = ones_in(~bits & ((1u << i) - 1));
      for (unsigned step = 0; step < 3; ++step) {
        const unsigned place = i - distance % (1u << step);
        if (distance >> step & 1) table[bits].moving[step] |= uint64_t{0xFF} << 8 * place;
      }
    }
  }
  return table;
}
inline const auto kSelections = selections();

// Bit i of the result is whether byte i >= `pivot`. If the top bits of the two differ, they decide.
// Otherwise the low seven bits do: (byte | 0x80) - (pivot & 0x7F) keeps its top bit exactly when
// the byte's are no smaller, and never borrows from the next byte.
inline size_t bits_at_least(uint64_t word, uint8_t pivot) {
  constexpr uint64_t kTops = 0x80 * kEachByte;
  const uint64_t pivots = pivot * kEachByte;
  const uint64_t by_rest = (word | kTops) - (pivots & ~kTops);
  const uint64_t at_least = ((word & ~pivots) | (~(word ^ pivots) & by_rest)) & kTops;
  constexpr uint64_t kCollectTops = 0x0002040810204081;  // moves bit 8 i + 7 to bit 56 + i
  return at_least * kCollectTops >> 56;
}

// Working in place is safe: the store to `ranks` ends no later than the word that was just loaded.
inline size_t partition(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, uint8_t* right) {
  assert(is_padded(ranks, size, 0, pivot - 1));
  size_t moved = 0;
  for (size_t i = 0; i < size; i += 8) {
    const auto word = load<uint64_t>(ranks + i);
    const size_t byte = bits_at_least(word, pivot);
    const Selection &moves = kSelections[byte], &stays = kSelections[255 - byte];
    const size_t count = moves.size();
    store(right + moved, moves.gather(word));
    store(ranks + i - moved, stays.gather(word));
    bits[i / 8] = static_cast<uint8_t>(byte);
    moved += count;
  }
  return moved;
}

inline size_t select(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, bool side) {
  assert(is_padded(ranks, size, 0, pivot - 1));
  const size_t flip = side ? 0 : 255;
  size_t kept = 0, i = 0;
  for (; i < size; i += 8) {
    const auto word = load<uint64_t>(ranks + i);
    const size_t byte = bits_at_least(word, pivot);
    const Selection& stays = kSelections[byte ^ flip];
    store(ranks + kept, stays.gather(word));
    bits[i / 8] = static_cast<uint8_t>(byte);
    kept += stays.size();
  }
  return side ? kept : i - kept;  // both `i` and `kept` count the padding, whose bits are 0
}

inline void merge(const uint8_t* bits, size_t size, const uint8_t* left, const uint8_t* right,
                  uint8_t* out) {
  for (size_t i = 0, taken = 0; i < size; i += 8) {
    const Selection &ones = kSelections[bits[i / 8]], &zeros = kSelections[255 - bits[i / 8]];
    const uint64_t word =
        ones.spread(load<uint64_t>(right + taken)) | zeros.spread(load<uint64_t>(left + i - taken));
    taken += ones.size();
    store(out + i, word);
  }
}

inline void expand(const uint8_t* bits, size_t size, bool side, const uint8_t* kept, uint8_t symbol,
                   uint8_t* out) {
  const size_t flip = side ? 0 : 255;
  for (size_t i = 0; i < size; i += 8) {
    const Selection& places = kSelections[bits[i / 8] ^ flip];
    store(out + i, places.spread(load<uint64_t>(kept)) | (symbol * kEachByte & ~places.chosen));
    kept += places.size();
  }
}

// Eight fields make `width` bytes. Neighbours are joined into runs of 2, then 4, then 8 fields.
inline void pack(const uint8_t* ranks, size_t size, uint8_t first, unsigned width, uint8_t* bits) {
  assert(is_padded(ranks, size, first, first));
  for (size_t i = 0; i < size; i += 8, bits += width) {
    const uint64_t ones = load<uint64_t>(ranks + i) - first * kEachByte;
    const uint64_t twos = (ones | ones >> (8 - width)) & 0x00FF00FF00FF00FF;
    const uint64_t fours = (twos | twos >> (16 - 2 * width)) & 0x0000FFFF0000FFFF;
    store(bits, static_cast<uint32_t>(fours | fours >> (32 - 4 * width)));
  }
}

inline void unpack(const uint8_t* bits, size_t size, unsigned width, const uint8_t* symbols,
                   uint8_t* out) {
  for (size_t i = 0; i < size; i += 8, bits += width) {
    auto eight = load<uint32_t>(bits);
    for (unsigned k = 0; k < 8; ++k, eight >>= width)
      out[i + k] = symbols[eight & ((1u << width) - 1)];
  }
}

inline size_t count_ones(const uint8_t* bits, size_t bytes) {
  size_t ones = 0, i = 0;
  PREFIXCODE_UNROLL(8)
  for (; i + 8 <= bytes; i += 8) ones += ones_in(load<uint64_t>(bits + i));
  for (; i < bytes; ++i) ones += ones_in(bits[i]);
  return ones;
}

inline void split(const uint8_t* in, size_t count, unsigned width, unsigned rotation,
                  uint8_t* const* planes) {
  for (unsigned k = 0; k < width; k += 2) {
    uint8_t *const low = planes[k], *const high = planes[k + 1];
    const unsigned left = k + 2 == width ? rotation : 0;
    for (size_t i = 0; i < count; ++i) {
      const uint16_t pair = rotated(load<uint16_t>(in + i * width + k), left);
      low[i] = static_cast<uint8_t>(pair), high[i] = static_cast<uint8_t>(pair >> 8);
    }
  }
}

inline void join(const uint8_t* const* planes, size_t count, unsigned width, unsigned rotation,
                 uint8_t* out) {
  for (unsigned k = 0; k < width; k += 2) {
    const uint8_t *const low = planes[k], *const high = planes[k + 1];
    const unsigned left = k + 2 == width ? 16 - rotation : 0;
    for (size_t i = 0; i < count; ++i) {
      store(out + i * width + k, rotated(static_cast<uint16_t>(low[i] | high[i] << 8), left));
    }
  }
}

// The CRC register after `bits` more zero bits: crc * x^bits modulo the polynomial. The register is
// bit-reflected, so its top bit is the coefficient of x^0.
constexpr uint32_t crc_shifted(uint32_t crc, size_t bits) {
  constexpr uint32_t kCastagnoliPolynomial = 0x82F63B78;
  for (; bits > 0; --bits) crc = crc >> 1 ^ (crc & 1) * kCastagnoliPolynomial;
  return crc;
}

// The tables for slicing-by-8. tables[k][byte] is the register after that byte and k zero bytes.
PREFIXCODE_COLD inline auto crc_tables() {
  std::array<std::array<uint32_t, 256>, 8> tables{};
  for (uint32_t byte = 0; byte < 256; ++byte) {
    for (size_t k = 0; k < 8; ++k) tables[k][byte] = crc_shifted(k ? tables[k - 1][byte] : byte, 8);
  }
  return tables;
}
inline const auto kCrcTables = crc_tables();

inline uint32_t crc(const uint8_t* bytes, size_t size, uint32_t before) {
  uint32_t state = ~before;
  for (; size >= 8; size -= 8, bytes += 8) {
    const uint64_t word = load<uint64_t>(bytes) ^ state;
    state = 0;
    for (size_t k = 0; k < 8; ++k) state ^= kCrcTables[7 - k][word >> 8 * k & 0xFF];
  }
  for (; size > 0; --size) state = state >> 8 ^ kCrcTables[0][(state ^ *bytes++) & 0xFF];
  return ~state;
}

constexpr Kernels kKernels{translate, partition,  select, merge, expand, pack,
                           unpack,    count_ones, split,  join,  crc};

}  // namespace plain
}  // namespace prefixcode

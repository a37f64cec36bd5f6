// The loops that run once for each byte, in plain C++. vector.hpp has quicker ones that give the
// same bytes. Bits fill a byte from its least significant end.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

// A kernel may read and write this far past the end of any array that is not called exact.
constexpr size_t kSlack = 64;

struct Kernels {
  // out[i] = ranks[in[i]]. `in` is exact. Bit h of `rows` says that some byte is 16 h + 0 ... 15.
  void (*translate)(const uint8_t* in, size_t size, const uint8_t* ranks, unsigned rows,
                    uint8_t* out);
  // Sets a bit for each rank of at least `pivot`, and moves those to `right`. The others close up.
  // Returns the number that moved. The slack of `ranks` must be below the pivot.
  size_t (*partition)(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, uint8_t* right);
  // The same bits, for a node with one child that needs no ranks. Only those whose bit is `side`
  // are kept, and they close up. Returns the number of set bits.
  size_t (*select)(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, bool side);
  // The inverse of `partition`, on symbols.
  void (*merge)(const uint8_t* bits, size_t size, const uint8_t* left, const uint8_t* right,
                uint8_t* out);
  // The inverse of `select`: the next of `kept` where the bit is `side`, and elsewhere `symbol`.
  void (*expand)(const uint8_t* bits, size_t size, bool side, const uint8_t* kept, uint8_t symbol,
                 uint8_t* out);
  // ranks[i] - first in `width` bits each, from 1 to 4. The slack of `ranks` must be `first`.
  void (*pack)(const uint8_t* ranks, size_t size, uint8_t first, unsigned width, uint8_t* bits);
  // The inverse, looked up in 16 symbols.
  void (*unpack)(const uint8_t* bits, size_t size, unsigned width, const uint8_t* symbols,
                 uint8_t* out);
  // The set bits in some bytes, which are exact.
  size_t (*count_ones)(const uint8_t* bits, size_t bytes);
  // Numbers of `width` bytes to a plane for each byte and back, all exact. The last two bytes are
  // first rotated left, as one little-endian number.
  void (*split)(const uint8_t* in, size_t count, unsigned width, unsigned rotation,
                uint8_t* const* planes);
  void (*join)(const uint8_t* const* planes, size_t count, unsigned width, unsigned rotation,
               uint8_t* out);
  // CRC-32C of exact bytes, going on from that of the bytes before them.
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

namespace plain {

inline void translate(const uint8_t* in, size_t size, const uint8_t* ranks, unsigned,
                      uint8_t* out) {
  for (size_t i = 0; i < size; ++i) out[i] = ranks[in[i]];
}

constexpr uint64_t kEachByte = 0x0101010101010101;

// Closes up some of the eight bytes of a word, or spreads them out again. A byte moves 1, 2 and 4
// places by the bits of its distance, and in that order no two of them meet.
struct Selection {
  uint64_t chosen;     // all ones in those bytes
  uint64_t moving[3];  // the same for the bytes that take each step, where they stand before it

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
  size_t size() const { return (chosen & kEachByte) * kEachByte >> 56; }
};

// By a bit for each chosen byte.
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

// A bit for each byte of the word that is at least `pivot`. The top bit of a byte decides, or else
// the other seven, whose difference borrows from no neighbour.
inline size_t bits_at_least(uint64_t word, uint8_t pivot) {
  constexpr uint64_t kTops = 0x80 * kEachByte;
  const uint64_t pivots = pivot * kEachByte;
  const uint64_t by_rest = (word | kTops) - (pivots & ~kTops);
  const uint64_t at_least = ((word & ~pivots) | (~(word ^ pivots) & by_rest)) & kTops;
  return at_least * 0x0002040810204081 >> 56;  // the eight top bits, side by side
}

inline size_t partition(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits, uint8_t* right) {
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
  return side ? kept : i - kept;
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

inline void pack(const uint8_t* ranks, size_t size, uint8_t first, unsigned width, uint8_t* bits) {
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

// The register after `bits` more zeros.
constexpr uint32_t crc_shifted(uint32_t crc, size_t bits) {
  for (; bits > 0; --bits) crc = crc >> 1 ^ (crc & 1) * 0x82F63B78u;
  return crc;
}

// Table k has the effect of a byte that k more follow.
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

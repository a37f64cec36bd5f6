// The kernels for AVX2 and NEON, and the choice of kernels at run time.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "../cpu.hpp"
#include "simd.hpp"

namespace prefixcode {
#ifdef PREFIXCODE_VECTOR
namespace simd {

// The shuffle that parts 16 ranks puts those that stay at the front, in order, and those that move
// at the back, in reverse order. It is the union of an entry for each eight bits:
//
//   bits     0 1 0 0 1 0 0 0   1 1 0 0 0 0 0 1
//   outer    0 2 3 5 6 7 .  .  .  .  .  .  .  . 4 1
//   inner    . . . . . . 10 11 12 13 14 15 9  8 . .
//
// The inner entry has 8 zeros on either side, so a load that starts later by the number of ones in
// the first eight bits brings it to its place.
struct PartingTables {
  uint8_t outer[256 * 16], inner[256 * 16 + 8];
};

PREFIXCODE_COLD inline PartingTables parting_tables() {
  PartingTables tables{};
  for (unsigned bits = 0; bits < 256; ++bits) {
    for (unsigned i = 0, ones = 0; i < 8; ++i) {
      const bool moves = bits >> i & 1;
      tables.outer[16 * bits + (moves ? 15 - ones : i - ones)] = static_cast<uint8_t>(i);
      tables.inner[16 * bits + (moves ? 15 - ones : 8 + i - ones)] = static_cast<uint8_t>(8 + i);
      ones += moves;
    }
  }
  return tables;
}
alignas(64) inline const PartingTables kParting = parting_tables();

// The vector whose byte i is byte_at(i), as an array that can be a constant.
template <class ByteAt>
constexpr std::array<uint8_t, kWide> pattern(const ByteAt& byte_at) {
  std::array<uint8_t, kWide> bytes{};
  for (unsigned i = 0; i < kWide; ++i) bytes[i] = static_cast<uint8_t>(byte_at(i));
  return bytes;
}

constexpr uint8_t kNothing = 0x80;  // the index that looks up 0

PREFIXCODE_VECTOR void translate(const uint8_t* in, size_t size, const uint8_t* ranks,
                                 unsigned rows, uint8_t* out) {
  constexpr size_t kAtOnce = 4;
  Wide tables[16], starts[16];
  size_t used = 0, i = 0;
  for (; rows != 0; rows &= rows - 1, ++used) {
    const auto start = static_cast<uint8_t>(16 * lowest_bit(rows));
    tables[used] = get_lanes(ranks + start, 0), starts[used] = Wide{} + start;
  }
  for (; i + kAtOnce * kWide <= size; i += kAtOnce * kWide) {
    Wide found[kAtOnce] = {};
    for (size_t row = 0; row < used; ++row) {
      for (size_t k = 0; k < kAtOnce; ++k) {
        found[k] |= look_up_any(tables[row], get<Wide>(in + i + k * kWide) - starts[row]);
      }
    }
    for (size_t k = 0; k < kAtOnce; ++k) put(out + i + k * kWide, found[k]);
  }
  plain::translate(in + i, size - i, ranks, rows, out + i);
}

// 16 ranks in the order that `PartingTables` describes, by the low 16 of `bits`.
PREFIXCODE_VECTOR Lane parted(const uint8_t* ranks, size_t bits) {
  const size_t first = bits << 4 & 0xFF0, second = bits >> 4 & 0xFF0;
  const Lane order =
      get<Lane>(kParting.outer + first) | get<Lane>(kParting.inner + second + ones_in(first));
  return look_up_lane(get<Lane>(ranks), order);
}

// Each side gets a store of all 16 ranks, of which the next store overwrites those that are not
// its own. `left` never passes `ranks`, so a store spoils only ranks that have been read.
PREFIXCODE_VECTOR size_t partition(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits,
                                   uint8_t* right) {
  constexpr Lane kBackwards{15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
  const Wide pivots = Wide{} + pivot;
  uint8_t *left = ranks, *const right_start = right;
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = ranks + size; ranks < end; ranks += kWide, bits += kWide / 8) {
    const WideBits moves = bits_of(Wide(get<Wide>(ranks) >= pivots));
    store(bits, moves);
    PREFIXCODE_UNROLL(2)
    for (size_t i = 0; i < kWide; i += 16) {
      const Lane both = parted(ranks + i, moves >> i);
      put(left + i, both);
      put(right, look_up_lane(both, kBackwards));
      const size_t ones = ones_in(moves >> i & 0xFFFF);
      left -= ones, right += ones;
    }
    left += kWide;
  }
  return right - right_start;
}

PREFIXCODE_VECTOR size_t select(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits,
                                bool side) {
  const Wide pivots = Wide{} + pivot;
  const WideBits flip = side ? ~WideBits{0} : 0;
  uint8_t *kept = ranks, *const start = ranks;
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = ranks + size; ranks < end; ranks += kWide, bits += kWide / 8) {
    const WideBits ones = bits_of(Wide(get<Wide>(ranks) >= pivots)), drops = ones ^ flip;
    store(bits, ones);
    PREFIXCODE_UNROLL(2)
    for (size_t i = 0; i < kWide; i += 16) {
      put(kept + i, parted(ranks + i, drops >> i));
      kept -= ones_in(drops >> i & 0xFFFF);
    }
    kept += kWide;
  }
  return side ? kept - start : ranks - kept;
}

// All ones in byte i if bit i is `side`.
PREFIXCODE_VECTOR Wide flags_of(const uint8_t* bits, bool side) {
  static constexpr auto kByte = pattern([](unsigned i) { return i / 8; });
  const Wide bit = Wide(Wide64{} + 0x8040201008040201);
  const Wide bytes = look_up(Wide(Wide32{} + load<uint32_t>(bits)), get<Wide>(kByte.data()));
  return Wide((bytes & bit) == (side ? bit : Wide{}));
}

// The running sums within each lane. Flags count as -1, so the bits 0 1 1 0 1 give 0 -1 -2 -2 -3.
PREFIXCODE_VECTOR Wide running_sums(Wide flags) {
  static constexpr auto kCarry = pattern([](unsigned i) { return i % 16 < 8 ? kNothing : 7; });
  Wide sums = flags + Wide(Wide64(flags) << 8);
  sums += Wide(Wide64(sums) << 16);
  sums += Wide(Wide64(sums) << 32);
  return sums + look_up(sums, get<Wide>(kCarry.data()));
}

// A lane takes at most 16 bytes from each side. If n of its bits up to and including bit i are set,
// byte i is right[n - 1] or left[i - n]. The running sum is -n, and its complement n - 1.
PREFIXCODE_VECTOR void merge(const uint8_t* bits, size_t size, const uint8_t* left,
                             const uint8_t* right, uint8_t* out) {
  static constexpr auto kPlaces = pattern([](unsigned i) { return i % 16; });
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = out + size; out < end; out += kWide, bits += kWide / 8) {
    const size_t first = ones_in(load<uint16_t>(bits)), ones = ones_in(load<WideBits>(bits));
    const Wide flags = flags_of(bits, true), sums = running_sums(flags);
    put(out, blend(flags, look_up(get_lanes(right, first), ~sums),
                   look_up(get_lanes(left, 16 - first), get<Wide>(kPlaces.data()) + sums)));
    right += ones, left += kWide - ones;
  }
}

template <bool kSide>
PREFIXCODE_VECTOR void expand_as(const uint8_t* bits, size_t size, const uint8_t* kept,
                                 uint8_t symbol, uint8_t* out) {
  const Wide symbols = Wide{} + symbol;
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = out + size; out < end; out += kWide, bits += kWide / 8) {
    const WideBits takes = kSide ? load<WideBits>(bits) : ~load<WideBits>(bits);
    const Wide flags = flags_of(bits, kSide), next = get_lanes(kept, ones_in(takes & 0xFFFF));
    put(out, blend(flags, look_up(next, ~running_sums(flags)), symbols));
    kept += ones_in(takes);
  }
}

inline void expand(const uint8_t* bits, size_t size, bool side, const uint8_t* kept, uint8_t symbol,
                   uint8_t* out) {
  (side ? expand_as<true> : expand_as<false>)(bits, size, kept, symbol, out);
}

// Neighbours join into runs of 2, 4 and 8 fields, until a run is whole bytes. A shuffle then closes
// the gaps between the runs.
template <unsigned kWidth>
PREFIXCODE_VECTOR void pack_as(const uint8_t* ranks, size_t size, uint8_t first, uint8_t* bits) {
  static constexpr auto kClosing = pattern([](unsigned i) {
    return kWidth == 3 ? i % 16 / 3 * 8 % 16 + i % 16 % 3 : i * 8 / kWidth % 16;
  });
  PREFIXCODE_UNROLL(2)
  for (size_t i = 0; i < size; i += kWide, bits += kWide / 8 * kWidth) {
    Wide runs = get<Wide>(ranks + i) - first;
    if constexpr (kWidth == 1) {
      store(bits, bits_of(Wide(runs == 1)));
    } else {
      runs = joined_bytes(runs, kWidth);
      if (kWidth < 4) runs = joined_pairs(runs, 2 * kWidth);
      if (kWidth == 3) runs = Wide(Wide64(runs) | Wide64(runs) >> 20);
      put_lanes(bits, 2 * kWidth, look_up(runs, get<Wide>(kClosing.data())));
    }
  }
}

// Each 16 bits of the result come from two fields, which lie within two bytes. A shuffle fetches
// those, and a product shifts the fields to bit 8 and up. Then each goes to its own byte.
template <unsigned kWidth>
PREFIXCODE_VECTOR void unpack_as(const uint8_t* bits, size_t size, const uint8_t* symbols,
                                 uint8_t* out) {
  static constexpr auto kFetch =
      pattern([](unsigned i) { return (i / 2 * kWidth / 4 + i % 2) % 16; });
  static constexpr auto kFactors =
      pattern([](unsigned i) { return 256 >> i / 2 * 2 * kWidth % 8 >> i % 2 * 8; });
  constexpr uint16_t kLow = (1 << kWidth) - 1, kHigh = kLow << 8;
  const Wide table = get_lanes(symbols, 0);
  PREFIXCODE_UNROLL(2)
  for (size_t i = 0; i < size; i += kWide, bits += kWide / 8 * kWidth) {
    const Wide16 pairs = Wide16(look_up(get_lanes(bits, 0), get<Wide>(kFetch.data()))) *
                         get<Wide16>(kFactors.data());
    put(out + i, look_up(table, Wide((pairs >> 8 & kLow) | (pairs >> kWidth & kHigh))));
  }
}

inline void pack(const uint8_t* ranks, size_t size, uint8_t first, unsigned width, uint8_t* bits) {
  std::array{pack_as<1>, pack_as<2>, pack_as<3>, pack_as<4>}[width - 1](ranks, size, first, bits);
}

inline void unpack(const uint8_t* bits, size_t size, unsigned width, const uint8_t* symbols,
                   uint8_t* out) {
  std::array{unpack_as<1>, unpack_as<2>, unpack_as<3>, unpack_as<4>}[width - 1](bits, size, symbols,
                                                                                out);
}

PREFIXCODE_FLATTEN PREFIXCODE_VECTOR size_t count_ones(const uint8_t* bits, size_t bytes) {
  return plain::count_ones(bits, bytes);
}

// With the last 16 bits of each number rotated.
template <unsigned kWidth>
PREFIXCODE_VECTOR Wide rotated_tops(Wide numbers, unsigned left) {
  constexpr uint64_t kTops = kWidth == 2   ? ~uint64_t{0}
                             : kWidth == 4 ? 0xFFFF0000FFFF0000
                                           : 0xFFFF000000000000;
  const Wide16 pairs = Wide16(numbers), tops = Wide16(Wide64{} + kTops);
  return Wide(((pairs << left | pairs >> (15 - left) >> 1) & tops) | (pairs & ~tops));
}

// Unzipping the bytes of kWidth vectors lg kWidth times over leaves a plane in each.
template <unsigned kWidth>
PREFIXCODE_VECTOR void split_as(const uint8_t* in, size_t count, unsigned rotation,
                                uint8_t* const* planes) {
  uint8_t* to[kWidth];
  std::copy_n(planes, kWidth, to);
  const size_t whole = count - count % kWide;
  for (size_t i = 0; i < whole; i += kWide, in += kWidth * kWide) {
    Wide now[kWidth], next[kWidth];
    for (size_t k = 0; k < kWidth; ++k)
      now[k] = rotated_tops<kWidth>(get<Wide>(in + k * kWide), rotation);
    PREFIXCODE_UNROLL(3)
    for (unsigned round = 1; round < kWidth; round *= 2) {
      for (size_t k = 0; k < kWidth / 2; ++k)
        unzip(next[k] = now[2 * k], next[kWidth / 2 + k] = now[2 * k + 1]);
      for (size_t k = 0; k < kWidth; ++k) now[k] = next[k];
    }
    for (size_t k = 0; k < kWidth; ++k) put(to[k] + i, now[k]);
  }
  for (uint8_t*& plane : to) plane += whole;
  plain::split(in, count - whole, kWidth, rotation, to);
}

template <unsigned kWidth>
PREFIXCODE_VECTOR void join_as(const uint8_t* const* planes, size_t count, unsigned rotation,
                               uint8_t* out) {
  const uint8_t* from[kWidth];
  std::copy_n(planes, kWidth, from);
  const size_t whole = count - count % kWide;
  for (size_t i = 0; i < whole; i += kWide, out += kWidth * kWide) {
    Wide now[kWidth], next[kWidth];
    for (size_t k = 0; k < kWidth; ++k) now[k] = get<Wide>(from[k] + i);
    PREFIXCODE_UNROLL(3)
    for (unsigned round = 1; round < kWidth; round *= 2) {
      for (size_t k = 0; k < kWidth / 2; ++k)
        zip(next[2 * k] = now[k], next[2 * k + 1] = now[kWidth / 2 + k]);
      for (size_t k = 0; k < kWidth; ++k) now[k] = next[k];
    }
    for (size_t k = 0; k < kWidth; ++k)
      put(out + k * kWide, rotated_tops<kWidth>(now[k], (16 - rotation) % 16));
  }
  for (const uint8_t*& plane : from) plane += whole;
  plain::join(from, count - whole, kWidth, rotation, out);
}

inline void split(const uint8_t* in, size_t count, unsigned width, unsigned rotation,
                  uint8_t* const* planes) {
  std::array{split_as<2>, split_as<4>, split_as<8>}[width / 4](in, count, rotation, planes);
}

inline void join(const uint8_t* const* planes, size_t count, unsigned width, unsigned rotation,
                 uint8_t* out) {
  std::array{join_as<2>, join_as<4>, join_as<8>}[width / 4](planes, count, rotation, out);
}

constexpr size_t kStripe = 512;

// By each byte of a register, its effect a stripe later.
PREFIXCODE_COLD inline auto past_stripe_tables() {
  std::array<std::array<uint32_t, 256>, 4> tables{};
  for (unsigned bit = 0; bit < 32; ++bit) {
    const uint32_t effect = plain::crc_shifted(1u << bit, 8 * kStripe);
    for (unsigned byte = 0; byte < 256; ++byte)
      tables[bit / 8][byte] ^= (byte >> bit % 8 & 1) * effect;
  }
  return tables;
}

// The instruction takes three cycles, so three stripes run side by side and are then added up.
PREFIXCODE_VECTOR uint32_t crc(const uint8_t* bytes, size_t size, uint32_t before) {
  static const auto kPastStripe = past_stripe_tables();
  uint32_t state = ~before;
  for (; size >= 3 * kStripe; size -= 3 * kStripe, bytes += 3 * kStripe) {
    uint32_t stripes[3] = {state, 0, 0};
    PREFIXCODE_UNROLL(4)
    for (size_t i = 0; i < kStripe; i += 8) {
      for (size_t k = 0; k < 3; ++k)
        stripes[k] = crc_step(stripes[k], load<uint64_t>(bytes + k * kStripe + i));
    }
    state = stripes[0];
    for (size_t k = 1; k < 3; ++k) {
      for (size_t byte = 0; byte < 4; ++byte)
        stripes[k] ^= kPastStripe[byte][state >> 8 * byte & 0xFF];
      state = stripes[k];
    }
  }
  for (; size >= 8; size -= 8, bytes += 8) state = crc_step(state, load<uint64_t>(bytes));
  return plain::crc(bytes, size, ~state);
}

#ifdef PREFIXCODE_CARRYLESS
// The CRC instruction and carry-less multiplication run on different units, so each takes half of
// the bytes. A CRC is linear, which allows two ways to clear bytes without changing it:
//
// - The CRC of a piece, from a register of 0, is added to the four bytes after the piece.
// - 16 bytes are multiplied by x^(8 kRound), and added to those that lie kRound bytes later.
//
// Each half of a round is 64 bytes cleared in the first way and 64 in the second. What is carried
// out of the last round but one is added to the last, which is then hashed as usual.
PREFIXCODE_CARRYLESS uint32_t folded_crc(const uint8_t* bytes, size_t size, uint32_t before) {
  constexpr size_t kRound = 256, kPiece = 64;
  if (size < 4 * kRound) return crc(bytes, size, before);
  // For the two halves of a lane, allowing for the place at which a product comes out.
  constexpr uint64_t kLow = plain::crc_shifted(1u << 31, 8 * kRound + 31);
  constexpr uint64_t kHigh = plain::crc_shifted(1u << 31, 8 * kRound - 33);
  const Wide64 factors{kLow, kHigh, kLow, kHigh};
  Wide carried[2][2] = {};
  uint32_t state = ~before;
  for (; size >= 2 * kRound; size -= kRound) {
    // This is often the first pass over the bytes, and then waits for memory.
    if (constexpr size_t kAhead = 2048; size >= kAhead + kRound) {
      for (size_t i = 0; i < kRound; i += 64) PREFIXCODE_PREFETCH(bytes + kAhead + i);
    }
    PREFIXCODE_UNROLL(2)
    for (Wide(&pair)[2] : carried) {
      for (size_t i = 0; i < kPiece; i += 8) state = crc_step(state, load<uint64_t>(bytes + i));
      const Wide piece = Wide(Wide32{std::exchange(state, 0)});
      pair[0] = carryless_products(pair[0] ^ (get<Wide>(bytes + kPiece) ^ piece), factors);
      pair[1] = carryless_products(pair[1] ^ get<Wide>(bytes + kPiece + kWide), factors);
      bytes += 2 * kPiece;
    }
  }
  uint8_t last[kRound];
  std::memcpy(last, bytes, kRound);
  for (size_t k = 0; k < 4; ++k) {
    uint8_t* const place = last + k / 2 * 2 * kPiece + kPiece + k % 2 * kWide;
    put(place, get<Wide>(place) ^ carried[k / 2][k % 2]);
  }
  return crc(bytes + kRound, size - kRound, crc(last, kRound, ~uint32_t{0}));
}
#endif

inline Kernels best_kernels() {
  if (!has_vectors()) return plain::kKernels;
  Kernels best{translate, partition,  select, merge, expand,    pack,
               unpack,    count_ones, split,  join,  plain::crc};
  if (has_crc()) best.crc = crc;
#ifdef PREFIXCODE_CARRYLESS
  if (has_carryless()) best.crc = folded_crc;
#endif
  return best;
}

}  // namespace simd
#endif

PREFIXCODE_NO_INLINE inline const Kernels& kernels() {
#ifdef PREFIXCODE_VECTOR
  static const Kernels best = simd::best_kernels();
  if (!force_portable) return best;
#endif
  return plain::kKernels;
}

}  // namespace prefixcode

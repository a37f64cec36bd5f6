// The kernels for AVX2 and NEON, and the choice of kernels at run time. kernels.hpp has the
// contract of each one, with an example, and defines *slack*, *padding* and *exact*.
//
// Bounds: a loop here either stops at the last whole vector and passes the rest to the portable
// kernel, or rounds `size` up to whole vectors. In the second case no access ends more than kWide +
// 16 bytes past its array, which is within the slack.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "../cpu.hpp"
#include "simd.hpp"

namespace prefixcode {
#ifdef PREFIXCODE_VECTOR
namespace simd {

static_assert(kWide + 16 <= kSlack);

// The shuffles that partition 16 ranks by their bits. Ranks with a 0 bit go to the front, in order,
// and those with a 1 bit to the back, in reverse order. A table of all 65,536 shuffles would take
// 1 MB, so a shuffle is the OR of one entry for the first eight bits and one for the second:
//
//   bits     0  1  0  0  1  0  0  0    1  1  0  0  0  0  0  1
//   outer    0  2  3  5  6  7  .  .    .  .  .  .  .  .  4  1
//   inner    .  .  .  .  .  . 10 11   12 13 14 15  9  8  .  .
//
// The outer entry fills both ends. The inner one fills the 8 bytes between them, whose place
// depends on the first eight bits. It is stored with 8 zeros on either side, so a load that starts
// later by the number of ones in those bits slides it into place. That is why `inner` has 8 bytes
// more.
struct PartitionTables {
  uint8_t outer[256 * 16], inner[256 * 16 + 8];
};

PREFIXCODE_COLD inline PartitionTables partition_tables() {
  PartitionTables tables{};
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
alignas(64) inline const PartitionTables kPartition = partition_tables();

// A constant vector whose byte i is byte_at(i). It is an array, since that can be constexpr.
template <class ByteAt>
constexpr std::array<uint8_t, kWide> pattern(const ByteAt& byte_at) {
  std::array<uint8_t, kWide> bytes{};
  for (unsigned i = 0; i < kWide; ++i) bytes[i] = static_cast<uint8_t>(byte_at(i));
  return bytes;
}

constexpr uint8_t kNothing = 0x80;  // a shuffle index that gives 0

// A shuffle looks up only 16 entries, so the table is taken one row of 16 at a time. Subtracting
// the row's start leaves an index below 16 for the bytes of that row, and all other bytes look up
// 0. The OR over the rows is the result. Unused rows are skipped: ASCII text needs at most 8.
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

// Shuffles 16 ranks by the low 16 of `bits`, in the order that `PartitionTables` describes.
PREFIXCODE_VECTOR Lane partitioned(const uint8_t* ranks, size_t bits) {
  // 16 times each byte of bits: the offsets of the two entries.
  const size_t first = bits << 4 & 0xFF0, second = bits >> 4 & 0xFF0;
  const Lane order =
      get<Lane>(kPartition.outer + first) | get<Lane>(kPartition.inner + second + ones_in(first));
  return look_up_lane(get<Lane>(ranks), order);
}

// For each 16 ranks, one shuffle puts the left side at the front, and reversing it puts the right
// side at the front. All 16 bytes are stored to both sides, but each pointer advances only past its
// own, so the next store overwrites the rest.
//
//   ranks         a B c D E f      capitals are >= pivot
//   partitioned   a c f E D B      stored at `left`, which advances by 3
//   reversed      B D E f c a      stored at `right`, which advances by 3
//
// `left` never passes `ranks`, so a store overwrites only ranks that have been read. The padding is
// below the pivot, so it sets no bits and is not counted.
PREFIXCODE_VECTOR size_t partition(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits,
                                   uint8_t* right) {
  assert(is_padded(ranks, size, 0, pivot - 1));
  constexpr Lane kBackwards{15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
  const Wide pivots = Wide{} + pivot;
  uint8_t *left = ranks, *const right_start = right;
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = ranks + size; ranks < end; ranks += kWide, bits += kWide / 8) {
    const WideBits moves = bits_of(Wide(get<Wide>(ranks) >= pivots));
    store(bits, moves);
    PREFIXCODE_UNROLL(2)
    for (size_t i = 0; i < kWide; i += 16) {
      const Lane both = partitioned(ranks + i, moves >> i);
      put(left + i, both);
      put(right, look_up_lane(both, kBackwards));
      const size_t ones = ones_in(moves >> i & 0xFFFF);
      left -= ones, right += ones;
    }
    left += kWide;
  }
  return right - right_start;
}

// `partition` with one store. To keep the right side, the bits are inverted before the shuffle.
PREFIXCODE_VECTOR size_t select(uint8_t* ranks, size_t size, uint8_t pivot, uint8_t* bits,
                                bool side) {
  assert(is_padded(ranks, size, 0, pivot - 1));
  const Wide pivots = Wide{} + pivot;
  const WideBits flip = side ? ~WideBits{0} : 0;
  uint8_t *kept = ranks, *const start = ranks;
  PREFIXCODE_UNROLL(2)
  for (uint8_t* const end = ranks + size; ranks < end; ranks += kWide, bits += kWide / 8) {
    const WideBits ones = bits_of(Wide(get<Wide>(ranks) >= pivots)), drops = ones ^ flip;
    store(bits, ones);
    PREFIXCODE_UNROLL(2)
    for (size_t i = 0; i < kWide; i += 16) {
      put(kept + i, partitioned(ranks + i, drops >> i));
      kept -= ones_in(drops >> i & 0xFFFF);
    }
    kept += kWide;
  }
  return side ? kept - start : ranks - kept;
}

// Expands bits to bytes: byte i is 0xFF if bit i equals `side`, and else 0. Each byte of the bitmap
// is copied to eight bytes, and each copy tests another bit.
PREFIXCODE_VECTOR Wide flags_of(const uint8_t* bits, bool side) {
  static constexpr auto kByte = pattern([](unsigned i) { return i / 8; });
  const Wide bit = Wide(Wide64{} + 0x8040201008040201);
  const Wide bytes = look_up(Wide(Wide32{} + load<uint32_t>(bits)), get<Wide>(kByte.data()));
  return Wide((bytes & bit) == (side ? bit : Wide{}));
}

// Inclusive prefix sums within each lane. A flag is -1, so the bits 0 1 1 0 1 give 0 -1 -2 -2 -3.
// Three shifts sum each 8 bytes, and a shuffle adds the total of a lane's first half to its second.
PREFIXCODE_VECTOR Wide running_sums(Wide flags) {
  static constexpr auto kCarry = pattern([](unsigned i) { return i % 16 < 8 ? kNothing : 7; });
  Wide sums = flags + Wide(Wide64(flags) << 8);
  sums += Wide(Wide64(sums) << 16);
  sums += Wide(Wide64(sums) << 32);
  return sums + look_up(sums, get<Wide>(kCarry.data()));
}

// Each lane of output takes at most 16 bytes from each side, so it is two shuffles and a blend. If
// n of the lane's bits 0 ... i are set, byte i is right[n - 1] for a 1 bit, and left[i - n] for a 0
// bit. The prefix sum is -n, and its complement is n - 1.
//
//   i               0   1   2   3   4
//   bits            0   1   1   0   1
//   sums            0  -1  -2  -2  -3
//   into `right`    .   0   1   .   2      ~sums
//   into `left`     0   .   .   1   .      i + sums
//
// Any bits are safe, if `left` has a byte for each 0 and `right` one for each 1. Every iteration
// starts within both arrays, and its second lane loads from at most 16 bytes further on.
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

// `merge` with a constant in place of one side.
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

// Neighbouring fields are joined into runs of 2, 4 or 8, until a run is a whole number of bytes. A
// shuffle then closes the gaps between the runs, which leaves 2 kWidth bytes in each lane.
//
//   width   fields in a run   bytes used / bytes apart
//     4            2                  1 / 2
//     2            4                  1 / 4
//     3            8                  3 / 8
//
// A width of 1 is a movemask. The second lane's store overwrites the unused end of the first's.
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

// Each 16-bit element of the result comes from two neighbouring fields, which lie within two bytes
// of the input. A shuffle fetches those bytes. AVX2 has no variable 16-bit shift, so a
// multiplication shifts the first field to bit 8. Two fixed shifts then put each field in its own
// byte, and a last shuffle looks up the symbols.
//
// For a width of 3, element 1 has fields 2 and 3, which are bits 6 to 11. It fetches bytes 0 and 1,
// and multiplies by 4. One load of 16 bytes serves both lanes, since 32 fields take at most that.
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
  assert(is_padded(ranks, size, first, first));
  std::array{pack_as<1>, pack_as<2>, pack_as<3>, pack_as<4>}[width - 1](ranks, size, first, bits);
}

inline void unpack(const uint8_t* bits, size_t size, unsigned width, const uint8_t* symbols,
                   uint8_t* out) {
  std::array{unpack_as<1>, unpack_as<2>, unpack_as<3>, unpack_as<4>}[width - 1](bits, size, symbols,
                                                                                out);
}

// The portable loop, compiled with the POPCNT instruction.
PREFIXCODE_FLATTEN PREFIXCODE_VECTOR size_t count_ones(const uint8_t* bits, size_t bytes) {
  return plain::count_ones(bits, bytes);
}

// Rotates the top 16 bits of each number of kWidth bytes to the left.
template <unsigned kWidth>
PREFIXCODE_VECTOR Wide rotated_tops(Wide numbers, unsigned left) {
  constexpr uint64_t kTops = kWidth == 2   ? ~uint64_t{0}
                             : kWidth == 4 ? 0xFFFF0000FFFF0000
                                           : 0xFFFF000000000000;
  const Wide16 pairs = Wide16(numbers), tops = Wide16(Wide64{} + kTops);
  return Wide(((pairs << left | pairs >> (15 - left) >> 1) & tops) | (pairs & ~tops));
}

// Transposes kWide numbers at a time. Each round separates even bytes from odd ones, so after
// log2(kWidth) rounds each of the kWidth vectors is one plane. For numbers a, b, c, d of 4 bytes:
//
//   loaded    a0 a1 a2 a3   b0 b1 b2 b3   c0 c1 c2 c3   d0 d1 d2 d3
//   round 1   a0 a2 b0 b2   c0 c2 d0 d2   a1 a3 b1 b3   c1 c3 d1 d3
//   round 2   a0 b0 c0 d0   a1 b1 c1 d1   a2 b2 c2 d2   a3 b3 c3 d3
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

// `split_as` in reverse.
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

constexpr size_t kStripe = 512;  // bytes

// Tables that advance a CRC register past kStripe zero bytes. The map is linear, so its result is
// the XOR of one entry for each of the register's four bytes.
PREFIXCODE_COLD inline auto past_stripe_tables() {
  std::array<std::array<uint32_t, 256>, 4> tables{};
  for (unsigned bit = 0; bit < 32; ++bit) {
    const uint32_t effect = plain::crc_shifted(1u << bit, 8 * kStripe);
    for (unsigned byte = 0; byte < 256; ++byte)
      tables[bit / 8][byte] ^= (byte >> bit % 8 & 1) * effect;
  }
  return tables;
}

// The CRC instruction has a latency of three cycles but can start every cycle, so three consecutive
// stripes are hashed at once, the last two from a register of 0. They are then combined by
// linearity: crc(A B) = advance(crc(A)) ^ crc(B).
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
// The CRC instruction and carry-less multiplication run on different execution units, so each takes
// half of the bytes. A CRC is linear, which gives two ways to replace input by zeros without
// changing it:
//
// - Hash a piece, and XOR the register into the four bytes after the piece.
// - Folding: multiply 16 bytes by x^(8 kRound), and XOR the product into the bytes kRound later.
//
//   one round:   | 64 hashed | 64 folded | 64 hashed | 64 folded |
//
// Invariant: all input before `bytes` has been replaced by zeros, and `carried` is what must be
// XORed into the folded pieces of the next round. The loop leaves at least one whole round, which
// gets `carried` and is then hashed as usual.
PREFIXCODE_CARRYLESS uint32_t folded_crc(const uint8_t* bytes, size_t size, uint32_t before) {
  constexpr size_t kRound = 256, kPiece = 64;
  if (size < 4 * kRound) return crc(bytes, size, before);
  // The factors for the two halves of a lane, which are 64 bits apart. The product of reflected
  // 64-bit and 32-bit polynomials comes out multiplied by x^33, so both exponents are 33 lower.
  constexpr uint32_t kOne = 1u << 31;  // the polynomial 1, bit-reflected
  constexpr uint64_t kLow = plain::crc_shifted(kOne, 8 * kRound + 64 - 33);
  constexpr uint64_t kHigh = plain::crc_shifted(kOne, 8 * kRound - 33);
  const Wide64 factors{kLow, kHigh, kLow, kHigh};
  Wide carried[2][2] = {};
  uint32_t state = ~before;
  for (; size >= 2 * kRound; size -= kRound) {
    // This is often the first pass over the data, which is then not yet in the cache.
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

// The fastest kernels that this CPU can run.
PREFIXCODE_NO_INLINE inline const Kernels& kernels() {
#ifdef PREFIXCODE_VECTOR
  static const Kernels best = simd::best_kernels();
  if (!force_portable) return best;
#endif
  return plain::kKernels;
}

}  // namespace prefixcode

// Decoding bits to symbols, most significant bit first. Look-up tables decode the short codewords.
// The trie decodes the long ones, and the last few of a stream. No loop trusts its input: whatever
// the bits are, every access stays within its array.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "../cpu.hpp"
#include "trie.hpp"

namespace prefixcode {

enum class Fault { kNone, kCutOff, kNoSuchCodeword };

// The digits position ... end - 1 of the input, and the room to decode them into.
template <class Value>
struct Stream {
  size_t position, end;
  Value *out, *out_end;
  Fault fault = Fault::kNone;

  bool running() const { return fault == Fault::kNone && position < end && out < out_end; }

  // How many bytes the position can advance with an 8-byte load still inside the stream. If this is
  // not 0, a load at the current position is safe.
  size_t spare_bytes() const { return std::max(end / 8, position / 8 + 8) - position / 8 - 8; }

  // Decodes one codeword with the trie, checking every digit. Its first `known` digits are known to
  // lead to `node`. After a fault, the position is still that of the codeword's start.
  template <class DigitAt>
  void walk(const Trie& trie, const Value* values, const DigitAt& digit_at, Trie::Branch node = 0,
            size_t known = 0) {
    for (size_t next = position + known; next < end;) {
      const unsigned digit = digit_at(next++);
      node = digit < trie.radix() ? trie.follow(node, digit) : Trie::kNothing;
      if (node == Trie::kNothing) {
        fault = Fault::kNoSuchCodeword;
        return;
      }
      if (node < 0) {
        *out++ = values[~node];
        position = next;
        return;
      }
    }
    fault = Fault::kCutOff;
  }
};

// An 8-byte load, shifted by up to 7 bits, has at least this many bits of input.
constexpr unsigned kWindowBits = 57;

// The bits from `position` on, left-aligned. The caller makes sure that 8 bytes can be read.
inline uint64_t window_at(const uint8_t* bytes, size_t position) {
  return load_big_endian(bytes + position / 8) << position % 8;
}

struct BitAt {
  const uint8_t* bytes;
  unsigned operator()(size_t position) const { return bytes[position / 8] >> (~position & 7) & 1; }
};

// Calls found(branch, codeword, length) for each codeword of up to `bits` bits, and for each inner
// node at that depth. The recursion is `bits` deep.
template <class Found>
PREFIXCODE_NO_INLINE void visit_top(const Trie& trie, unsigned bits, const Found& found,
                                    Trie::Branch node = 0, size_t codeword = 0,
                                    unsigned length = 0) {
  for (unsigned digit = 0; digit < 2; ++digit) {
    const Trie::Branch next = trie.follow(node, digit);
    if (next == Trie::kNothing) continue;
    if (next < 0 || length + 1 == bits) {
      found(next, 2 * codeword + digit, length + 1);
    } else {
      visit_top(trie, bits, found, next, 2 * codeword + digit, length + 1);
    }
  }
}

// The tables of a SymbolDecoder, which do not depend on the type of its values. They are indexed by
// the next `bits` bits, and a short codeword fills every entry that starts with it. For the code 0,
// 10, 110, 111, and if `bits` were 2:
//
//   index      00   01   10   11
//   lengths     1    1    2    0
//   branches   ~0   ~0   ~1   the trie's node for 11
struct LookUpTables {
  static constexpr unsigned kCoarseBits = 11, kMaxBits = 20;
  unsigned bits = kCoarseBits;
  // A length of 0 means that the trie takes over, from the branch.
  std::vector<uint8_t> lengths;
  std::vector<Trie::Branch> branches;
  // The next look-up depends only on the length, so that is the critical path. In a canonical code
  // the first few bits nearly always determine it, and this small table stays in the L1 cache. It
  // has 0 where they do not.
  std::array<uint8_t, size_t{1} << kCoarseBits> coarse_lengths;

  PREFIXCODE_NO_INLINE explicit LookUpTables(const Trie& trie) {
    // With eight entries per symbol, the codewords that are too long for the table have a Kraft sum
    // below 1/8, so they are rare in typical data.
    while (bits < kMaxBits && (size_t{1} << bits) < 8 * trie.symbols()) ++bits;
    if (trie.radix() != 2) return;
    lengths.assign(size_t{1} << bits, 0);
    branches.assign(size_t{1} << bits, Trie::kNothing);
    visit_top(trie, bits, [&](Trie::Branch branch, size_t codeword, unsigned length) {
      const size_t first = codeword << (bits - length), count = size_t{1} << (bits - length);
      std::fill_n(&lengths[first], count, branch < 0 ? length : 0);
      std::fill_n(&branches[first], count, branch);
    });
    const size_t span = size_t{1} << (bits - kCoarseBits);
    for (size_t i = 0; i < coarse_lengths.size(); ++i) {
      const uint8_t* const first = &lengths[i * span];
      coarse_lengths[i] = std::equal(first + 1, first + span, first) ? *first : 0;
    }
  }
};

// The decoder for any code: one codeword per look-up.
template <class Value>
class SymbolDecoder {
 public:
  SymbolDecoder(const Trie& trie, const Value* values)
      : trie_(trie), values_(values, values + trie.symbols()), tables_(trie) {}

  unsigned radix() const { return trie_.radix(); }

  // Input in a radix above 2 has one digit per byte.
  PREFIXCODE_NO_INLINE void decode(const uint8_t* bytes, Stream<Value>* streams,
                                   size_t count) const {
    for (Stream<Value>* stream = streams; stream < streams + count; ++stream) {
      if (trie_.radix() == 2) {
        on_best_cpu([&] { decode_bits(bytes, *stream); });
      } else {
        const auto digit_at = [=](size_t position) { return bytes[position]; };
        while (stream->running()) stream->walk(trie_, values_.data(), digit_at);
      }
    }
  }

  // For binary input that has 8 readable bytes after it, so that the tables can be used up to its
  // last bit. In a short message, the last few codewords are much of the work.
  void decode_padded(const uint8_t* bytes, Stream<Value>& result) const {
    Stream<Value> stream = result;
    while (stream.running()) {
      const size_t index = window_at(bytes, stream.position) >> (64 - tables_.bits);
      // One unsigned comparison rejects both a length of 0 and a codeword that is cut off.
      if (const size_t length = tables_.lengths[index]; length - 1 < stream.end - stream.position) {
        *stream.out++ = values_[~tables_.branches[index]];
        stream.position += length;
      } else {
        stream.walk(trie_, values_.data(), BitAt{bytes});
      }
    }
    result = stream;
  }

 private:
  // One load serves as many look-ups as its bits allow. `spare_bytes` guarantees that the whole
  // window is inside the stream, so only the output needs a check per codeword.
  void decode_bits(const uint8_t* bytes, Stream<Value>& result) const {
    Stream<Value> stream = result;  // a local copy stays in registers
    const Value* const values = values_.data();
    const uint8_t* const lengths = tables_.lengths.data();
    const Trie::Branch* const branches = tables_.branches.data();
    const unsigned bits = tables_.bits, look_ups = kWindowBits / tables_.bits;
    while (stream.running() && stream.spare_bytes() > 0) {
      uint64_t window = window_at(bytes, stream.position);
      for (unsigned look_up = 0; look_up < look_ups && stream.out < stream.out_end; ++look_up) {
        const size_t index = window >> (64 - bits);
        unsigned length = tables_.coarse_lengths[window >> (64 - LookUpTables::kCoarseBits)];
        if (PREFIXCODE_RARELY(length == 0)) length = lengths[index];
        const Trie::Branch branch = branches[index];
        if (length == 0) {
          stream.walk(trie_, values, BitAt{bytes}, branch, branch == Trie::kNothing ? 0 : bits);
          break;
        }
        *stream.out++ = values[~branch];
        stream.position += length;
        window <<= length;
      }
    }
    while (stream.running()) stream.walk(trie_, values, BitAt{bytes});
    result = stream;
  }

  const Trie& trie_;
  std::vector<Value> values_;
  const LookUpTables tables_;
};

// The decoder for binary codes of distinct bytes: up to four codewords per look-up, and five
// streams interleaved, so that their look-ups overlap in the CPU.
//
// An entry has all the whole codewords that its kBits bits start with. For a = 0, b = 10, c = 11,
// and if kBits were 3:
//
//   index       000   001   010   011   100   101   110   111
//   symbols     aaa   aa    ab    ac    ba    b     ca    c
//   bits used    3     2     3     3     3     2     3     2
//
// An entry is empty if its bits start a longer codeword, or none.
class ByteDecoder {
 public:
  PREFIXCODE_NO_INLINE ByteDecoder(const Trie& trie, const uint8_t* values)
      : trie_(trie), values_(values, values + trie.symbols()) {
    struct Short {
      size_t codeword;
      unsigned length;
      uint8_t value;
    };
    std::vector<Short> shorts;
    std::array<uint8_t, 256> length_of{};
    visit_top(trie, kBits, [&](Trie::Branch branch, size_t codeword, unsigned length) {
      if (branch > 0) return;
      shorts.push_back({codeword, length, values[~branch]});
      length_of[values[~branch]] = static_cast<uint8_t>(length);
    });
    // Dynamic programming over the width of the index, with one table per width, stored widest
    // first. An entry is its first codeword followed by the entry for the remaining bits, from a
    // narrower table. If that one is full, its last symbol is dropped.
    const auto table_of = [](unsigned width) {
      return (size_t{2} << kBits) - (size_t{2} << width);
    };
    for (unsigned width = 1; width <= kBits; ++width) {
      for (const auto [codeword, length, value] : shorts) {
        if (length > width) continue;
        const size_t rests = size_t{1} << (width - length);
        for (size_t i = 0; i < rests; ++i) {
          const size_t entry = table_of(width) + codeword * rests + i,
                       rest = table_of(width - length) + i;
          const bool is_full = counts_[rest] == kMaxSymbols;
          symbols_[entry] = symbols_[rest] << 8 | value;
          counts_[entry] = counts_[rest] + !is_full;
          bits_used_[entry] = bits_used_[rest] + length - is_full * length_of[symbols_[rest] >> 24];
        }
      }
    }
  }

  unsigned radix() const { return 2; }

  PREFIXCODE_NO_INLINE void decode(const uint8_t* bytes, Stream<uint8_t>* streams,
                                   size_t count) const {
    on_best_cpu([&] {
      for (size_t i = 0; i + kInterleaved <= count; i += kInterleaved)
        decode_bulk<kInterleaved>(bytes, streams + i);
      for (Stream<uint8_t>* stream = streams; stream < streams + count; ++stream) {
        decode_bulk<1>(bytes, stream);
        while (stream->running()) stream->walk(trie_, values_.data(), BitAt{bytes});
      }
    });
  }

 private:
  static constexpr unsigned kBits = 12;       // 24 KiB of entries, which fit a small L1 cache
  static constexpr unsigned kMaxSymbols = 4;  // per entry
  static constexpr unsigned kLookUps = 4;     // per round, which starts with one load
  static constexpr size_t kInterleaved = 5;
  static_assert(kLookUps * kBits <= kWindowBits - 1, "a load must last a round, beside the marker");
  // The most that a round advances in the input and in the output, in bytes.
  static constexpr size_t kRoundInput = 7, kRoundOutput = kLookUps * kMaxSymbols;
  static_assert(7 + kLookUps * kBits <= 8 * kRoundInput);

  // Runs until one of the streams nears its end or has a fault.
  //
  // The inner loop has no bounds checks. The outer loop first works out how many rounds every
  // stream can take at the maximum rate, in both its input and its output. Each look-up stores 4
  // bytes, however many symbols it has, and that is within kRoundOutput too.
  template <size_t kStreams>
  void decode_bulk(const uint8_t* bytes, Stream<uint8_t>* streams) const {
    // With a constant count, a shift overwrites its operand and needs a copy first. With the count
    // in a register, BMI2 does it in one instruction.
    const unsigned shift = opaque(64 - kBits);
    while (true) {
      size_t rounds = SIZE_MAX, position[kStreams];
      uint8_t* out[kStreams];
      for (size_t k = 0; k < kStreams; ++k) {
        if (streams[k].fault != Fault::kNone) return;
        position[k] = streams[k].position;
        out[k] = streams[k].out;
        const auto room = static_cast<size_t>(streams[k].out_end - out[k]);
        rounds = std::min({rounds, streams[k].spare_bytes() / kRoundInput, room / kRoundOutput});
      }
      if (rounds == 0) return;

      // An empty entry consumes nothing, so its stream stalls there until the end of the round. It
      // is then enough to check the last look-up: `moving` is 0 if any stream has stalled.
      size_t moving;
      do {
        moving = 1;
        uint64_t window[kStreams];
        PREFIXCODE_UNROLL(5)
        for (size_t k = 0; k < kStreams; ++k) {
          // A marker bit. After the round, its position is the number of bits consumed.
          window[k] = window_at(bytes, position[k]) | 1;
        }
        PREFIXCODE_UNROLL(5)
        for (unsigned step = 1; step <= kLookUps; ++step) {
          PREFIXCODE_UNROLL(5)
          for (size_t k = 0; k < kStreams; ++k) {
            const size_t entry = window[k] >> shift;
            const uint32_t symbols = symbols_[entry];
            const size_t count = counts_[entry];
            window[k] <<= bits_used_[entry] & 63;
            std::memcpy(out[k], &symbols, sizeof symbols);
            out[k] += count;
            if (step == kLookUps) moving *= count;
          }
        }
        PREFIXCODE_UNROLL(5)
        for (size_t k = 0; k < kStreams; ++k) {
          position[k] += lowest_bit(window[k]);
        }
      } while (moving && --rounds > 0);

      for (size_t k = 0; k < kStreams; ++k) {
        streams[k].position = position[k];
        streams[k].out = out[k];
      }
      if (!moving) step_stalled(bytes, streams, kStreams);
    }
  }

  // Decodes one codeword with the trie in each stream that is at an empty entry.
  void step_stalled(const uint8_t* bytes, Stream<uint8_t>* streams, size_t count) const {
    for (Stream<uint8_t>* stream = streams; stream < streams + count; ++stream) {
      if (stream->running() && stream->spare_bytes() > 0 &&
          counts_[window_at(bytes, stream->position) >> (64 - kBits)] == 0) {
        stream->walk(trie_, values_.data(), BitAt{bytes});
      }
    }
  }

  const Trie& trie_;
  std::vector<uint8_t> values_;
  // The entries, as one array per field: a load is cheaper than the shifts that would unpack them.
  // The first symbol is in the low byte.
  std::array<uint32_t, size_t{2} << kBits> symbols_{};
  std::array<uint8_t, size_t{2} << kBits> counts_{}, bits_used_{};
};

}  // namespace prefixcode

// Bits to symbols. Tables take the short words; the trie takes the long ones and the last few.
// No loop trusts its input: any bits at all stay within the arrays.
#pragma once

#include <algorithm>
#include <array>

#include "cpu.hpp"
#include "trie.hpp"

namespace prefixcode {

enum class Fault { kNone, kCutOff, kNoSuchWord };

// A range of digits to read, and the room to decode it into.
template <class Value>
struct Stream {
  size_t position, end;
  Value *out, *out_end;
  Fault fault = Fault::kNone;

  bool running() const { return fault == Fault::kNone && position < end && out < out_end; }

  // Whole bytes that are left after one load of eight, or 0.
  size_t spare_bytes() const { return std::max(end / 8, position / 8 + 8) - position / 8 - 8; }

  // Decodes one word, whose first `known` digits lead to `node`. A fault leaves the position alone.
  template <class DigitAt>
  void walk(const Trie& trie, const Value* values, const DigitAt& digit_at, Trie::Branch node = 0,
            size_t known = 0) {
    for (size_t next = position + known; next < end;) {
      const unsigned digit = digit_at(next++);
      node = digit < trie.radix() ? trie.follow(node, digit) : Trie::kNothing;
      if (node == Trie::kNothing) {
        fault = Fault::kNoSuchWord;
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

struct BitAt {
  const uint8_t* bytes;
  unsigned operator()(size_t position) const { return bytes[position / 8] >> (~position & 7) & 1; }
};

// Calls found(branch, word, length) for each word of up to `bits` bits, and each node that deep.
template <class Found>
void visit_top(const Trie& trie, unsigned bits, const Found& found, Trie::Branch node = 0,
               size_t word = 0, unsigned length = 0) {
  for (unsigned digit = 0; digit < 2; ++digit) {
    const Trie::Branch next = trie.follow(node, digit);
    if (next == Trie::kNothing) continue;
    if (next < 0 || length + 1 == bits) {
      found(next, 2 * word + digit, length + 1);
    } else {
      visit_top(trie, bits, found, next, 2 * word + digit, length + 1);  // at most 20 deep
    }
  }
}

// For any number of symbols: one word per look-up.
template <class Value>
class WordDecoder {
 public:
  WordDecoder(const Trie& trie, const Value* values)
      : trie_(trie), values_(values, values + trie.symbols()) {
    // Four entries a symbol leave the trie at most a quarter of the likely words, and mostly none.
    while (bits_ < 20 && (size_t{1} << bits_) < 4 * trie.symbols()) ++bits_;
    if (trie.radix() != 2) return;
    table_.assign(size_t{1} << bits_, 0);
    visit_top(trie, bits_, [&](Trie::Branch branch, size_t word, unsigned length) {
      if (branch >= 1 << 26) return;
      const uint32_t entry = branch < 0 ? uint32_t(~branch) << 6 | length : uint32_t(branch) << 6;
      std::fill_n(&table_[word << (bits_ - length)], size_t{1} << (bits_ - length), entry);
    });
  }

  unsigned radix() const { return trie_.radix(); }

  // A radix above 2 has a digit in each byte.
  void decode(const uint8_t* bytes, Stream<Value>* streams, size_t count) const {
    for (Stream<Value>* stream = streams; stream < streams + count; ++stream) {
      if (trie_.radix() == 2) {
        on_best_cpu([&] { decode_bits(bytes, *stream); });
      } else {
        const auto digit_at = [=](size_t position) { return bytes[position]; };
        while (stream->running()) stream->walk(trie_, values_.data(), digit_at);
      }
    }
  }

 private:
  void decode_bits(const uint8_t* bytes, Stream<Value>& result) const {
    Stream<Value> stream = result;  // a local copy stays in registers
    const Value* const values = values_.data();
    const uint32_t* const table = table_.data();
    const unsigned bits = bits_;
    while (stream.running() && stream.spare_bytes() > 0) {
      const uint64_t window = load_big_endian(bytes + stream.position / 8) << stream.position % 8;
      const uint32_t entry = table[window >> (64 - bits)];
      if (entry % 64 == 0) {
        stream.walk(trie_, values, BitAt{bytes}, entry / 64, entry == 0 ? 0 : bits);
      } else {
        *stream.out++ = values[entry / 64];
        stream.position += entry % 64;
      }
    }
    while (stream.running()) stream.walk(trie_, values, BitAt{bytes});
    result = stream;
  }

  const Trie& trie_;
  std::vector<Value> values_;
  unsigned bits_ = 11;
  // A symbol and its length in the low 6 bits; or, with length 0, the node to go on from.
  std::vector<uint32_t> table_;
};

// For binary codes of distinct bytes: up to six words per look-up, and four streams side by side.
class ByteDecoder {
 public:
  ByteDecoder(const Trie& trie, const uint8_t* values)
      : trie_(trie), values_(values, values + trie.symbols()) {
    struct Short {
      size_t word;
      unsigned length;
      uint8_t value;
    };
    std::vector<Short> shorts;
    std::array<uint8_t, 256> length_of{};
    visit_top(trie, kBits, [&](Trie::Branch branch, size_t word, unsigned length) {
      if (branch > 0) return;
      shorts.push_back({word, length, values[~branch]});
      length_of[values[~branch]] = static_cast<uint8_t>(length);
    });
    // The table for windows of w bits starts at 2^w. An entry is the window's first word followed
    // by the entry of the rest of the window, from a narrower table.
    tables_.fill(0);
    for (unsigned width = 1; width <= kBits; ++width) {
      for (const auto [word, length, value] : shorts) {
        if (length > width) continue;
        const size_t rests = size_t{1} << (width - length);
        for (size_t rest = 0; rest < rests; ++rest) {
          const uint64_t tail = tables_[rests + rest];
          uint64_t count = (tail >> 56) + 1, used = (tail & 0xFF) + length;
          if (count > kWords) --count, used -= length_of[tail >> 48 & 0xFF];
          const uint64_t words = (tail & 0xFFFFFFFFFF00) << 8 | uint64_t{value} << 8;
          tables_[(size_t{1} << width) + word * rests + rest] = count << 56 | words | used;
        }
      }
    }
  }

  unsigned radix() const { return 2; }

  void decode(const uint8_t* bytes, Stream<uint8_t>* streams, size_t count) const {
    on_best_cpu([&] {
      for (size_t i = 0; i + 4 <= count; i += 4) decode_bulk<4>(bytes, streams + i);
      for (Stream<uint8_t>* stream = streams; stream < streams + count; ++stream) {
        decode_bulk<1>(bytes, stream);
        while (stream->running()) stream->walk(trie_, values_.data(), BitAt{bytes});
      }
    });
  }

 private:
  static constexpr unsigned kBits = 11;    // 16 KiB of entries, half of a small L1 cache
  static constexpr unsigned kWords = 6;    // what an entry holds beside its two counts
  static constexpr unsigned kLookUps = 5;  // per refill
  static_assert(7 + kLookUps * kBits < 64, "a refill must last a round and keep its marker bit");

  // Runs until one of the streams nears its end or has a fault.
  template <size_t kStreams>
  void decode_bulk(const uint8_t* bytes, Stream<uint8_t>* streams) const {
    const uint64_t* const table = &tables_[size_t{1} << kBits];
    while (true) {
      // A round reads at most 7 bytes on, and stores 8 bytes at most 24 on. Settle the bounds now.
      size_t rounds = SIZE_MAX, position[kStreams];
      uint8_t* out[kStreams];
      for (size_t k = 0; k < kStreams; ++k) {
        if (streams[k].fault != Fault::kNone) return;
        position[k] = streams[k].position;
        out[k] = streams[k].out;
        const auto room = static_cast<size_t>(streams[k].out_end - out[k]);
        rounds = std::min({rounds, streams[k].spare_bytes() / 7, room / 32});
      }
      if (rounds == 0) return;

      // An empty entry, for a long word or none, moves nothing: the stream stalls on it, and one
      // check per round is enough.
      size_t stalled = kStreams;
      do {
        uint64_t window[kStreams];
#pragma GCC unroll 4
        for (size_t k = 0; k < kStreams; ++k) {
          // The lowest set bit marks how far the window has been shifted.
          window[k] = (load_big_endian(bytes + position[k] / 8) | 1) << position[k] % 8;
        }
#pragma GCC unroll 5
        for (unsigned step = 1; step <= kLookUps; ++step) {
#pragma GCC unroll 4
          for (size_t k = 0; k < kStreams; ++k) {
            const uint64_t entry = table[window[k] >> (64 - kBits)];
            store_word(out[k], entry >> 8);
            window[k] <<= entry & 63;
            out[k] += entry >> 56;
            if (step == kLookUps && __builtin_expect(entry == 0, 0)) stalled = k, rounds = 1;
          }
        }
#pragma GCC unroll 4
        for (size_t k = 0; k < kStreams; ++k) {
          position[k] = position[k] / 8 * 8 + __builtin_ctzll(window[k]);
        }
      } while (--rounds > 0);

      for (size_t k = 0; k < kStreams; ++k) {
        streams[k].position = position[k];
        streams[k].out = out[k];
      }
      if (stalled < kStreams) streams[stalled].walk(trie_, values_.data(), BitAt{bytes});
    }
  }

  const Trie& trie_;
  std::vector<uint8_t> values_;
  // From the low byte up: bits used, six values, the number of values.
  std::array<uint64_t, size_t{2} << kBits> tables_;
};

}  // namespace prefixcode

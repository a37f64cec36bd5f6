// Encoding symbols to bits, most significant bit first.
//
// The codewords of several symbols are merged in a register and written with one store. A group
// that is too long, or that has a long or missing codeword, is redone one symbol at a time.
#pragma once

#include <algorithm>
#include <cstring>
#include <mutex>
#include <utility>
#include <vector>

#include "../cpu.hpp"
#include "trie.hpp"

namespace prefixcode {

struct Encoded {
  Buffer<uint8_t> bytes;  // the last one is padded with zeros
  size_t bits;
  size_t keys;  // the number encoded, which stops short at a key that has no codeword
};

class Encoder {
 public:
  // Key k stands for the symbol symbols[k] of a binary trie, or for none if that is negative.
  Encoder(const Trie& trie, const int32_t* symbols, size_t keys)
      : trie_(trie), entries_(std::max<size_t>(keys + 1, 256), kUnknown) {
    double mass = 0, mean = 0;
    for (size_t key = 0; key < keys; ++key) {
      if (symbols[key] < 0 || trie.length(symbols[key]) == 0) continue;
      const auto symbol = static_cast<uint32_t>(symbols[key]);
      const auto length = static_cast<uint32_t>(trie.length(symbol));
      const uint64_t top =
          length <= kShortBits ? uint64_t{trie.packed_codeword(symbol)} << (64 - length) : 0;
      entries_[key] = length <= kShortBits ? top | length : uint64_t{symbol} << 32 | kLong;
      const double share = 1.0 / (uint64_t{1} << std::min(length, kShortBits));
      mass += share;
      mean += share * std::min(length, kShortBits);
    }
    typical_bits_ = mass > 0 ? mean / mass : 1;
  }

  template <class Key>
  PREFIXCODE_NO_INLINE Encoded encode(const Key* keys, size_t size) const {
    // Choose the largest group whose codewords nearly always fit in kFlushBits. For a long input of
    // bytes, a table of all pairs halves the look-ups.
    if constexpr (sizeof(Key) == 1) {
      constexpr size_t kMinForPairs = size_t{1} << 18;  // to repay building their table
      if (size >= kMinForPairs && typical_bits_ <= kMaxMeanFor6) {
        std::call_once(pairs_built_, [this] { build_pairs(); });
        return typical_bits_ <= kMaxMeanFor8 ? encode_in<8, 2>(keys, size)
                                             : encode_in<6, 2>(keys, size);
      }
    }
    if (typical_bits_ <= kMaxMeanFor5) return encode_in<5>(keys, size);
    if (typical_bits_ <= kMaxMeanFor3) return encode_in<3>(keys, size);
    return encode_in<2>(keys, size);
  }

 private:
  // The highest mean codeword length for which groups of 8, 6, 5 and 3 keys are used.
  static constexpr double kMaxMeanFor8 = 5.2, kMaxMeanFor6 = 7.2, kMaxMeanFor5 = 8,
                          kMaxMeanFor3 = 14;
  static constexpr uint32_t kShortBits = 32;  // a longer codeword is read from the trie
  static constexpr uint32_t kFlushBits = 56;  // with up to 7 bits left over, this fills a register
  // A table entry has the codeword left-aligned and its length in the low bits, so one load serves
  // the shift, the merge and the count. The two special lengths push any group past kFlushBits.
  //
  //   high 32 bits   low 32 bits
  //   codeword       its length      a codeword of up to kShortBits
  //   symbol         kLong           a longer one
  //   0              kUnknown        none
  static constexpr uint32_t kLong = 64, kUnknown = 65;
  static_assert(kShortBits <= kFlushBits && kFlushBits < kLong);

  struct Writer {
    uint8_t* next;
    uint64_t pending = 0;  // in the highest bits
    uint32_t pending_bits = 0;

    // Appends the top `length` <= kFlushBits bits of `bits`, whose low byte may hold anything. It
    // always stores 8 bytes, but advances only past the complete ones, so fewer than 8 bits stay
    // pending.
    void put(uint64_t bits, uint32_t length) {
      pending |= (bits & ~uint64_t{0xFF}) >> pending_bits;
      pending_bits += length;
      store_word(next, bytes_reversed(pending));
      next += pending_bits / 8;
      pending <<= pending_bits & 56;
      pending_bits %= 8;
    }
  };

  // Builds the entries for pairs of bytes, indexed by the pair as a little-endian number. A pair
  // with more than kShortBits, or with a special entry, gets kLong.
  void build_pairs() const {
    pairs_.assign(256 * 256, kLong);
    for (size_t second = 0; second < 256; ++second) {
      const uint64_t tail = entries_[second];
      for (size_t first = 0; first < 256 && uint32_t(tail) <= kShortBits; ++first) {
        const uint64_t head = entries_[first];
        const uint32_t length = uint32_t(head) + uint32_t(tail);
        if (length > kShortBits) continue;
        pairs_[second << 8 | first] = (head | tail >> uint32_t(head)) >> 32 << 32 | length;
      }
    }
  }

  // The growing output. After `make_room` it can take a whole batch of short codewords, plus the
  // writer's 8-byte store, so the inner loop needs no bounds check.
  struct Output {
    Buffer<uint8_t> bytes;
    Writer writer;
    size_t batch_bytes;
    Buffer<uint8_t> digits;  // of a long codeword

    PREFIXCODE_NO_INLINE Output(size_t expected_bytes, size_t batch_keys)
        : batch_bytes(batch_keys * kShortBits / 8 + 16) {
      bytes.resize(expected_bytes + batch_bytes);
      writer.next = bytes.data();
    }

    PREFIXCODE_NO_INLINE void make_room(size_t extra) {
      const size_t used = writer.next - bytes.data();
      if (used + extra + batch_bytes <= bytes.size()) return;
      bytes.resize(2 * (used + extra + batch_bytes));
      writer.next = bytes.data() + used;
    }

    PREFIXCODE_NO_INLINE void put_long(const Trie& trie, size_t symbol) {
      digits.resize(trie.length(symbol));
      trie.spell(symbol, digits.data());
      make_room(digits.size() / 8);
      Writer local = writer;  // a local copy, which byte stores cannot alias
      for (const uint64_t digit : digits) local.put(digit << 63, 1);
      writer = local;
    }

    PREFIXCODE_NO_INLINE Encoded finish(size_t keys) {
      store_word(writer.next, bytes_reversed(writer.pending));
      const size_t bits = 8 * (writer.next - bytes.data()) + writer.pending_bits;
      bytes.resize((bits + 7) / 8);
      return {std::move(bytes), bits, keys};
    }
  };

  template <size_t kGroup, size_t kStep = 1, class Key>
  Encoded encode_in(const Key* keys, size_t size) const {
    constexpr size_t kBatch = 512 * kGroup;
    Output out(static_cast<size_t>(size * (typical_bits_ + 1) / 8), kBatch);
    for (size_t i = 0; i < size;) {
      out.make_room(0);
      const size_t end = std::min(size, i + kBatch);
      i = on_best_cpu([&] { return put_groups<kGroup, kStep>(keys, i, end, out); });
      if (i < end) return {std::move(out.bytes), 0, i};
    }
    return out.finish(size);
  }

  // Encodes keys i ... end - 1, with one store per kGroup keys and one look-up per kStep keys.
  // Returns `end`, or the index of a key that has no codeword.
  //
  // A group is merged from its last key to its first: each entry shifts the bits so far right by
  // its own length, and takes their place at the top. For the codewords 0, 10, 111:
  //
  //   111...   ->   10 111...   ->   0 10 111...
  //
  // The lengths in the entries' low bits leave junk in the low byte, which `Writer::put` clears.
  template <size_t kGroup, size_t kStep, class Key>
  size_t put_groups(const Key* keys, size_t i, size_t end, Output& out) const {
    const uint64_t* const entries = entries_.data();
    // The table covers every byte. Wider keys are clamped to its last entry, which is kUnknown.
    const size_t unknown_key = entries_.size() - 1;
    const auto entry_of = [=](Key key) {
      return entries[sizeof(Key) == 1 ? key : std::min<size_t>(key, unknown_key)];
    };
    const uint64_t* const pairs = kStep == 2 ? pairs_.data() : nullptr;
    const auto step_at = [=](size_t at) {
      if constexpr (kStep == 1) return entry_of(keys[at]);
      uint16_t pair;
      std::memcpy(&pair, keys + at, sizeof pair);
      return pairs[pair];
    };

    Writer writer = out.writer;  // a local copy stays in registers
    while (i < end) {
      for (; i + kGroup <= end; i += kGroup) {
        uint64_t bits = step_at(i + kGroup - kStep);
        auto length = static_cast<uint32_t>(bits);
        PREFIXCODE_UNROLL(8)
        for (size_t k = 2 * kStep; k <= kGroup; k += kStep) {
          const uint64_t entry = step_at(i + kGroup - k);
          bits = bits >> (entry & 63) | entry;
          length += static_cast<uint32_t>(entry);
        }
        if (PREFIXCODE_RARELY(length > kFlushBits)) break;
        writer.put(bits, length);
      }
      // A group that did not fit, or the last few keys, go one at a time.
      for (const size_t stop = std::min(end, i + kGroup); i < stop; ++i) {
        const uint64_t entry = entry_of(keys[i]);
        const auto length = static_cast<uint32_t>(entry);
        if (length == kUnknown) return i;
        if (length == kLong) {
          out.writer = writer;
          out.put_long(trie_, entry >> 32);
          writer = out.writer;
        } else {
          writer.put(entry, length);
        }
      }
    }
    out.writer = writer;
    return end;
  }

  const Trie& trie_;
  std::vector<uint64_t> entries_;
  mutable std::vector<uint64_t> pairs_;
  mutable std::once_flag pairs_built_;
  double typical_bits_;  // the mean length, if each symbol had the probability 2^-length
};

}  // namespace prefixcode

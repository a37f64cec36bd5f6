// Symbols to bits, most significant bit first.
#pragma once

#include <algorithm>
#include <cmath>

#include "cpu.hpp"
#include "trie.hpp"

namespace prefixcode {

struct Encoded {
  Buffer<uint8_t> bytes;  // the last one is padded with zeros
  size_t bits;
  size_t keys;  // fewer than were given if the next has no word
};

class Encoder {
 public:
  // Key k stands for the symbol symbols[k] of a binary trie, or for none if that is negative.
  Encoder(const Trie& trie, const int32_t* symbols, size_t keys)
      : trie_(trie), words_(std::max<size_t>(keys + 1, 256), Word{0, kUnknown}) {
    const std::vector<uint32_t> short_words = trie.packed_words();
    double mass = 0, mean = 0;
    for (size_t key = 0; key < keys; ++key) {
      if (symbols[key] < 0 || trie.length(symbols[key]) == 0) continue;
      const auto symbol = static_cast<uint32_t>(symbols[key]);
      const auto length = static_cast<uint32_t>(trie.length(symbol));
      words_[key] = length <= kShortBits ? Word{short_words[symbol], length} : Word{symbol, kLong};
      const double share = 1.0 / (uint64_t{1} << std::min(length, kShortBits));
      mass += share;
      mean += share * std::min(length, kShortBits);
    }
    typical_bits_ = mass > 0 ? mean / mass : 1;
  }

  template <class Key>
  Encoded encode(const Key* keys, size_t size) const {
    return on_best_cpu([&] {
      // As many words per flush as nearly always fit.
      if (sizeof(Key) == 1 && typical_bits_ <= 5.2) return encode_groups<8>(keys, size);
      if (typical_bits_ <= 8) return encode_groups<5>(keys, size);
      if (typical_bits_ <= 14) return encode_groups<3>(keys, size);
      return encode_groups<2>(keys, size);
    });
  }

 private:
  static constexpr uint32_t kShortBits = 32;
  static constexpr uint32_t kFlushBits = 56;  // with up to 7 bits left over, this fills a register
  // False lengths, which push any group past kFlushBits. A long word keeps its symbol in `bits`.
  static constexpr uint32_t kLong = 64, kUnknown = 65;
  static_assert(kShortBits <= kFlushBits && kFlushBits < kLong);

  struct Word {
    uint32_t bits, length;
  };

  struct Writer {
    uint8_t* next;
    uint64_t pending = 0;
    uint32_t pending_bits = 0;

    // Needs 1 <= length <= kFlushBits, and 8 bytes of room.
    void put(uint64_t bits, uint32_t length) {
      pending = pending << length | bits;
      pending_bits += length;
      store_word(next, __builtin_bswap64(pending << (-pending_bits & 63)));
      next += pending_bits / 8;
      pending_bits %= 8;
    }
  };

  template <size_t kGroup, class Key>
  Encoded encode_groups(const Key* keys, size_t size) const {
    constexpr size_t kBatch = 512 * kGroup, kBatchBytes = kBatch * kShortBits / 8 + 16;
    const Word* const words = words_.data();
    const size_t unknown_key = words_.size() - 1;
    const auto word_of = [=](Key key) {
      return words[sizeof(Key) == 1 ? key : std::min<size_t>(key, unknown_key)];
    };
    Buffer<uint8_t> bytes(static_cast<size_t>(size * (typical_bits_ + 1) / 8) + kBatchBytes);
    Writer writer{bytes.data()};
    Buffer<uint8_t> digits;
    const auto make_room = [&](size_t extra) {
      const size_t used = writer.next - bytes.data();
      if (used + extra + kBatchBytes <= bytes.size()) return;
      bytes.resize(2 * (used + extra + kBatchBytes));
      writer.next = bytes.data() + used;
    };

    size_t i = 0;
    while (i < size) {
      make_room(0);
      for (const size_t end = std::min(size, i + kBatch); i + kGroup <= end; i += kGroup) {
        uint64_t bits = 0;
        uint32_t length = 0;
#pragma GCC unroll 8
        for (size_t k = 0; k < kGroup; ++k) {
          const Word word = word_of(keys[i + k]);
          bits = bits << (word.length & 63) | word.bits;
          length += word.length;
        }
        if (__builtin_expect(length > kFlushBits, 0)) break;
        writer.put(bits, length);
      }
      // A group that did not fit, or the last few keys, go one at a time.
      for (const size_t end = std::min(size, i + kGroup); i < end; ++i) {
        const Word word = word_of(keys[i]);
        if (word.length == kUnknown) return {{}, 0, i};
        make_room(word.length == kLong ? trie_.length(word.bits) / 8 : 0);
        if (word.length != kLong) {
          writer.put(word.bits, word.length);
          continue;
        }
        digits.resize(trie_.length(word.bits));
        trie_.spell(word.bits, digits.data());
        for (const uint8_t digit : digits) writer.put(digit, 1);
      }
    }
    const size_t bits = 8 * (writer.next - bytes.data()) + writer.pending_bits;
    bytes.resize((bits + 7) / 8);
    return {std::move(bytes), bits, size};
  }

  const Trie& trie_;
  std::vector<Word> words_;
  double typical_bits_;  // the mean length, were symbols as likely as their lengths suggest
};

}  // namespace prefixcode

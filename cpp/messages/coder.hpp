// Encoding one short message to whole bytes and back, as docs/codebook.md specifies it.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../cpu.hpp"
#include "parser.hpp"

namespace prefixcode {

// A growable buffer that stays on the stack while it has at most kLocal items.
template <class T, size_t kLocal>
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;

  T* data() { return data_; }
  size_t capacity() const { return capacity_; }

  // Makes room for `size` items, and preserves the first `kept`.
  T* reserve(size_t size, size_t kept = 0) {
    if (size > capacity_) {
      Buffer<T> larger(capacity_ = std::max(size, 2 * capacity_));
      std::copy_n(data_, kept, larger.data());
      heap_.swap(larger);
      data_ = heap_.data();
    }
    return data_;
  }

 private:
  T local_[kLocal];
  Buffer<T> heap_;
  T* data_ = local_;
  size_t capacity_ = kLocal;
};

class PhraseCoder {
 public:
  using Steps = Scratch<Parser::Step, 1024>;
  using Bytes = Scratch<uint8_t, 4096>;
  enum class Fault { kNone, kNoSuchCodeword, kLongPadding, kWrongPadding };

  // Codewords have 1 to 32 bits, and are left-aligned. The codeword of an empty phrase is invalid
  // in a message. `padding` is a codeword of at least 8 bits, so padding is never a whole codeword.
  PhraseCoder(const std::vector<std::string>& phrases, const std::vector<uint32_t>& codewords,
              const std::vector<uint32_t>& lengths, uint32_t padding)
      : padding_(padding), table_(size_t{1} << kTableBits) {
    for (size_t symbol = 0; symbol < phrases.size(); ++symbol) {
      const Entry entry{static_cast<uint32_t>(text_.size()),
                        static_cast<uint8_t>(phrases[symbol].size()),
                        static_cast<uint8_t>(lengths[symbol])};
      text_ += phrases[symbol];
      sizes_.push_back(entry.size);
      codewords_.push_back(uint64_t{codewords[symbol]} << 32 | entry.length);
      if (entry.size == 0) continue;
      sorted_.emplace_back(codewords[symbol], entry);
      if (entry.length <= kTableBits) {
        std::fill_n(&table_[codewords[symbol] >> (32 - kTableBits)],
                    1 << (kTableBits - entry.length), entry);
      }
    }
    text_.append(kCopyBytes, 0);
    std::sort(sorted_.begin(), sorted_.end(), [](auto& x, auto& y) { return x.first < y.first; });
    for (uint32_t i = 0; i < sorted_.size(); ++i) {
      Entry& shared = table_[sorted_[i].first >> (32 - kTableBits)];
      if (shared.length != 0) continue;
      if (shared.count++ == 0) shared.start = i;
    }
  }

  // Appends a packet to the `used` bytes of `out`, and returns the new size. The parse gives the
  // packet's size in advance, and 8 bytes more are reserved, so the stores need no checks.
  size_t encode(std::string_view message, Steps& scratch, Bytes& out, size_t used) const {
    Parser::Step* const steps = scratch.reserve(message.size() + 1);
    if (!has_parser_.load(std::memory_order_acquire)) build_parser();
    parser_->parse(message, steps);
    const size_t size = (Parser::cost_of(steps[0]) + 7) / 8;
    uint8_t* next = out.reserve(used + size + 8, used) + used;
    uint64_t pending = 0;  // in the highest bits
    unsigned bits = 0;
    for (size_t i = 0; i < message.size(); i += Parser::size_of(steps[i])) {
      const uint64_t codeword = codewords_[Parser::symbol_of(steps[i])];
      pending |= (codeword >> 32 << 32) >> bits;
      bits += codeword & 63;
      store_word(next, bytes_reversed(pending));
      next += bits / 8;
      pending <<= bits & 56;
      bits %= 8;
    }
    *next = static_cast<uint8_t>(pending >> 56 | padding_ >> 24 >> bits);
    return used + size;
  }

  // Appends a message to the `used` bytes of `out`, and updates `used`. After a fault, `position`
  // is the bit at which it lies. Any input is safe.
  Fault decode(std::string_view packed, Bytes& out, size_t& used, size_t& position) const {
    const auto* const bytes = reinterpret_cast<const uint8_t*>(packed.data());
    const size_t end = 8 * packed.size();
    // The last 8 bytes or fewer come from here, so that no load passes the end.
    const size_t tail_start = packed.size() - std::min<size_t>(packed.size(), 8);
    uint8_t last[8] = {};
    std::copy(bytes + tail_start, bytes + packed.size(), last);
    const uint64_t tail = load_big_endian(last);

    size_t at = 0, written = used;
    while (at < end) {
      const uint64_t window = at < 8 * tail_start ? load_big_endian(bytes + at / 8) << at % 8
                                                  : tail << (at - 8 * tail_start);
      Entry entry = table_[window >> (64 - kTableBits)];
      if (entry.length == 0) entry = find_long_codeword(entry, static_cast<uint32_t>(window >> 32));
      if (entry.length == 0 || entry.length > end - at) {
        position = at;
        used = written;
        return check_ending(window, end - at, entry.length != 0);
      }
      uint8_t* const next = out.reserve(written + kPhraseRoom, written) + written;
      std::memcpy(next, text_.data() + entry.start, kCopyBytes);
      if (entry.size > kCopyBytes) std::memcpy(next, text_.data() + entry.start, entry.size);
      written += entry.size;
      at += entry.length;
    }
    used = written;
    return Fault::kNone;
  }

 private:
  static constexpr unsigned kTableBits = 12;
  // Every phrase is copied as this many bytes, which needs no call and no branch. `text_` is padded
  // to allow that, and the next phrase overwrites the excess.
  static constexpr size_t kCopyBytes = 32;
  static constexpr size_t kPhraseRoom = 256;  // more than any phrase, and than kCopyBytes

  // A phrase and its codeword's length. In `table_`, a length of 0 means that no short codeword
  // matches. The `count` longer ones that start with those bits are then in `sorted_`, from
  // `start`.
  struct Entry {
    uint32_t start;  // in `text_`
    uint8_t size, length;
    uint16_t count = 0;
  };

  // Judges the `left` bits that remain when no whole codeword does. They must be the padding.
  Fault check_ending(uint64_t window, size_t left, bool is_cut_off) const {
    if (left >= 32 && !is_cut_off) return Fault::kNoSuchCodeword;
    if (left >= 8) return Fault::kLongPadding;
    return window >> (64 - left) == padding_ >> (32 - left) ? Fault::kNone : Fault::kWrongPadding;
  }

  // A branchless binary search for the last codeword that is <= the window. With a count of 0 it
  // tries sorted_[0], which exists and does not match.
  Entry find_long_codeword(Entry shared, uint32_t window) const {
    const auto* found = sorted_.data() + shared.start;
    for (size_t span = shared.count; span > 1; span -= span / 2) {
      found += found[span / 2].first <= window ? span / 2 : 0;
    }
    const bool matches = (window ^ found->first) >> (32 - found->second.length) == 0;
    return matches ? found->second : Entry{};
  }

  // Only encoding needs the parser, which is most of a coder's memory, so it is built on first use.
  // Building it never takes the GIL, so a thread can wait here while holding the GIL without
  // deadlock.
  PREFIXCODE_COLD void build_parser() const {
    std::call_once(parser_built_, [this] {
      std::vector<std::string> phrases;
      std::vector<uint32_t> lengths;
      for (size_t symbol = 0, start = 0; symbol < sizes_.size(); start += sizes_[symbol++]) {
        phrases.push_back(text_.substr(start, sizes_[symbol]));
        lengths.push_back(codewords_[symbol] & 63);
      }
      parser_.emplace(phrases, lengths);
      has_parser_.store(true, std::memory_order_release);
    });
  }

  mutable std::optional<Parser> parser_;
  mutable std::once_flag parser_built_;
  mutable std::atomic<bool> has_parser_{false};  // faster to check than the once_flag
  uint32_t padding_;
  std::string text_;                                // the phrases, concatenated
  std::vector<uint8_t> sizes_;                      // of the phrases
  std::vector<uint64_t> codewords_;                 // left-aligned, with the length in the low bits
  std::vector<Entry> table_;                        // indexed by the next kTableBits bits
  std::vector<std::pair<uint32_t, Entry>> sorted_;  // by codeword
};

}  // namespace prefixcode

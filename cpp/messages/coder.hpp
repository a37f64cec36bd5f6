// One short message to whole bytes and back, as docs/messages.md specifies it.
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

// Room that grows. For a short message it stays on the stack.
template <class T, size_t kLocal>
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;

  T* data() { return data_; }
  size_t capacity() const { return capacity_; }

  // Room for `size` items, of which the first `kept` stay as they are.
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
  enum class Fault { kNone, kNoSuchWord, kLongPadding, kWrongPadding };

  // Words have 1 to 32 bits, and stand in the highest places. An empty phrase must never be
  // decoded. `padding` is a word of at least 8 bits.
  PhraseCoder(const std::vector<std::string>& phrases, const std::vector<uint32_t>& words,
              const std::vector<uint32_t>& lengths, uint32_t padding)
      : padding_(padding), quick_(size_t{1} << kQuickBits) {
    for (size_t symbol = 0; symbol < phrases.size(); ++symbol) {
      const Entry entry{static_cast<uint32_t>(text_.size()),
                        static_cast<uint8_t>(phrases[symbol].size()),
                        static_cast<uint8_t>(lengths[symbol])};
      text_ += phrases[symbol];
      sizes_.push_back(entry.size);
      words_.push_back(uint64_t{words[symbol]} << 32 | entry.length);
      if (entry.size == 0) continue;
      sorted_.emplace_back(words[symbol], entry);
      if (entry.length <= kQuickBits) {
        std::fill_n(&quick_[words[symbol] >> (32 - kQuickBits)], 1 << (kQuickBits - entry.length),
                    entry);
      }
    }
    text_.append(kCopyBytes, 0);
    std::sort(sorted_.begin(), sorted_.end(), [](auto& x, auto& y) { return x.first < y.first; });
    for (uint32_t i = 0; i < sorted_.size(); ++i) {
      Entry& shared = quick_[sorted_[i].first >> (32 - kQuickBits)];
      if (shared.length != 0) continue;
      if (shared.words++ == 0) shared.start = i;
    }
  }

  // Writes from `used` on, and returns the new end.
  size_t encode(std::string_view message, Steps& scratch, Bytes& out, size_t used) const {
    Parser::Step* const steps = scratch.reserve(message.size() + 1);
    if (!has_parser_.load(std::memory_order_acquire)) build_parser();
    parser_->parse(message, steps);
    const size_t size = (Parser::cost_of(steps[0]) + 7) / 8;
    uint8_t* next = out.reserve(used + size + 8, used) + used;
    uint64_t pending = 0;  // in the highest bits
    unsigned bits = 0;
    for (size_t i = 0; i < message.size(); i += Parser::size_of(steps[i])) {
      const uint64_t word = words_[Parser::symbol_of(steps[i])];
      pending |= (word >> 32 << 32) >> bits;
      bits += word & 63;
      store_word(next, bytes_reversed(pending));
      next += bits / 8;
      pending <<= bits & 56;
      bits %= 8;
    }
    *next = static_cast<uint8_t>(pending >> 56 | padding_ >> 24 >> bits);
    return used + size;
  }

  // Writes from `used` on, and moves it. After a fault, `position` is the bit where it lies.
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
      Entry entry = quick_[window >> (64 - kQuickBits)];
      if (entry.length == 0) entry = long_word(entry, static_cast<uint32_t>(window >> 32));
      if (entry.length == 0 || entry.length > end - at) {
        const size_t left = end - (position = at);
        used = written;
        if (left >= 8)
          return entry.length == 0 && left >= 32 ? Fault::kNoSuchWord : Fault::kLongPadding;
        return window >> (64 - left) == padding_ >> (32 - left) ? Fault::kNone
                                                                : Fault::kWrongPadding;
      }
      uint8_t* const next = out.reserve(written + 256, written) + written;
      std::memcpy(next, text_.data() + entry.start, kCopyBytes);
      if (entry.size > kCopyBytes) std::memcpy(next, text_.data() + entry.start, entry.size);
      written += entry.size;
      at += entry.length;
    }
    used = written;
    return Fault::kNone;
  }

 private:
  static constexpr unsigned kQuickBits = 12;
  static constexpr size_t kCopyBytes = 32;  // a fixed size needs no call and no branch
  struct Entry {
    uint32_t start;        // in `text_`
    uint8_t size, length;  // of the phrase, and of its word; the length is 0 for no word
    uint16_t words = 0;    // if so, this many of `sorted_` begin with these bits, from `start` on
  };

  Entry long_word(Entry shared, uint32_t window) const {
    const auto* found = sorted_.data() + shared.start;
    for (size_t span = shared.words; span > 1; span -= span / 2) {
      found += found[span / 2].first <= window ? span / 2 : 0;
    }
    const bool matches = (window ^ found->first) >> (32 - found->second.length) == 0;
    return matches ? found->second : Entry{};
  }

  // Only encoding needs the parser, which is most of a coder's memory. Building it never takes the
  // GIL, so a thread may wait here while it holds that.
  PREFIXCODE_COLD void build_parser() const {
    std::call_once(parser_built_, [this] {
      std::vector<std::string> phrases;
      std::vector<uint32_t> lengths;
      for (size_t symbol = 0, start = 0; symbol < sizes_.size(); start += sizes_[symbol++]) {
        phrases.push_back(text_.substr(start, sizes_[symbol]));
        lengths.push_back(words_[symbol] & 63);
      }
      parser_.emplace(phrases, lengths);
      has_parser_.store(true, std::memory_order_release);
    });
  }

  mutable std::optional<Parser> parser_;
  mutable std::once_flag parser_built_;
  mutable std::atomic<bool> has_parser_{false};  // quicker to ask than the flag
  uint32_t padding_;
  std::string text_;             // the phrases, end to end
  std::vector<uint8_t> sizes_;   // of the phrases
  std::vector<uint64_t> words_;  // the word in the highest bits, and its length in the lowest
  std::vector<Entry> quick_;     // by the next bits, for the short words
  std::vector<std::pair<uint32_t, Entry>> sorted_;  // by word
};

}  // namespace prefixcode

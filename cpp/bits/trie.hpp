// A prefix code as a trie. Its size is proportional to the number of nodes, however long the
// codewords are.
//
// Each inner node has 2^digit_bits consecutive *slots* in one array, and a slot holds the branch
// for one digit. For the binary code 0, 10, 11:
//
//   slot     0    1    2    3
//   branch   ~0   1    ~1   ~2      node 0 has slots 0 and 1, and node 1 has slots 2 and 3
#pragma once

#include <cstdint>
#include <new>
#include <optional>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

class Trie {
 public:
  // What a branch leads to: nothing, an inner node (positive), or a symbol s (stored as ~s).
  // Node 0 is the root.
  using Branch = int32_t;
  static constexpr Branch kNothing = 0;

  // Gives each symbol of `order` in turn the first free codeword of its length that sorts after the
  // previous one. If `order` is by ascending length, that is the canonical code. Empty if the
  // codewords do not fit.
  PREFIXCODE_NO_INLINE static std::optional<Trie> in_order(const int64_t* lengths, size_t symbols,
                                                           const int64_t* order, size_t used,
                                                           unsigned radix) {
    Trie trie(lengths, symbols, radix);
    uint32_t slot = 0;
    int64_t depth = 1;
    for (size_t i = 0; i < used; ++i) {
      const int64_t length = lengths[order[i]];
      if (i > 0) {
        // Climb to a node that is shallow enough and has a next sibling, and step to that.
        for (; depth > length || trie.digit_of(slot) == radix - 1; --depth) {
          if (depth == 1) return std::nullopt;
          slot = trie.slot_of_node_[slot >> trie.digit_bits_];
        }
        ++slot;
      }
      for (; depth < length; ++depth) slot = trie.open_node(slot);
      trie.place(slot, order[i]);
    }
    return trie;
  }

  // `digits` holds the codewords, concatenated. Empty if one is a prefix of another.
  static std::optional<Trie> of_words(const int64_t* lengths, size_t symbols, const uint8_t* digits,
                                      unsigned radix) {
    Trie trie(lengths, symbols, radix);
    for (size_t symbol = 0; symbol < symbols; ++symbol) {
      if (lengths[symbol] == 0) continue;
      uint32_t slot = *digits++;
      for (int64_t depth = 1; depth < lengths[symbol]; ++depth) {
        const Branch next = trie.branches_[slot];
        if (next < 0) return std::nullopt;
        slot = (next == kNothing ? trie.open_node(slot) : next << trie.digit_bits_) + *digits++;
      }
      if (trie.branches_[slot] != kNothing) return std::nullopt;
      trie.place(slot, symbol);
    }
    return trie;
  }

  unsigned radix() const { return radix_; }
  size_t symbols() const { return lengths_.size(); }
  size_t nodes() const { return slot_of_node_.size(); }
  size_t length(size_t symbol) const { return lengths_[symbol]; }
  Branch follow(Branch node, unsigned digit) const {
    return branches_[(node << digit_bits_) + digit];
  }

  // The last 32 bits of a codeword of a binary code, right-aligned.
  uint32_t packed_codeword(size_t symbol) const { return path_to(slot_of_symbol_[symbol]); }

  // Writes the length(symbol) digits of a codeword, one per byte.
  void spell(size_t symbol, uint8_t* digits) const {
    if (radix_ == 2 && length(symbol) <= 32) {
      uint32_t word = packed_codeword(symbol);
      for (size_t i = length(symbol); i-- > 0; word /= 2) digits[i] = word % 2;
      return;
    }
    uint32_t slot = slot_of_symbol_[symbol];
    for (size_t i = length(symbol); i-- > 0; slot = slot_of_node_[slot >> digit_bits_]) {
      digits[i] = static_cast<uint8_t>(digit_of(slot));
    }
  }

 private:
  PREFIXCODE_NO_INLINE Trie(const int64_t* lengths, size_t symbols, unsigned radix)
      : radix_(radix),
        digit_bits_(highest_bit(radix - 1) + 1),
        lengths_(lengths, lengths + symbols),
        branches_(size_t{1} << digit_bits_, kNothing),
        path_of_node_{0},
        slot_of_node_{0},
        slot_of_symbol_(symbols, 0) {}

  // A slot is an index into `branches_`: node << digit_bits | digit.
  unsigned digit_of(uint32_t slot) const { return slot & ((1u << digit_bits_) - 1); }

  uint32_t path_to(uint32_t slot) const {
    return path_of_node_[slot >> digit_bits_] << digit_bits_ | digit_of(slot);
  }

  // Hangs a new inner node in `slot`, and returns that node's first slot.
  uint32_t open_node(uint32_t slot) {
    constexpr size_t kMaxSlots = size_t{1} << 28;  // a gigabyte
    const size_t first = branches_.size();
    if (first >= kMaxSlots) throw std::bad_alloc();
    branches_[slot] = static_cast<Branch>(nodes());
    path_of_node_.push_back(path_to(slot));
    slot_of_node_.push_back(slot);
    branches_.resize(first + (size_t{1} << digit_bits_), kNothing);
    return static_cast<uint32_t>(first);
  }

  void place(uint32_t slot, size_t symbol) {
    branches_[slot] = ~static_cast<Branch>(symbol);
    slot_of_symbol_[symbol] = slot;
  }

  unsigned radix_, digit_bits_;
  std::vector<uint32_t> lengths_;
  std::vector<Branch> branches_;
  std::vector<uint32_t> path_of_node_, slot_of_node_, slot_of_symbol_;
};

}  // namespace prefixcode

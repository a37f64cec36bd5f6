// An Aho-Corasick automaton that reads text backwards, and finds the phrases that start there.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

namespace prefixcode {

// A state is a suffix of some phrase: the longest one that the text read so far starts with. States
// are numbered by length, and then by their bytes from last to first. So 0 is the empty suffix, 1 +
// b is the byte b, and the children of a state, which have one more byte in front, are consecutive.
// With the phrases "cab" and "ob", 257 is "ab", 258 is "ob" and 259 is "cab".
//
// The lowest states are visited most, so a dense table has all their transitions. For a coder with
// 4 KB of tables, that is every state. A higher state has only its children and its fallback.
class Automaton {
 public:
  static constexpr uint32_t kNoPhrase = ~uint32_t{0};

  // Every single byte must be among the phrases.
  explicit Automaton(const std::vector<std::string>& phrases) {
    add_states(phrases);
    add_table();
    link();
  }

  uint32_t size() const { return static_cast<uint32_t>(bytes_.size()); }
  // The index of the phrase that is the whole state, or kNoPhrase.
  uint32_t phrase(uint32_t state) const { return phrases_[state]; }
  // The failure link: the longest other state that is a prefix of this one. Its number is lower.
  uint32_t fallback(uint32_t state) const { return fallbacks_[state]; }

  // The state after putting `byte` in front. Fallbacks lead to lower numbers, so they reach the
  // table. Any state of two or more bytes is above 1 + byte, so the maximum replaces a branch on 0.
  uint32_t next(uint32_t state, uint8_t byte) const {
    for (; state >= tabled_; state = fallbacks_[state]) {
      for (uint32_t child = children_[state]; child < children_[state + 1]; ++child) {
        if (bytes_[child] == byte) return child;
      }
    }
    return std::max<uint32_t>(table_[size_t{columns_[byte]} + state], 1 + byte);
  }

 private:
  static constexpr size_t kMaxTableEntries = size_t{1} << 20;  // of the table

  // Builds the trie breadth first. Once the reversed phrases are sorted, those that share a suffix
  // are consecutive, so a state is a range of them.
  void add_states(const std::vector<std::string>& phrases) {
    std::vector<std::string> reversed;
    for (const std::string& text : phrases) reversed.emplace_back(text.rbegin(), text.rend());
    std::vector<uint32_t> order(phrases.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](uint32_t x, uint32_t y) { return reversed[x] < reversed[y]; });
    struct Row {
      uint32_t start, end, depth;
    };
    std::vector<Row> rows{{0, static_cast<uint32_t>(order.size()), 0}};
    bytes_.push_back(0);
    for (size_t state = 0; state < rows.size(); ++state) {
      auto [at, end, depth] = rows[state];
      children_.push_back(size());
      phrases_.push_back(kNoPhrase);
      while (at < end && reversed[order[at]].size() == depth) phrases_.back() = order[at++];
      while (at < end) {
        const uint32_t start = at;
        const char byte = reversed[order[at]][depth];
        while (at < end && reversed[order[at]][depth] == byte) ++at;
        rows.push_back({start, at, depth + 1});
        bytes_.push_back(static_cast<uint8_t>(byte));
      }
    }
    children_.push_back(size());
  }

  // Allocates the table. A byte gets its own column if it leads to any state of two or more bytes.
  // All other bytes share one column of zeros.
  void add_table() {
    std::array<bool, 256> has_column{};
    for (uint32_t state = 1 + 256; state < size(); ++state) has_column[bytes_[state]] = true;
    const size_t count = 1 + std::count(has_column.begin(), has_column.end(), true);
    tabled_ = static_cast<uint32_t>(std::min<size_t>(size(), kMaxTableEntries / count));
    // An entry is a child of a state in the table, and must fit 16 bits.
    while (children_[tabled_] > 65536) --tabled_;
    table_.assign(count * tabled_, 0);
    for (uint32_t byte = 0, used = 0; byte < 256; ++byte) {
      columns_[byte] = has_column[byte] ? ++used * tabled_ : 0;
    }
  }

  // Fills in the fallbacks and the table. A state depends only on those with lower numbers: its row
  // starts as a copy of its fallback's, and its own children then overwrite entries.
  void link() {
    fallbacks_.assign(size(), 0);
    for (uint32_t state = 1; state < size(); ++state) {
      const uint32_t shorter = fallbacks_[state];
      if (state < tabled_) {
        for (size_t column = 0; column < table_.size(); column += tabled_) {
          table_[column + state] = table_[column + shorter];
        }
      }
      for (uint32_t child = children_[state]; child < children_[state + 1]; ++child) {
        fallbacks_[child] = next(shorter, bytes_[child]);
        if (state < tabled_) table_[columns_[bytes_[child]] + state] = static_cast<uint16_t>(child);
      }
    }
  }

  // By state: its first byte, its first child, and the results of `phrase` and `fallback`.
  std::vector<uint8_t> bytes_;
  std::vector<uint32_t> children_, phrases_, fallbacks_;
  uint32_t tabled_;                    // the states below this are in the table
  std::array<uint32_t, 256> columns_;  // by byte: where its column starts
  std::vector<uint16_t> table_;        // the next state, or 0 if that is the byte alone
};

}  // namespace prefixcode

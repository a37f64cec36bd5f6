// Optimal parsing: splitting a message into the phrases whose codewords are shortest in total.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "../buffer.hpp"
#include "automaton.hpp"

namespace prefixcode {

// Dynamic programming from the end of the message: cost[i] is the minimum, over the phrases that
// start at i, of the phrase's cost plus cost[i + its size]. The automaton also reads backwards, so
// its state lists just those phrases. With the costs a = b = c = 4, ab = 5 and bc = 3:
//
//   i      0       1    2   3
//   text   a       b    c
//   cost   7       3    4   0
//   step   a       bc   c          "a" "bc" beats the greedy "ab" "c", which costs 9
class Parser {
 public:
  // The best parse from some position on: cost << 24 | (255 - size of the first phrase) << 16 |
  // that phrase. So one integer comparison prefers the lower cost, and then the longer first
  // phrase.
  using Step = uint64_t;
  static size_t symbol_of(Step step) { return step & 0xFFFF; }
  static size_t size_of(Step step) { return ~step >> 16 & 0xFF; }
  static uint64_t cost_of(Step step) { return step >> kCostShift; }

  // At most 65,536 distinct phrases of up to 255 bytes, with every single byte among them. An empty
  // one is never used. A message's cost must stay below 2^40.
  Parser(const std::vector<std::string>& phrases, const std::vector<uint32_t>& costs)
      : automaton_(phrases), longest_(automaton_.size(), 0), candidates_(1) {
    candidates_.reserve(phrases.size() + 1);
    std::vector<uint32_t> shorter(1, 0);  // for each phrase: its longest prefix that is a phrase
    for (uint32_t state = 1; state < automaton_.size(); ++state) {
      const uint32_t symbol = automaton_.phrase(state);
      longest_[state] = longest_[automaton_.fallback(state)];
      if (symbol == Automaton::kNoPhrase) continue;
      shorter.push_back(longest_[state]);
      longest_[state] = static_cast<uint32_t>(candidates_.size());
      add_candidates(
          Step{costs[symbol]} << kCostShift | (255 - phrases[symbol].size()) << 16 | symbol,
          shorter);
    }
  }

  // Fills steps[0 ... size]. The parse starts at steps[0], and advances by the size of each phrase.
  // A candidate matches the text at i, so i + its size never passes the end.
  void parse(std::string_view message, Step* steps) const {
    const uint32_t* const longest = longest_.data();
    const Candidates* const candidates = candidates_.data();
    steps[message.size()] = 0;
    uint32_t state = 0;
    for (size_t i = message.size(); i-- > 0;) {
      state = automaton_.next(state, static_cast<uint8_t>(message[i]));
      Step best = kNone;
      for (const Candidates* batch = candidates + longest[state];;
           batch = candidates + batch->more) {
        for (size_t k = 0; k < kCandidates; ++k) {
          best = std::min(best, followed(batch->steps[k], steps[i + batch->sizes[k]]));
        }
        if (batch->more == 0) break;
      }
      steps[i] = best;
    }
  }

  // The cost of a phrase of two or more bytes if it had to be made of other phrases.
  uint64_t cost_without(std::string_view phrase) const {
    std::array<Step, 256> steps;
    parse(phrase.substr(1), steps.data() + 1);
    uint32_t state = 0;
    for (size_t i = phrase.size(); i-- > 0;) {
      state = automaton_.next(state, static_cast<uint8_t>(phrase[i]));
    }
    Step best = kNone;
    for (uint32_t batch = longest_[state]; batch != 0; batch = candidates_[batch].more) {
      for (const Step step : candidates_[batch].steps) {
        const size_t size = size_of(step);
        if (size < phrase.size()) best = std::min(best, followed(step, steps[size]));
      }
    }
    return cost_of(best);
  }

 private:
  static constexpr unsigned kCostShift = 24;
  static constexpr size_t kCandidates = 6;
  static constexpr Step kNone = ~Step{0};

  // The phrases that start at a position, longest first, in one cache line. All kCandidates are
  // tried with no branch, so the last is repeated to fill the array. `more` is the index of the
  // rest, or 0.
  struct alignas(64) Candidates {
    std::array<Step, kCandidates> steps;
    std::array<uint8_t, kCandidates> sizes;  // quicker to load than to take out of the steps
    uint32_t more;
  };

  // `step`, with the cost of `rest` added.
  static Step followed(Step step, Step rest) { return step + (rest >> kCostShift << kCostShift); }

  // Adds the candidates of a phrase: itself, and then its prefixes that are phrases, longest first.
  void add_candidates(Step own, const std::vector<uint32_t>& shorter) {
    Candidates candidates{{own}, {}, shorter.back()};
    for (size_t i = 1; i < kCandidates; ++i) {
      candidates.steps[i] =
          candidates.more == 0 ? candidates.steps[i - 1] : candidates_[candidates.more].steps[0];
      candidates.more = shorter[candidates.more];
    }
    for (size_t i = 0; i < kCandidates; ++i)
      candidates.sizes[i] = static_cast<uint8_t>(size_of(candidates.steps[i]));
    candidates_.push_back(candidates);
  }

  Automaton automaton_;
  std::vector<uint32_t> longest_;  // by state: the index in `candidates_` of its longest phrase
  std::vector<Candidates> candidates_;  // for each phrase, from index 1 on
};

}  // namespace prefixcode

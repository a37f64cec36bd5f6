// The cheapest way to spell a message in phrases.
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

// The automaton reads the message backwards, so that its state lists the phrases that
// start at each position, and the cost of the rest is known by then.
class Parser {
 public:
  // A parse from some position on: its cost, 255 less the size of its first phrase, and that
  // phrase. So of two parses the lesser number is the cheaper, or else starts with a longer phrase.
  using Step = uint64_t;
  static size_t symbol_of(Step step) { return step & 0xFFFF; }
  static size_t size_of(Step step) { return ~step >> 16 & 0xFF; }
  static uint64_t cost_of(Step step) { return step >> kCostShift; }

  // At most 65,536 distinct phrases of up to 255 bytes, with every single byte among them. An empty
  // one is never used. A message's cost must stay below 2^40.
  Parser(const std::vector<std::string>& phrases, const std::vector<uint32_t>& costs)
      : automaton_(phrases), longest_(automaton_.size(), 0), offers_(1) {
    offers_.reserve(phrases.size() + 1);
    std::vector<uint32_t> shorter(1, 0);  // by offers: those of the next phrase that starts there
    for (uint32_t state = 1; state < automaton_.size(); ++state) {
      const uint32_t symbol = automaton_.phrase(state);
      longest_[state] = longest_[automaton_.fallback(state)];
      if (symbol == Automaton::kNoPhrase) continue;
      shorter.push_back(longest_[state]);
      longest_[state] = static_cast<uint32_t>(offers_.size());
      add_offers(Step{costs[symbol]} << kCostShift | (255 - phrases[symbol].size()) << 16 | symbol,
                 shorter);
    }
  }

  // Fills steps[0 ... size]. The parse starts at steps[0], and goes on by the size of each phrase.
  void parse(std::string_view message, Step* steps) const {
    const uint32_t* const longest = longest_.data();
    const Offers* const offers = offers_.data();
    steps[message.size()] = 0;
    uint32_t state = 0;
    for (size_t i = message.size(); i-- > 0;) {
      state = automaton_.next(state, static_cast<uint8_t>(message[i]));
      Step best = kNone;
      for (const Offers* some = offers + longest[state];; some = offers + some->more) {
        for (size_t k = 0; k < kOffers; ++k) {
          best = std::min(best, followed(some->steps[k], steps[i + some->sizes[k]]));
        }
        if (some->more == 0) break;
      }
      steps[i] = best;
    }
  }

  // The cost of a phrase of two or more bytes, were it not a phrase itself.
  uint64_t cost_without(std::string_view phrase) const {
    std::array<Step, 256> steps;
    parse(phrase.substr(1), steps.data() + 1);
    uint32_t state = 0;
    for (size_t i = phrase.size(); i-- > 0;) {
      state = automaton_.next(state, static_cast<uint8_t>(phrase[i]));
    }
    Step best = kNone;
    for (uint32_t some = longest_[state]; some != 0; some = offers_[some].more) {
      for (const Step step : offers_[some].steps) {
        const size_t size = size_of(step);
        if (size < phrase.size()) best = std::min(best, followed(step, steps[size]));
      }
    }
    return cost_of(best);
  }

 private:
  static constexpr unsigned kCostShift = 24;
  static constexpr size_t kOffers = 6;
  static constexpr Step kNone = ~Step{0};

  // The phrases that start at a position, longest first. A fixed number of them are tried with no
  // branch, the last one repeated to fill up. `more` is the index of the rest, or 0.
  struct alignas(64) Offers {
    std::array<Step, kOffers> steps;
    std::array<uint8_t, kOffers> sizes;  // quicker to load than to take out of the steps
    uint32_t more;
  };

  static Step followed(Step step, Step rest) { return step + (rest >> kCostShift << kCostShift); }

  // The offers of a phrase: itself, and then the ever shorter phrases that it starts with.
  void add_offers(Step own, const std::vector<uint32_t>& shorter) {
    Offers offers{{own}, {}, shorter.back()};
    for (size_t i = 1; i < kOffers; ++i) {
      offers.steps[i] = offers.more == 0 ? offers.steps[i - 1] : offers_[offers.more].steps[0];
      offers.more = shorter[offers.more];
    }
    for (size_t i = 0; i < kOffers; ++i)
      offers.sizes[i] = static_cast<uint8_t>(size_of(offers.steps[i]));
    offers_.push_back(offers);
  }

  Automaton automaton_;
  std::vector<uint32_t> longest_;  // by state: the offers of the longest phrase that it starts with
  std::vector<Offers> offers_;     // for each phrase, from index 1 on
};

}  // namespace prefixcode

// The cheapest way to spell a message in phrases.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "../buffer.hpp"

namespace prefixcode {

// An Aho-Corasick automaton reads the message backwards, so that its state lists the phrases that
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
  Parser(const std::vector<std::string>& phrases, const std::vector<uint32_t>& costs) {
    std::vector<Step> own(1, kNone);
    next_.assign(256, 0);
    for (size_t symbol = 0; symbol < phrases.size(); ++symbol) {
      const std::string& phrase = phrases[symbol];
      uint32_t state = 0;
      for (size_t i = phrase.size(); i-- > 0;) {
        const size_t slot = state * size_t{256} + static_cast<uint8_t>(phrase[i]);
        if (next_[slot] == 0) {
          next_[slot] = static_cast<uint32_t>(own.size());
          own.push_back(kNone);
          next_.resize(next_.size() + 256, 0);
        }
        state = next_[slot];
      }
      own[state] = Step{costs[symbol]} << kCostShift | (255 - phrase.size()) << 16 | symbol;
    }
    link(own);
  }

  // Fills steps[0 ... size]. The parse starts at steps[0], and goes on by the size of each phrase.
  void parse(std::string_view message, Step* steps) const {
    const uint32_t* const next = next_.data();
    const Offers* const offers = offers_.data();
    steps[message.size()] = 0;
    uint32_t state = 0;
    for (size_t i = message.size(); i-- > 0;) {
      state = next[state * size_t{256} + static_cast<uint8_t>(message[i])];
      Step best = kNone;
      for (const Offers* some = offers + state;; some = offers + some->more) {
        for (const Step step : some->steps) best = std::min(best, followed(step, steps + i));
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
      state = next_[state * size_t{256} + static_cast<uint8_t>(phrase[i])];
    }
    Step best = kNone;
    for (; state != 0; state = offers_[state].more) {
      for (const Step step : offers_[state].steps) {
        if (size_of(step) < phrase.size()) best = std::min(best, followed(step, steps.data()));
      }
    }
    return cost_of(best);
  }

 private:
  static constexpr unsigned kCostShift = 24;
  static constexpr Step kNone = ~Step{0};

  // The phrases that start at a position, longest first. A fixed number of them are tried with no
  // branch, the last one repeated to fill up. `more` is the state that has the rest, or 0.
  struct alignas(64) Offers {
    std::array<Step, 6> steps;
    uint32_t more;
  };

  static Step followed(Step step, const Step* here) {
    return step + (here[size_of(step)] >> kCostShift << kCostShift);
  }

  // Fills in the missing transitions and the offers, shallow states first.
  void link(const std::vector<Step>& own) {
    std::vector<uint32_t> fallback(own.size(), 0), queue{0};
    offers_.resize(own.size());
    for (size_t done = 0; done < queue.size(); ++done) {
      const uint32_t state = queue[done];
      for (size_t byte = 0; byte < 256; ++byte) {
        uint32_t& child = next_[state * size_t{256} + byte];
        const uint32_t shorter = state == 0 ? 0 : next_[fallback[state] * size_t{256} + byte];
        if (child == 0) {
          child = shorter;
        } else {
          fallback[child] = shorter;
          queue.push_back(child);
        }
      }
      Offers& offers = offers_[state];
      size_t count = 0;
      for (offers.more = state; offers.more != 0 && count < offers.steps.size();) {
        if (own[offers.more] != kNone) offers.steps[count++] = own[offers.more];
        offers.more = fallback[offers.more];
      }
      if (count > 0)
        std::fill(offers.steps.begin() + count, offers.steps.end(), offers.steps[count - 1]);
    }
  }

  std::vector<uint32_t> next_;  // by state and byte
  std::vector<Offers> offers_;  // by state
};

}  // namespace prefixcode

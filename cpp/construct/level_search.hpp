// The optimal tree whose leaves lie on given levels, for any cost that increases with depth. The
// tree may be incomplete.
//
// This is a dynamic programme over (leaves left to place, level, open nodes). A heavier leaf is
// never deeper, so the leaves left are always the lightest ones, and each state has only two moves:
//
//   place   the heaviest leaf takes an open node    (left, j, open) -> (left - 1, j, open - 1)
//   sink    all the open nodes split                (left, j, open) -> (left, j + 1, open * fan)
//
// It ends when there is an open node for each leaf. The lengths 1, 2, 3, 3 are the path (4, 0, 2),
// place, (3, 0, 1), sink, (3, 1, 2), place, (2, 1, 1), sink, (2, 2, 2).
#pragma once

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

#include "../compiler.hpp"
#include "two_queue.hpp"

namespace prefixcode {

// A *scoring* gives the cost of the `left` lightest leaves, seen from some level: `settled` if they
// all stay on it, `placed` if the heaviest does, and `sunk` if all go on to the next level.

// The scoring for an objective with growth g. As in interval_search, a leaf scores w (1 + g + ... +
// g^depth), unless d < -1: then it scores w g^depth, and higher is better.
template <class Algebra, bool kSteep>
class ByAlgebra {
 public:
  using Value = typename Algebra::Value;

  // Level j + 1 lies gaps[j] digits below level j.
  ByAlgebra(const Algebra& algebra, const Buffer<Value>& leaves, const std::vector<size_t>& gaps)
      : algebra_(algebra), leaves_(leaves), totals_(leaves), gaps_(gaps) {
    for (size_t i = 1; i < leaves.size(); ++i) totals_[i] = algebra.add(totals_[i - 1], leaves[i]);
  }

  bool better(const Value& x, const Value& y) const {
    return kSteep ? algebra_.less(y, x) : algebra_.less(x, y);
  }
  Value settled(size_t left) const { return totals_[left - 1]; }
  Value placed(size_t left, const Value& rest) const {
    return algebra_.add(leaves_[left - 1], rest);
  }
  Value sunk(size_t left, size_t level, Value below) const {
    for (size_t digit = gaps_[level]; digit > 0; --digit) {
      below = algebra_.grow(below);
      if (!kSteep) below = algebra_.add(totals_[left - 1], below);
    }
    return below;
  }

 private:
  const Algebra algebra_;
  const Buffer<Value>& leaves_;
  Buffer<Value> totals_;
  const std::vector<size_t>& gaps_;
};

// The scoring for -1 < d < 0 when every length is allowed. Users' programs rebuild their codes from
// counts, so the order of these sums must not change, nor the rule that a tie sinks, which lowers
// the variance.
class ByGrowth {
 public:
  using Value = double;

  ByGrowth(const double* leaves, size_t size, double growth) : totals_(size), growth_(growth) {
    std::partial_sum(leaves, leaves + size, totals_.begin());
  }

  bool better(double x, double y) const { return x <= y; }
  double settled(size_t) const { return 0; }
  double placed(size_t, double rest) const { return rest; }
  double sunk(size_t left, size_t, double below) const {
    return totals_[left - 1] + growth_ * below;
  }

 private:
  Buffer<double> totals_;
  const double growth_;
};

// The scoring for an arbitrary cost per length. Going below level j costs steps[j] per unit of
// weight.
template <class Number>
class BySteps {
 public:
  using Value = Number;

  BySteps(const Buffer<Value>& leaves, const Buffer<Value>& steps)
      : zero_(leaves[0] - leaves[0]), totals_(leaves), steps_(steps) {
    for (size_t i = 1; i < leaves.size(); ++i) totals_[i] = totals_[i - 1] + leaves[i];
  }

  bool better(const Value& x, const Value& y) const { return x < y; }
  Value settled(size_t) const { return zero_; }
  Value placed(size_t, const Value& rest) const { return rest; }
  Value sunk(size_t left, size_t level, const Value& below) const {
    return totals_[left - 1] * steps_[level] + below;
  }

 private:
  const Value zero_;
  Buffer<Value> totals_;
  const Buffer<Value>& steps_;
};

// The part of the search that does not depend on the scoring: the size of each level, and one bit
// per state that records whether its best move is to sink.
class LevelChoices {
 public:
  struct Level {
    size_t nodes;        // the maximum number of open nodes
    size_t room;         // the maximum number of leaves below one node
    size_t first_state;  // a level has one state for each number of open nodes
  };

  PREFIXCODE_NO_INLINE LevelChoices(size_t size, size_t roots, const std::vector<size_t>& fans)
      : size_(size),
        roots_(roots),
        fans_(fans),
        levels_(fans.size() + 1),
        sinks_(fans.size()),
        first_word_(fans.size() * (size + 1)) {
    for (size_t j = 0, k = fans.size(); j < levels_.size(); ++j, --k) {
      levels_[j].nodes = std::min(size, j == 0 ? roots : levels_[j - 1].nodes * fans[j - 1]);
      levels_[k].room = j == 0 ? 1 : std::min(size, levels_[k + 1].room * fans[k]);
      levels_[j].first_state = states_;
      states_ += levels_[j].nodes + 1;
    }
  }

  Level level(size_t j) const { return levels_[j]; }
  size_t states() const { return states_; }

  // Adds zeroed bits for 0 ... `most` open nodes on level j, with `left` leaves to place.
  PREFIXCODE_NO_INLINE uint64_t* add_row(size_t j, size_t left, size_t most) {
    const size_t first = first_word_[j * (size_ + 1) + left] = sinks_[j].size();
    sinks_[j].resize(first + most / 64 + 1);
    return &sinks_[j][first];
  }

  // Backtracks through the choices from the top.
  PREFIXCODE_NO_INLINE Profile profile() const {
    Profile profile{0};
    size_t left = size_;
    for (size_t open = roots_; open < left;) {
      const size_t j = profile.size() - 1;
      if (sinks_[j][first_word_[j * (size_ + 1) + left] + open / 64] >> open % 64 & 1) {
        open *= fans_[j];
        profile.push_back(0);
      } else {
        --open, --left;
        ++profile.back();
      }
    }
    profile.back() += left;
    return profile;
  }

 private:
  const size_t size_, roots_;
  const std::vector<size_t>& fans_;
  std::vector<Level> levels_;
  size_t states_ = 0;
  std::vector<std::vector<uint64_t>> sinks_;  // by level
  std::vector<size_t> first_word_;            // of those bits, by level and leaves left
};

// The fan-outs of the levels that a tree may have to go below. It sinks only while it has more
// leaves than open nodes. Placing a leaf keeps that shortfall, and sinking cuts it by at least fan
// - 1.
PREFIXCODE_NO_INLINE inline std::vector<size_t> fans_in_reach(size_t size, size_t roots,
                                                              const std::vector<size_t>& fans) {
  size_t count = 0;
  for (size_t nodes = roots; nodes < size && count < fans.size(); ++count) nodes += fans[count] - 1;
  return {fans.begin(), fans.begin() + count};
}

// Level 0 has `roots` nodes, and a node on level j splits into all_fans[j] on the next. Any of
// these may be capped at `size`. The last level must have room for all the leaves. Calls `poll` now
// and then.
template <class Scoring, class Poll>
Profile level_search(const Scoring& scoring, size_t size, size_t roots,
                     const std::vector<size_t>& all_fans, const Poll& poll) {
  using Value = typename Scoring::Value;
  const std::vector<size_t> fans = fans_in_reach(size, roots, all_fans);
  const size_t last = fans.size();
  LevelChoices choices(size, roots, fans);
  // Two rows of scores by (level, open nodes): for `left` leaves, and for one fewer.
  Buffer<Value> scores(2 * choices.states());
  Value *all_now = scores.data(), *all_before = all_now + choices.states();

  for (size_t left = 1; left <= size; ++left) {
    if (left % 64 == 0) poll();
    std::swap(all_now, all_before);
    for (size_t j = last + 1; j-- > 0;) {
      const LevelChoices::Level level = choices.level(j);
      Value* const now = all_now + level.first_state;
      const Value* const before = all_before + level.first_state;
      if (left <= level.nodes) now[left] = scoring.settled(left);
      if (j == last) continue;
      const size_t most = std::min(left - 1, level.nodes), fan = fans[j];
      uint64_t* const sinks = choices.add_row(j, left, most);
      const Value* const below = all_now + choices.level(j + 1).first_state;
      // Sinking scores the same from all the states that then have a node for each leaf.
      const Value roomy = most * fan >= left ? scoring.sunk(left, j, below[left]) : Value{};
      // With fewer open nodes the leaves do not fit. If they fit, they also fit after sinking.
      for (size_t open = (left - 1) / level.room + 1; open <= most; ++open) {
        Value best = open * fan >= left ? roomy : scoring.sunk(left, j, below[open * fan]);
        bool sink = true;
        if ((open - 1) * level.room >= left - 1) {
          const Value placed = scoring.placed(left, before[open - 1]);
          sink = scoring.better(best, placed);
          best = sink ? best : placed;
        }
        now[open] = best;
        sinks[open / 64] |= uint64_t{sink} << open % 64;
      }
    }
  }

  return choices.profile();
}

}  // namespace prefixcode

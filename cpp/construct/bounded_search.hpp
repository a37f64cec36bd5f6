// Two dynamic programmes for bounds on each symbol, where package-merge is wrong: the cost is not
// convex, or the code must be complete. One suits few distinct bounds, and the other few levels.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"
#include "bounded_merge.hpp"

namespace prefixcode {

// A scoring says what a leaf costs on the level where it has `settled`, and what leaves of some
// total weight cost from one level higher up, if they have `sunk` from there.

// An objective. A leaf scores w (1 + g + ... + g^depth), unless the objective is steep (d < -1):
// then it scores w g^depth, and more is better.
template <class Algebra>
struct ObjectiveScoring {
  using Value = typename Algebra::Value;
  const Algebra algebra;
  const bool is_steep;

  bool better(const Value& x, const Value& y) const {
    return is_steep ? algebra.less(y, x) : algebra.less(x, y);
  }
  Value add(const Value& x, const Value& y) const { return algebra.add(x, y); }
  Value settled(const Value& leaf) const { return leaf; }
  Value sunk(const Value& total, size_t, const Value& below) const {
    return is_steep ? algebra.grow(below) : algebra.add(total, algebra.grow(below));
  }
};

// Any cost of a length. Going on from level j costs steps[j] for each unit of weight, and from the
// last level nothing.
template <class Number>
struct CostScoring {
  using Value = Number;
  const Buffer<Value>& steps;

  bool better(const Value& x, const Value& y) const { return x < y; }
  Value add(const Value& x, const Value& y) const { return x + y; }
  Value settled(const Value& leaf) const { return leaf - leaf; }
  Value sunk(const Value& total, size_t level, const Value& below) const {
    return level < steps.size() ? total * steps[level] + below : below;
  }
};

// What is best in a state: a group or a level to take a codeword from, or one of these.
using Choice = uint8_t;
constexpr Choice kImpossible = 255, kSink = 254, kDone = 253;

// Symbols with the same bounds form a group, in which a heavier one is never deeper. So the symbols
// that are left to place are the lightest few of each group. Those counts are the digits of one
// number, the `rest`. Groups that may go deepest have the lowest digits, so on each level the rests
// that can occur are those below some number.
//
// Groups of 3 and 1 symbols have the strides 1 and 4. The rest 6 is two of the first and the other.
class Groups {
 public:
  struct Group {
    int64_t least, greatest;
    std::vector<size_t> members;  // lightest first
    size_t stride;

    size_t left(size_t rest) const { return rest / stride % (members.size() + 1); }
  };
  // A level has a state for each rest and each number of open nodes, from 0 to `nodes`.
  struct Level {
    size_t rests, nodes;
    std::vector<Choice> choices;

    size_t state(size_t rest, size_t open) const { return rest * (nodes + 1) + open; }
  };
  std::vector<Group> groups;
  std::vector<Level> levels;

  PREFIXCODE_NO_INLINE Groups(const Bounds& bounds, size_t roots) : bounds_(bounds) {
    for (size_t i = 0; i < bounds.size; ++i) group_of(i).members.push_back(i);
    size_t stride = 1;
    for (Group& group : groups) {
      group.stride = stride;
      stride *= group.members.size() + 1;
    }
    for (size_t j = 0, nodes = roots; j <= bounds.last; ++j, nodes *= bounds.radix) {
      size_t rests = 1, symbols = 0;
      for (const Group& group : groups) {
        if (group.greatest < bounds.length(j)) break;
        rests *= group.members.size() + 1;
        symbols += group.members.size();
      }
      nodes = bounds.is_endless && j == bounds.last ? symbols : std::min(nodes, symbols);
      levels.push_back({rests, nodes, std::vector<Choice>(rests * (nodes + 1), kImpossible)});
    }
  }

  // Follows the choices from the top. False if there is no code.
  PREFIXCODE_NO_INLINE bool read_lengths(int64_t* lengths) const {
    size_t rest = levels[0].rests - 1, open = levels[0].nodes;
    for (size_t j = 0, left = bounds_.size; left > 0;) {
      const Level& level = levels[std::min(j, bounds_.last)];
      const Choice choice = level.choices[level.state(rest, open)];
      if (choice == kImpossible) return false;
      if (choice == kSink) {
        open = std::min(left, open * bounds_.radix);
        ++j;
      } else {
        const Group& group = groups[choice];
        lengths[group.members[group.left(rest) - 1]] = bounds_.length(j);
        rest -= group.stride;
        --open;
        --left;
      }
    }
    return true;
  }

 private:
  Group& group_of(size_t i) {
    const int64_t least = bounds_.least[i], greatest = bounds_.greatest[i];
    auto group = groups.begin();
    for (; group != groups.end() && group->greatest >= greatest; ++group) {
      if (group->least == least && group->greatest == greatest) return *group;
    }
    return *groups.insert(group, {least, greatest, {}, 0});
  }

  const Bounds bounds_;
};

// The programme over (level, rest, open nodes). In each state, either the heaviest symbol that is
// left of some group takes an open node, or all the open nodes split. Nodes beyond one for each
// symbol are dropped, unless the code must be complete. Level 0 has `roots` nodes.
template <class Scoring, class Poll>
PREFIXCODE_NO_INLINE bool group_search(const Scoring& scoring,
                                       const Buffer<typename Scoring::Value>& leaves,
                                       const Bounds bounds, size_t roots, bool is_complete,
                                       int64_t* lengths, const Poll& poll) {
  using Value = typename Scoring::Value;
  Groups plan(bounds, roots);
  Buffer<Value> scores, deeper_scores;

  for (size_t j = bounds.last + 1; j-- > 0; scores.swap(deeper_scores)) {
    Groups::Level& level = plan.levels[j];
    scores.resize(level.choices.size());
    level.choices[0] = kDone;
    const bool is_last = j == bounds.last;
    const Groups::Level& next = is_last ? level : plan.levels[j + 1];
    const Buffer<Value>& next_scores = is_last ? scores : deeper_scores;
    // The weight and the number of the symbols in each rest.
    Buffer<Value> totals(level.rests);
    std::vector<size_t> sizes(level.rests);

    for (size_t rest = 1; rest < level.rests; ++rest) {
      if (rest % 256 == 1) poll();
      Value* const best = &scores[level.state(rest, 0)];
      Choice* const choices = &level.choices[level.state(rest, 0)];
      for (size_t g = 0; g < plan.groups.size(); ++g) {
        const Groups::Group& group = plan.groups[g];
        const size_t left = group.left(rest);
        if (left == 0) continue;
        const Value& leaf = leaves[group.members[left - 1]];
        const size_t others = rest - group.stride;
        totals[rest] = others ? scoring.add(leaf, totals[others]) : leaf;
        sizes[rest] = sizes[others] + 1;
        if (group.least > bounds.length(j)) continue;
        const Value settled = scoring.settled(leaf);
        for (size_t open = std::min(sizes[rest], level.nodes); open > 0; --open) {
          const size_t after = level.state(others, open - 1);
          if (level.choices[after] == kImpossible) continue;
          const Value score = others ? scoring.add(settled, scores[after]) : settled;
          if (choices[open] != kImpossible && !scoring.better(score, best[open])) continue;
          best[open] = score;
          choices[open] = static_cast<Choice>(g);
        }
      }

      if (rest >= next.rests || (is_last && !bounds.is_endless)) continue;
      const size_t size = sizes[rest], most = is_complete ? size / bounds.radix : size - is_last;
      // Downwards, since an endless level looks up its own states with more nodes.
      for (size_t open = std::min(most, level.nodes); open > 0; --open) {
        const size_t after = next.state(rest, std::min(size, open * bounds.radix));
        if (next.choices[after] == kImpossible) continue;
        const Value score = scoring.sunk(totals[rest], j, next_scores[after]);
        // A tie sinks, which keeps the longest codeword short.
        if (choices[open] != kImpossible && scoring.better(best[open], score)) continue;
        best[open] = score;
        choices[open] = kSink;
      }
    }
  }

  return plan.read_lengths(lengths);
}

// The programme over (symbols placed, Kraft room that they take), a knapsack. Room is counted in
// nodes of the last level: a node of level j is shares[j] of them, and there are `room` in all.
template <class Scoring, class Poll>
PREFIXCODE_NO_INLINE bool room_search(const Scoring& scoring,
                                      const Buffer<typename Scoring::Value>& leaves,
                                      const Bounds bounds, const std::vector<size_t>& shares,
                                      size_t room, bool is_complete, int64_t* lengths,
                                      const Poll& poll) {
  using Value = typename Scoring::Value;
  const size_t width = room + 1;
  // Row i is for the i lightest symbols. An incomplete code may start with some room wasted.
  std::vector<Choice> choices((bounds.size + 1) * width, kImpossible);
  std::fill_n(choices.begin(), is_complete ? 1 : width, kDone);
  Buffer<Value> scores(width), scores_before(width);

  for (size_t i = 0; i < bounds.size; ++i, scores.swap(scores_before)) {
    const Choice* const before = &choices[i * width];
    Choice* const now = &choices[(i + 1) * width];
    for (size_t j = bounds.least[i] - bounds.shortest; bounds.length(j) <= bounds.greatest[i];
         ++j) {
      poll();
      Value own = scoring.settled(leaves[i]);
      for (size_t above = j; above-- > 0;) own = scoring.sunk(leaves[i], above, own);
      for (size_t taken = shares[j], others = 0; taken < width; ++taken, ++others) {
        if (before[others] == kImpossible) continue;
        const Value score = i ? scoring.add(own, scores_before[others]) : own;
        if (now[taken] != kImpossible && !scoring.better(score, scores[taken])) continue;
        scores[taken] = score;
        now[taken] = static_cast<Choice>(j);
      }
    }
  }

  for (size_t i = bounds.size; i > 0; --i) {
    const Choice level = choices[i * width + room];
    if (level == kImpossible) return false;
    lengths[i - 1] = bounds.length(level);
    room -= shares[level];
  }
  return true;
}

}  // namespace prefixcode

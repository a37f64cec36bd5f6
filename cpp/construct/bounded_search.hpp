// Two dynamic programmes for per-symbol length bounds, for when package-merge does not apply: the
// cost is not convex, or the code must be complete. `group_search` suits few distinct bounds, and
// `room_search` suits few levels.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"
#include "bounded_merge.hpp"

namespace prefixcode {

// A *scoring* defines the cost. `settled` is the cost of a leaf, seen from its own level. `sunk`
// turns the cost of some leaves seen from one level into their cost seen from the level above,
// given their total weight.

// The scoring for an objective with growth g. A leaf scores w (1 + g + ... + g^depth), unless the
// objective is steep (d < -1): then it scores w g^depth, and higher is better.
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

// The scoring for an arbitrary cost per length. Going below level j costs steps[j] per unit of
// weight, and going below the last level costs nothing.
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

// The best move in a state: the index of a group or of a level that gets a codeword, or one of
// these.
using Choice = uint8_t;
constexpr Choice kImpossible = 255, kSink = 254, kDone = 253;

// The states of `group_search`. Symbols with the same bounds form a group, in which a heavier
// symbol is never deeper. So the symbols left to place are the lightest few of each group. Those
// counts are the digits of one mixed-radix number, the `rest`. The groups that may go deepest have
// the lowest digits, so the rests that can occur on a level are those below some number.
//
// Groups of 3 and 1 symbols have the strides 1 and 4. The rest 6 = 2 + 4 is two symbols of the
// first group and the one of the second.
class Groups {
 public:
  struct Group {
    int64_t min_length, max_length;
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
        if (group.max_length < bounds.length(j)) break;
        rests *= group.members.size() + 1;
        symbols += group.members.size();
      }
      nodes = bounds.is_unlimited && j == bounds.last ? symbols : std::min(nodes, symbols);
      levels.push_back({rests, nodes, std::vector<Choice>(rests * (nodes + 1), kImpossible)});
    }
  }

  // Backtracks through the choices from the top. False if there is no code.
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
    const int64_t min_length = bounds_.min_length[i], max_length = bounds_.max_length[i];
    auto group = groups.begin();
    for (; group != groups.end() && group->max_length >= max_length; ++group) {
      if (group->min_length == min_length && group->max_length == max_length) return *group;
    }
    return *groups.insert(group, {min_length, max_length, {}, 0});
  }

  const Bounds bounds_;
};

// The scores of the states of one level, and the two moves that can improve them. A score means
// nothing while its state's choice is kImpossible.
template <class Scoring>
struct ScoredLevel {
  using Value = typename Scoring::Value;
  const Scoring& scoring;
  Groups::Level& level;
  Value* scores;

  // Tries giving an open node to `leaf` of group g, which takes `rest`, of `size` symbols, to
  // `others`.
  void try_placing(const Value& leaf, size_t g, size_t rest, size_t others, size_t size) const {
    Value* const best = &scores[level.state(rest, 0)];
    Choice* const choices = &level.choices[level.state(rest, 0)];
    const Value settled = scoring.settled(leaf);
    for (size_t open = std::min(size, level.nodes); open > 0; --open) {
      const size_t after = level.state(others, open - 1);
      if (level.choices[after] == kImpossible) continue;
      const Value score = others ? scoring.add(settled, scores[after]) : settled;
      if (choices[open] != kImpossible && !scoring.better(score, best[open])) continue;
      best[open] = score;
      choices[open] = static_cast<Choice>(g);
    }
  }

  // Tries splitting all of 1 ... max_open open nodes, which takes `rest` to the `next` level.
  // sunk(score) is a score of that level as seen from this one.
  template <class Sunk>
  void try_splitting(const ScoredLevel& next, const Sunk& sunk, size_t radix, size_t rest,
                     size_t size, size_t max_open) const {
    Value* const best = &scores[level.state(rest, 0)];
    Choice* const choices = &level.choices[level.state(rest, 0)];
    // In descending order, since an unlimited last level reads its own states with more nodes.
    for (size_t open = std::min(max_open, level.nodes); open > 0; --open) {
      const size_t after = next.level.state(rest, std::min(size, open * radix));
      if (next.level.choices[after] == kImpossible) continue;
      const Value score = sunk(next.scores[after]);
      // A tie goes to splitting, which keeps the longest codeword short.
      if (choices[open] != kImpossible && scoring.better(best[open], score)) continue;
      best[open] = score;
      choices[open] = kSink;
    }
  }
};

// The dynamic programme over (level, rest, open nodes), where an open node is not yet a leaf or
// split. In each state, either the heaviest remaining symbol of some group takes an open node, or
// all the open nodes split. Nodes beyond one per symbol are dropped, unless the code must be
// complete. Level 0 has `roots` nodes.
//
// A state depends on smaller rests of its own level and on the same rest of the next level. So
// levels go from the deepest up, rests go up, and only two levels of scores are kept.
template <class Scoring, class Poll>
PREFIXCODE_NO_INLINE bool group_search(const Scoring& scoring,
                                       const Buffer<typename Scoring::Value>& leaves,
                                       const Bounds bounds, size_t roots, bool is_complete,
                                       int64_t* lengths, const Poll& poll) {
  using Value = typename Scoring::Value;
  constexpr size_t kRestsPerPoll = 256;
  Groups plan(bounds, roots);
  Buffer<Value> scores, deeper_scores;

  for (size_t j = bounds.last + 1; j-- > 0; scores.swap(deeper_scores)) {
    Groups::Level& level = plan.levels[j];
    scores.resize(level.choices.size());
    level.choices[0] = kDone;
    const bool is_last = j == bounds.last;
    const ScoredLevel<Scoring> here{scoring, level, scores.data()};
    const ScoredLevel<Scoring> next =
        is_last ? here : ScoredLevel<Scoring>{scoring, plan.levels[j + 1], deeper_scores.data()};
    // The weight and the number of the symbols in each rest.
    Buffer<Value> totals(level.rests);
    std::vector<size_t> sizes(level.rests);

    for (size_t rest = 1; rest < level.rests; ++rest) {
      if (rest % kRestsPerPoll == 1) poll();
      for (size_t g = 0; g < plan.groups.size(); ++g) {
        const Groups::Group& group = plan.groups[g];
        const size_t left = group.left(rest);
        if (left == 0) continue;
        const Value& leaf = leaves[group.members[left - 1]];
        const size_t others = rest - group.stride;
        totals[rest] = others ? scoring.add(leaf, totals[others]) : leaf;
        sizes[rest] = sizes[others] + 1;
        if (group.min_length <= bounds.length(j))
          here.try_placing(leaf, g, rest, others, sizes[rest]);
      }

      const bool may_go_deeper = rest < next.level.rests && (!is_last || bounds.is_unlimited);
      if (!may_go_deeper) continue;
      const size_t size = sizes[rest],
                   max_open = is_complete ? size / bounds.radix : size - is_last;
      const auto sunk = [&](const Value& below) { return scoring.sunk(totals[rest], j, below); };
      here.try_splitting(next, sunk, bounds.radix, rest, size, max_open);
    }
  }

  return plan.read_lengths(lengths);
}

// The dynamic programme over (symbols placed, their Kraft sum), which is a multiple-choice
// knapsack. The Kraft sum is counted in nodes of the last level: a node of level j takes shares[j]
// of them, and there are `room` in all. For binary lengths 1 to 3, the shares are 4, 2, 1 and the
// room is 8.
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
    for (size_t j = bounds.min_length[i] - bounds.shortest;
         bounds.length(j) <= bounds.max_length[i]; ++j) {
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

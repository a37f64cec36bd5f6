// Huffman's algorithm in linear time (van Leeuwen's two-queue method), over any algebra.
//
// The leaves are sorted, and parents are made in ascending order too, so the lightest item is
// always at the front of one of two queues. For the weights 1 1 2 5:
//
//   leaves    subtrees   merge
//   1 1 2 5              1 + 1
//   2 5       2          2 + 2
//   5         4          5 + 4 is the root, which is not made
//
// The profile is (1, 1, 2): one codeword of length 1, one of length 2, and two of length 3.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

// profile[l] leaves lie on level l. A heavier leaf is never deeper, so this is the whole tree.
using Profile = std::vector<size_t>;

// The shape of the tree. Level 0 has `roots` nodes, fewer than there are leaves, and each inner
// node has `radix` children. With roots = radix it is an ordinary tree without its root. With
// radix^k roots, the minimum codeword length is k.
struct Forest {
  size_t radix, roots;

  // The number of children of the first merge. Taking fewer than `radix` stands for the zero-weight
  // dummy leaves of n-ary Huffman coding.
  size_t first_fan_in(size_t leaves) const { return 2 + (leaves - roots - 1) % (radix - 1); }
  size_t merges(size_t leaves) const { return 1 + (leaves - roots - 1) / (radix - 1); }
};

// On a tie, bottom-merge takes the leaf, and top-merge takes the subtree.
template <class Algebra, class Value>
bool leaf_goes_first(const Algebra& algebra, bool top_merge, const Value& leaf,
                     const Value& subtree) {
  return top_merge ? algebra.less(leaf, subtree) : !algebra.less(subtree, leaf);
}

// The fronts of a queue of leaves and a queue of subtrees, each in ascending order.
template <class Algebra, bool kTopMerge>
struct Queues {
  using Value = typename Algebra::Value;
  const Algebra algebra;
  const Value *leaf, *leaves_end, *subtree, *subtrees_end;

  size_t size() const { return (leaves_end - leaf) + (subtrees_end - subtree); }

  const Value& pop() {
    const bool from_leaves =
        subtree == subtrees_end ||
        (leaf != leaves_end && leaf_goes_first(algebra, kTopMerge, *leaf, *subtree));
    return from_leaves ? *leaf++ : *subtree++;
  }

  // Removes the `fan_in` lightest items and returns their parent.
  PREFIXCODE_ALWAYS_INLINE Value merge(size_t fan_in) {
    if (fan_in == 2 && leaves_end - leaf >= 2 && subtrees_end - subtree >= 2) {
      // The two lightest of two sorted pairs are the winners of the crosswise comparisons.
      // These are independent of each other and need no branch.
      const bool first = leaf_goes_first(algebra, kTopMerge, leaf[0], subtree[1]);
      const bool second = leaf_goes_first(algebra, kTopMerge, leaf[1], subtree[0]);
      const Value sum = algebra.add(lighter(leaf[0], subtree[1]), lighter(leaf[1], subtree[0]));
      const size_t leaves = size_t{first} + size_t{second};
      leaf += leaves;
      subtree += 2 - leaves;
      return algebra.grow(sum);
    }
    Value sum = pop();
    for (size_t taken = 1; taken < fan_in; ++taken) sum = algebra.add(sum, pop());
    return algebra.grow(sum);
  }

 private:
  Value lighter(Value x, Value y) const { return algebra.less(x, y) ? x : y; }
};

// Counts the leaves on each level. Both queues are first in, first out, so the inner nodes of a
// level are consecutive merges, and no parent pointers are needed. subtree_children[j] is the
// number of children of merge j that are not leaves. `unmerged` of the `size` leaves are roots.
PREFIXCODE_NO_INLINE inline Profile levels_of_merges(const uint16_t* subtree_children, size_t size,
                                                     size_t unmerged, Forest forest) {
  Profile profile;
  profile.reserve(32);
  profile.push_back(unmerged);
  for (size_t end = forest.merges(size), width = forest.roots - unmerged; width > 0;) {
    size_t below = 0;
    for (size_t j = end - width; j < end; ++j) below += subtree_children[j];
    profile.push_back(width * forest.radix - below);
    end -= width;
    width = below;
  }
  profile.back() -= forest.radix - forest.first_fan_in(size);
  return profile;
}

// `items` are the leaves in ascending order, and are overwritten. Merge j is stored in place of
// leaf j. That leaf is gone by then: j + 1 merges consume at least 2 (j + 1) items, of which at
// most j are subtrees.
template <bool kTopMerge, class Algebra>
PREFIXCODE_NO_INLINE Profile two_queue(const Algebra& algebra,
                                       Buffer<typename Algebra::Value>& items, Forest forest) {
  const size_t merges = forest.merges(items.size()), radix = forest.radix;
  auto* const start = items.data();
  Queues<Algebra, kTopMerge> queues{algebra, start, start + items.size(), start, start};
  Buffer<uint16_t> subtree_children(merges);
  size_t fan_in = forest.first_fan_in(items.size());
  for (size_t j = 0; j < merges; ++j, fan_in = radix) {
    const auto* const before = queues.subtree;
    start[j] = queues.merge(fan_in);
    subtree_children[j] = static_cast<uint16_t>(queues.subtree - before);
    ++queues.subtrees_end;
  }

  return levels_of_merges(subtree_children.data(), items.size(), queues.leaves_end - queues.leaf,
                          forest);
}

// Equal subtrees that are neighbours in their queue.
template <class Value>
struct SubtreeRun {
  Value value;
  size_t count;
  size_t leaves_before;  // the leaves that were merged before this run; set when it is merged
};

// Counts the leaves on each level of a binary tree, from the runs of `subtrees` and the
// `leaves_used` leaves that were merged. They left the queues deepest first, so this reads that
// order backwards, one level at a time.
template <class Value>
Profile levels_of_runs(Buffer<SubtreeRun<Value>>& subtrees, size_t leaves_used, size_t size,
                       size_t roots) {
  Profile profile{size - leaves_used};
  for (size_t width = 2 * (roots - profile[0]); width > 0;) {
    size_t leaves_here = 0, subtrees_here = 0;
    while (leaves_here + subtrees_here < width) {
      const size_t room = width - leaves_here - subtrees_here;
      const size_t next_leaves =
          leaves_used - (subtrees.empty() ? 0 : subtrees.back().leaves_before);
      if (next_leaves > 0) {
        const size_t taken = std::min(room, next_leaves);
        leaves_here += taken;
        leaves_used -= taken;
      } else {
        const size_t taken = std::min(room, subtrees.back().count);
        subtrees_here += taken;
        subtrees.back().count -= taken;
        if (subtrees.back().count == 0) subtrees.pop_back();
      }
    }
    profile.push_back(leaves_here);
    width = 2 * subtrees_here;
  }
  return profile;
}

// The binary algorithm for run-length encoded leaves: distinct values, each with its repeats. A run
// of equal items pairs off in one step, so the work depends on the number of runs and not of
// symbols. Seven items of weight 1 make a run of three 2s, and one waits for the next run.
template <class Algebra>
Profile two_queue_of_runs(const Algebra& algebra, const Buffer<typename Algebra::Value>& leaves,
                          const int64_t* repeats, size_t size, size_t roots, bool top_merge) {
  using Value = typename Algebra::Value;
  Buffer<SubtreeRun<Value>> subtrees;
  subtrees.reserve(4 * leaves.size());
  size_t leaf = 0, subtree = 0, leaves_used = 0;
  Value odd_one{};  // the item taken last, if it still waits for a partner
  bool waiting = false;

  for (size_t wanted = 2 * (size - roots); wanted > 0;) {
    const bool from_leaves =
        subtree == subtrees.size() ||
        (leaf < leaves.size() &&
         leaf_goes_first(algebra, top_merge, leaves[leaf], subtrees[subtree].value));
    const Value value = from_leaves ? leaves[leaf] : subtrees[subtree].value;
    size_t count = from_leaves ? static_cast<size_t>(repeats[leaf++]) : subtrees[subtree].count;
    count = std::min(count, wanted);
    wanted -= count;
    if (from_leaves) {
      leaves_used += count;
    } else {
      subtrees[subtree++] = {value, count, leaves_used};
    }
    // Needs d >= 0: no parent may be lighter than the rest of the run.
    if (waiting) {
      subtrees.push_back({algebra.grow(algebra.add(odd_one, value)), 1, 0});
      --count;
    }
    if (count >= 2) subtrees.push_back({algebra.grow(algebra.add(value, value)), count / 2, 0});
    waiting = count % 2;
    odd_one = value;
  }

  subtrees.resize(subtree);  // the others are roots
  return levels_of_runs(subtrees, leaves_used, size, roots);
}

}  // namespace prefixcode

// The optimal alphabetic (order-preserving) tree for d >= 0 in O(n log n), by the Garsia-Wachs form
// of the Hu-Tucker algorithm.
//
// Find the leftmost three neighbours x, y, z with x <= z, where the end of the list counts as
// infinite. Merge x and y, move their parent left past all lighter items, and repeat:
//
//   3 2 2 5   ->   4 3 5   ->   7 5   ->   12        the depths are 2 3 3 1
//
// The merge tree may have its leaves out of order, but an ordered tree with the same depths exists,
// and is optimal. A skip list makes each move take O(log n).
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "../compiler.hpp"
#include "skip_list.hpp"

namespace prefixcode {

// Whether a complete binary tree has these leaf depths from left to right.
PREFIXCODE_NO_INLINE inline bool is_ordered_tree(const int64_t* depths, size_t size) {
  std::vector<int64_t> roots;
  for (size_t i = 0; i < size; ++i) {
    int64_t depth = depths[i];
    for (; !roots.empty() && roots.back() == depth; --depth) roots.pop_back();
    roots.push_back(depth);
  }
  return roots == std::vector<int64_t>{0};
}

// `items` are the leaves in the user's order. Calls `poll` now and then.
template <class Algebra, class Poll>
void garsia_wachs(const Algebra& algebra, const Buffer<typename Algebra::Value>& items,
                  int64_t* lengths, const Poll& poll) {
  constexpr uint32_t kMergesPerPoll = 65536;
  // Nodes 1 ... size are the leaves, and the parents follow as they are made. Node 0 is the head.
  const uint32_t size = static_cast<uint32_t>(items.size()), root = 2 * size - 1;
  SkipList<typename Algebra::Value> list(root);
  Buffer<uint32_t> parent_of(root + 1);
  std::vector<uint32_t> unsettled;  // nodes whose two left neighbours may be due to merge
  uint32_t newest = size;
  // Of equal nodes, the older counts as lighter. Breaking ties by position would do for exact sums,
  // but a rounded sum can tie with a smaller one, and the lengths then fit no ordered tree.
  const auto precedes = [&](uint32_t x, uint32_t y) {
    return x < y ? !algebra.less(list[y], list[x]) : algebra.less(list[x], list[y]);
  };

  // Merges `second` with its left neighbour, and moves the parent left past all lighter items.
  const auto merge = [&](uint32_t second) {
    const uint32_t first = list.left(second), previous = newest, parent = ++newest;
    if (parent % kMergesPerPoll == 0) poll();
    uint32_t place = list.left(first);
    list.remove(first);
    list.remove(second);
    list[parent] = algebra.grow(algebra.add(list[first], list[second]));
    parent_of[first] = parent_of[second] = parent;

    // Invariant: to the left of here, every item is heavier than the one two places to its right.
    // So if two neighbours are both lighter than the parent, so is everything between them and
    // here.
    const auto lighter = [&](uint32_t node) { return node != 0 && precedes(node, parent); };
    const auto can_skip_to = [&](uint32_t node) {
      return lighter(node) && lighter(list.right(node));
    };
    // A shortcut for sorted input, where the parent belongs next to the previous parent. That one
    // is to our left if it is still in the list and settled.
    const bool previous_is_left = previous > size && previous != first && previous != second &&
                                  previous != place &&
                                  (unsettled.empty() || unsettled.back() != previous);
    if (previous_is_left && can_skip_to(previous)) place = previous;
    while (lighter(place)) {
      unsigned lane = lighter(list.left(place)) ? list.top_lane(place) : 0;
      while (lane > 0 && !can_skip_to(list.left(place, lane))) --lane;
      place = list.left(place, lane);
    }
    list.insert_after(place, parent);
    unsettled.push_back(parent);
  };

  // Restores the invariant, by merging wherever an unsettled node is the z of a triple.
  const auto settle = [&] {
    while (!unsettled.empty()) {
      const uint32_t node = unsettled.back(), second = list.left(node);
      const uint32_t first = second == 0 ? 0 : list.left(second);
      if (first != 0 && precedes(first, node)) {
        merge(second);
      } else {
        unsettled.pop_back();
      }
    }
  };

  for (uint32_t leaf = 1; leaf <= size; ++leaf) {
    list[leaf] = items[leaf - 1];
    list.insert_after(list.last(), leaf);
    unsettled.push_back(leaf);
    settle();
  }
  while (newest < root) {
    merge(list.last());
    settle();
  }

  // A parent has a higher number than its children, so depths can overwrite `parent_of` from the
  // root down.
  Buffer<uint32_t>& depth = parent_of;
  depth[root] = 0;
  for (uint32_t node = root - 1; node > 0; --node) depth[node] = depth[parent_of[node]] + 1;
  std::copy_n(depth.begin() + 1, size, lengths);
}

}  // namespace prefixcode

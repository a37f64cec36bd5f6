// A skip list of the slots 1 ... size: a circular doubly linked list (lane 0), with express lanes
// for searching to the left.
#pragma once

#include <cstdint>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

// Slot 0 is the head. A slot starts outside the list, and may leave and join it any time.
template <class Item>
class SkipList {
 public:
  explicit SkipList(size_t size) : slots_(size + 1) {
    uint64_t random = 0x9E3779B97F4A7C15;  // only the speed depends on these numbers
    uint32_t links = 0;
    for (size_t slot = 0; slot <= size; ++slot) {
      random ^= random << 13;  // xorshift64
      random ^= random >> 7;
      random ^= random << 17;
      // One slot in eight goes on to the next lane.
      const unsigned express = lowest_bit(random | uint64_t{1} << 3 * kExpressLanes) / 3;
      slots_[slot].ground = {0, 0};
      slots_[slot].first_express = links;
      slots_[slot].express_lanes = slot == 0 ? kExpressLanes : express;
      links += slots_[slot].express_lanes;
    }
    express_.assign(links, Link{0, 0});
  }

  Item& operator[](uint32_t slot) { return slots_[slot].item; }
  uint32_t left(uint32_t slot, unsigned lane = 0) { return link(slot, lane).left; }
  uint32_t right(uint32_t slot) { return link(slot, 0).right; }
  uint32_t last() { return left(0); }
  unsigned top_lane(uint32_t slot) const { return slots_[slot].express_lanes; }

  void insert_after(uint32_t before, uint32_t slot) {
    for (unsigned lane = 0; lane <= top_lane(slot); ++lane) {
      while (top_lane(before) < lane) before = left(before, lane - 1);
      const uint32_t after = link(before, lane).right;
      link(slot, lane) = {before, after};
      link(before, lane).right = link(after, lane).left = slot;
    }
  }

  void remove(uint32_t slot) {
    for (unsigned lane = 0; lane <= top_lane(slot); ++lane) {
      const Link gone = link(slot, lane);
      link(gone.left, lane).right = gone.right;
      link(gone.right, lane).left = gone.left;
    }
  }

 private:
  static constexpr unsigned kExpressLanes = 9;
  struct Link {
    uint32_t left, right;
  };
  struct Slot {
    Item item;
    Link ground;
    uint32_t first_express, express_lanes;
  };
  Link& link(uint32_t slot, unsigned lane) {
    return lane == 0 ? slots_[slot].ground : express_[slots_[slot].first_express + lane - 1];
  }

  Buffer<Slot> slots_;
  Buffer<Link> express_;
};

}  // namespace prefixcode

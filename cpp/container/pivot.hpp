// A prefix code for bytes whose bits are stored by tree node, not by codeword, as in PivCo-Huffman
// (arXiv 2606.05765). The codeword lengths, and so the size, are those of an ordinary Huffman code.
// But a node's bits partition or merge many bytes at once with SIMD, whereas an ordinary decoder
// must finish one codeword to find the next. docs/container-blocks.md specifies the format.
//
// With the lengths a = 1, b = 2, c = 2, the text "abacab" is stored as:
//
//   node            bytes that reach it   its bits
//   root            a b a c a b           1 0 1 0 1 0    which child each byte goes to
//     leaf {b, c}   b c b                 0 1 0          each byte's index in the leaf
//     leaf {a}      a a a                 none
//
// Nodes are stored in preorder, each padded to a byte, so this is 0x15 0x02. The encoder partitions
// from the root down. The decoder counts a node's ones to get the sizes of its children, decodes
// those, and merges them.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "../compiler.hpp"
#include "cursor.hpp"

namespace prefixcode {

// A code table: the bytes that have a codeword, in ascending order, and their codeword lengths.
//
// It is stored as its size minus 1, and then two Exp-Golomb numbers per entry: the gap from the
// previous byte, and the change of length, zigzag-coded (0, -1, 1, -2, ... as 0, 1, 2, 3, ...).
struct ByteCode {
  size_t size = 0;
  std::array<uint8_t, 256> bytes, lengths;

  void write(uint8_t*& out) const {
    *out++ = static_cast<uint8_t>(size - 1);
    BitWriter bits(out);
    // The Exp-Golomb code of a number below 511, and its length of at most 17 bits.
    const auto golomb = [](unsigned number) {
      const unsigned zeros = highest_bit(++number);
      return std::pair((2 * uint64_t{number - (1u << zeros)} + 1) << zeros, 2 * zeros + 1);
    };
    for (int i = 0, end = int(size), byte = -1, length = 0; i < end; ++i) {
      const int change = lengths[i] - length;
      const auto [gap, gap_bits] = golomb(bytes[i] - byte - 1);
      const auto [step, step_bits] = golomb(2 * change ^ -(change < 0));
      byte = bytes[i], length = lengths[i];
      bits.put(gap | step << gap_bits, gap_bits + step_bits);
    }
    out = bits.finish();
  }

  // Checks the ranges. `PivotTree` checks that the code is complete.
  void read(Cursor& cursor, size_t max_size) {
    size = cursor.byte("a table's size minus 1", 1, max_size - 1) + 1;
    BitReader bits(cursor);
    const auto take = [&] {
      constexpr unsigned kTooManyZeros = 12;  // caps the count at one that fails the check below
      const unsigned zeros = lowest_bit(bits.peek() | 1 << kTooManyZeros);
      return static_cast<int>((bits.take(2 * zeros + 1) >> zeros >> 1) + (1u << zeros) - 1);
    };
    for (int i = 0, byte = -1, length = 0; i < int(size); ++i) {
      byte += take() + 1;
      const int change = take();
      length += change / 2 ^ -(change % 2);
      if (byte > 255 || length < 1 || length > 255) refuse("a code table is invalid");
      bytes[i] = static_cast<uint8_t>(byte), lengths[i] = static_cast<uint8_t>(length);
    }
    bits.finish(cursor);
  }
};

// The code tree. Its leaves are *groups* of 16, 8, 4, 2 or 1 bytes with the same codeword length.
// The last bits of a codeword are then a fixed-width index into its group, which needs no nodes: a
// group of 2^width codewords of length l is a leaf at depth l - width.
//
// A byte's *rank* is its position among the leaves from left to right. Each subtree has a range of
// ranks, so comparing with one pivot tells which child a byte goes to.
class PivotTree {
 public:
  // Data is coded in chunks of this many bytes, so that a chunk and its scratch stay in the cache.
  static constexpr size_t kChunk = size_t{1} << 15;
  static constexpr size_t kMaxDepth = 255;
  // Two halves, each with room for a chunk, slack for each level of the tree, and slack at its end.
  static constexpr size_t kScratch = 2 * (kChunk + (kMaxDepth + 2) * kSlack);

  // Throws Corrupt unless the lengths are those of a complete code (a Kraft sum of exactly 1).
  PREFIXCODE_NO_INLINE PivotTree(const ByteCode& code, const Kernels& kernels) : kernels_(kernels) {
    const unsigned longest =
        *std::max_element(code.lengths.begin(), code.lengths.begin() + code.size);
    ByLength count, end;
    sort_by_length(code, longest, count, end);
    add_nodes(code.size, longest, count, end);
  }

  // The number of nodes. Each pads its bits to a byte, so a chunk has fewer bytes of padding.
  size_t nodes() const { return size_; }

  // `out` needs slack, and `scratch` has kScratch bytes. Every byte must have a codeword.
  void encode(const uint8_t* bytes, size_t size, uint8_t* scratch, uint8_t*& out) {
    ranks_.fill(0);
    rank_leaves(0, 0);
    for (size_t start = 0; start < size; start += kChunk) {
      const size_t count = std::min(kChunk, size - start);
      kernels_.translate(bytes + start, count, ranks_.data(), rows_, scratch);
      encode_node(nodes_[0], scratch, count, scratch + kScratch / 2, out);
    }
  }

  // Writes `size` bytes, and may overwrite more of `out`, up to `room`. A chunk that has no slack
  // within `room` is decoded into the scratch and copied. Any input is safe.
  void decode(Cursor& cursor, size_t size, uint8_t* scratch, uint8_t* out, size_t room) {
    uint8_t *const first = scratch, *const second = scratch + kChunk + kSlack;
    for (size_t start = 0; start < size; start += kChunk) {
      const size_t count = std::min(kChunk, size - start);
      uint8_t* const target = start + count + kSlack <= room ? out + start : first;
      Cursor rest = cursor;  // which `take_bits` may redirect to a copy
      is_copied_ = false;
      decode_node(nodes_[0], rest, count, target, second, first);
      cursor.next = cursor.end - rest.left();
      if (target == first) std::memcpy(out + start, first, count);
    }
  }

 private:
  static constexpr unsigned kWidest = 4;   // a group has at most 2^4 bytes, which is one shuffle
  static constexpr unsigned kInner = 255;  // the width that marks an inner node
  static constexpr size_t kMaxGroup = size_t{1} << kWidest, kMaxNodes = 2 * 256 - 1;
  struct Node {
    uint16_t first;  // the index of its first child, or of its group's first byte in `sorted_`
    uint8_t width;   // the bits of an index into its group, or kInner
    uint8_t rank;    // the lowest rank in its subtree
  };
  using ByLength = std::array<uint32_t, kMaxDepth + kWidest + 2>;

  // A counting sort into `sorted_`. Afterwards, the count[l] bytes of length l end at end[l].
  PREFIXCODE_ALWAYS_INLINE void sort_by_length(const ByteCode& code, unsigned longest,
                                               ByLength& count, ByLength& end) {
    std::fill_n(count.begin(), longest + kWidest + 1, 0);
    for (size_t i = 0; i < code.size; ++i) ++count[code.lengths[i]];
    end[0] = 0;
    for (unsigned length = 0; length < longest; ++length)
      end[length + 1] = end[length] + count[length];
    for (size_t i = 0; i < code.size; ++i) sorted_[end[code.lengths[i]]++] = code.bytes[i];
    std::fill_n(sorted_.begin() + code.size, kMaxGroup, 0);  // `unpack` always reads that many
  }

  // Builds the tree breadth first. At each depth the groups come first, widest first, and the
  // remaining nodes are inner ones. `used` nodes are filled in, of the `made` that exist so far.
  PREFIXCODE_ALWAYS_INLINE void add_nodes(size_t symbols, unsigned longest, ByLength& count,
                                          const ByLength& end) {
    size_t used = 0, made = 1, placed = 0;
    for (unsigned depth = 0; used < made; ++depth) {
      const size_t level_end = made;
      for (unsigned width = kWidest + 1; width-- > 0 && depth <= longest;) {
        const unsigned length = depth + width;
        for (size_t groups = count[length] >> width; groups > 0; --groups) {
          if (used == level_end) refuse("a code table has too many codewords");
          nodes_[used++] = {static_cast<uint16_t>(end[length] - count[length]),
                            static_cast<uint8_t>(width), 0};
          count[length] -= 1 << width;
          placed += size_t{1} << width;
        }
      }
      // Each node of the next depth needs at least one byte. So the tree never has more than 256
      // leaves, and fits kMaxNodes.
      if (placed + 2 * (level_end - used) > symbols) refuse("a code table is incomplete");
      for (; used < level_end; made += 2) nodes_[used++] = {static_cast<uint16_t>(made), kInner, 0};
    }
    if (placed < symbols) refuse("a code table has too many codewords");
    size_ = used;
  }

  // Gives the bytes of a subtree their ranks, from `rank` on. Returns the next free one.
  PREFIXCODE_NO_INLINE unsigned rank_leaves(size_t index, unsigned rank) {
    Node& node = nodes_[index];
    node.rank = static_cast<uint8_t>(rank);
    if (node.width == kInner) return rank_leaves(node.first + 1, rank_leaves(node.first, rank));
    for (size_t i = node.first; i < node.first + (size_t{1} << node.width); ++i) {
      ranks_[sorted_[i]] = static_cast<uint8_t>(rank++);
      rows_ |= 1u << sorted_[i] / 16;
    }
    return rank;
  }

  // Writes the bits of a subtree for the `size` ranks that reach it.
  //
  // The two halves of the scratch are stacks, with `ranks` on top of one and `spare` on top of the
  // other. Below them wait the ranks of right children that are not yet encoded. Each byte of the
  // chunk is in only one of those arrays, and each level adds one slack, so a half never overflows.
  // The recursion here and in `decode_node` is at most kMaxDepth deep.
  PREFIXCODE_NO_INLINE void encode_node(const Node& node, uint8_t* ranks, size_t size,
                                        uint8_t* spare, uint8_t*& out) const {
    if (size == 0) return;
    // The subtree's lowest rank suits every kernel: it is below any pivot, and packs as 0.
    std::memset(ranks + size, node.rank, kRankPadding);
    if (node.width != kInner) {
      kernels_.pack(ranks, size, node.rank, node.width, out);
      out += (size * node.width + 7) / 8;
      return;
    }
    const Node &left = nodes_[node.first], &right = nodes_[node.first + 1];
    uint8_t* const bits = std::exchange(out, out + (size + 7) / 8);
    if (left.width == 0 || right.width == 0) {
      const bool side = left.width == 0;  // the other child is a single byte, and has no bits
      const size_t ones = kernels_.select(ranks, size, right.rank, bits, side);
      return encode_node(side ? right : left, ranks, side ? ones : size - ones, spare, out);
    }
    const size_t moved = kernels_.partition(ranks, size, right.rank, bits, spare);
    encode_node(left, ranks, size - moved, spare + moved + kSlack, out);
    encode_node(right, spare, moved, ranks, out);
  }

  // Decodes the `size` bytes that reach a subtree into `out`.
  //
  // The children are decoded side by side into `inputs`, and use `spare` for their own inputs, so
  // the two halves of the scratch swap roles at each level. The children's sizes add up to `size`
  // whatever the bits are, so they always fit. The left child goes first, so whatever a kernel
  // overwrites in its slack is not yet in use.
  //
  // The node is never a single byte. A code has at least two, `expand` handles a child that is one,
  // and two such siblings would have been one group.
  PREFIXCODE_NO_INLINE void decode_node(const Node& node, Cursor& cursor, size_t size, uint8_t* out,
                                        uint8_t* inputs, uint8_t* spare) {
    if (size == 0) return;
    if (node.width != kInner) {
      const uint8_t* const bits = take_bits(cursor, size * node.width);
      return kernels_.unpack(bits, size, node.width, &sorted_[node.first], out);
    }
    const Node &left = nodes_[node.first], &right = nodes_[node.first + 1];
    const uint8_t* const bits = take_bits(cursor, size);
    const size_t ones = kernels_.count_ones(bits, (size + 7) / 8), zeros = size - ones;
    if (left.width == 0 || right.width == 0) {
      const bool side = left.width == 0;
      decode_node(side ? right : left, cursor, side ? ones : zeros, inputs, spare, inputs);
      return kernels_.expand(bits, size, side, inputs, sorted_[(side ? left : right).first], out);
    }
    decode_node(left, cursor, zeros, inputs, spare, inputs);
    decode_node(right, cursor, ones, inputs + zeros, spare + zeros, inputs + zeros);
    kernels_.merge(bits, size, inputs, inputs + zeros, out);
  }

  // Copies the rest of the block to a buffer that has slack, and points the cursor at that.
  PREFIXCODE_NO_INLINE void copy_tail(Cursor& cursor) {
    is_copied_ = true;
    tail_ = Buffer<uint8_t>(cursor.left() + kSlack);
    std::fill_n(std::copy(cursor.next, cursor.end, tail_.data()), kSlack, uint8_t{0});
    cursor = {tail_.data(), tail_.data() + cursor.left()};
  }

  // Returns the next `bits` bits, with slack after them. The padding must be zero, or `count_ones`
  // could count more ones than the node has bytes.
  const uint8_t* take_bits(Cursor& cursor, size_t bits) {
    const size_t size = (bits + 7) / 8;
    if (!is_copied_ && cursor.left() < size + kSlack) copy_tail(cursor);
    const uint8_t* const bytes = cursor.take(size);
    if (bits % 8 != 0 && bytes[size - 1] >> bits % 8 != 0)
      refuse("the padding bits of a byte are not zero");
    return bytes;
  }

  const Kernels& kernels_;
  std::array<Node, kMaxNodes> nodes_;  // breadth first
  size_t size_;
  std::array<uint8_t, 256 + kMaxGroup> sorted_;  // the bytes, by codeword length
  std::array<uint8_t, 256> ranks_;               // by byte
  unsigned rows_ = 0;                            // for `translate`
  Buffer<uint8_t> tail_;                         // see `copy_tail`
  bool is_copied_ = false;
};

}  // namespace prefixcode

// A prefix code of bytes whose bits are stored by node, not by word, as in PivCo-Huffman
// (arXiv 2606.05765). The lengths, and so the size, are Huffman's. But a node's bits partition or
// merge many bytes at once, where a word-by-word coder must finish one to find the next.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "../compiler.hpp"
#include "cursor.hpp"

namespace prefixcode {

// The bytes that have a word, rising, and the length of each.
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

  void read(Cursor& cursor, size_t most) {
    size = cursor.byte("a table's size less 1", 1, most - 1) + 1;
    BitReader bits(cursor);
    const auto take = [&] {
      const unsigned zeros = lowest_bit(bits.peek() | 1 << 12);  // so many are out of range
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

// Words of one length are taken 16, 8, 4, 2 or 1 at a time as a group, which is a leaf of this
// tree. The last bits of a word are then its plain index in the group, and need no node.
class PivotTree {
 public:
  static constexpr size_t kChunk = size_t{1} << 15;  // with its scratch, it stays near the CPU
  static constexpr size_t kScratch = 2 * (kChunk + 257 * kSlack);

  PREFIXCODE_NO_INLINE PivotTree(const ByteCode& code, const Kernels& kernels) : kernels_(kernels) {
    const unsigned longest =
        *std::max_element(code.lengths.begin(), code.lengths.begin() + code.size);
    std::array<uint32_t, 256 + kWidest + 1> count, next;
    std::fill_n(count.begin(), longest + kWidest + 1, 0);
    for (size_t i = 0; i < code.size; ++i) ++count[code.lengths[i]];
    next[0] = 0;
    for (unsigned length = 0; length < longest; ++length)
      next[length + 1] = next[length] + count[length];
    for (size_t i = 0; i < code.size; ++i) sorted_[next[code.lengths[i]]++] = code.bytes[i];
    std::fill_n(sorted_.begin() + code.size, 16, 0);

    // On each depth, the groups come first, widest first, and then the nodes that open further.
    size_t used = 0, ends = 1, placed = 0;
    for (unsigned depth = 0; used < ends; ++depth) {
      const size_t level_end = ends;
      for (unsigned width = kWidest + 1; width-- > 0 && depth <= longest;) {
        const unsigned length = depth + width;
        for (size_t groups = count[length] >> width; groups > 0; --groups) {
          if (used == level_end) refuse("a code table has too many words");
          nodes_[used++] = {static_cast<uint16_t>(next[length] - count[length]),
                            static_cast<uint8_t>(width), 0};
          count[length] -= 1 << width;
          placed += size_t{1} << width;
        }
      }
      // Each of the nodes below will take a byte or more.
      if (placed + 2 * (level_end - used) > code.size) refuse("a code table is incomplete");
      for (; used < level_end; ends += 2) nodes_[used++] = {static_cast<uint16_t>(ends), kInner, 0};
    }
    if (placed < code.size) refuse("a code table has too many words");
    size_ = used;
  }

  // Padding adds less than this many bytes to the bits of a chunk.
  size_t nodes() const { return size_; }

  // `out` has slack, and `scratch` has kScratch bytes.
  void encode(const uint8_t* bytes, size_t size, uint8_t* scratch, uint8_t*& out) {
    ranks_.fill(0);
    rank_leaves(0, 0);
    for (size_t start = 0; start < size; start += kChunk) {
      const size_t count = std::min(kChunk, size - start);
      kernels_.translate(bytes + start, count, ranks_.data(), rows_, scratch);
      encode_node(nodes_[0], scratch, count, scratch + kScratch / 2, out);
    }
  }

  // Writes `size` bytes, and may spoil more, up to `room`.
  void decode(Cursor& cursor, size_t size, uint8_t* scratch, uint8_t* out, size_t room) {
    uint8_t *const first = scratch, *const second = scratch + kChunk + kSlack;
    for (size_t start = 0; start < size; start += kChunk) {
      const size_t count = std::min(kChunk, size - start);
      uint8_t* const target = start + count + kSlack <= room ? out + start : first;
      Cursor rest = cursor;
      is_copied_ = false;
      decode_node(nodes_[0], rest, count, target, second, first);
      cursor.next = cursor.end - rest.left();
      if (target == first) std::memcpy(out + start, first, count);
    }
  }

 private:
  static constexpr unsigned kWidest = 4, kInner = 255;
  struct Node {
    uint16_t first;  // of its two children, or of its group's bytes in `sorted_`
    uint8_t width;   // of the index in its group, or kInner
    uint8_t rank;    // of the leftmost byte below it
  };

  // Numbers the bytes from left to right, so that one comparison tells the side of each.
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

  // The two halves of the scratch are stacks, with `ranks` on top of one and `spare` of the other.
  // Under them wait the ranks of right children, which with these are at most a chunk, and a slack
  // for each level. The recursion here and below is at most 255 deep.
  PREFIXCODE_NO_INLINE void encode_node(const Node& node, uint8_t* ranks, size_t size,
                                        uint8_t* spare, uint8_t*& out) const {
    if (size == 0) return;
    std::memset(ranks + size, node.rank, kSlack / 2);
    if (node.width != kInner) {
      kernels_.pack(ranks, size, node.rank, node.width, out);
      out += (size * node.width + 7) / 8;
      return;
    }
    const Node &left = nodes_[node.first], &right = nodes_[node.first + 1];
    uint8_t* const bits = std::exchange(out, out + (size + 7) / 8);
    if (left.width == 0 || right.width == 0) {
      const bool side = left.width == 0;
      const size_t ones = kernels_.select(ranks, size, right.rank, bits, side);
      return encode_node(side ? right : left, ranks, side ? ones : size - ones, spare, out);
    }
    const size_t moved = kernels_.partition(ranks, size, right.rank, bits, spare);
    encode_node(left, ranks, size - moved, spare + moved + kSlack, out);
    encode_node(right, spare, moved, ranks, out);
  }

  // The children's bytes lie side by side in `inputs`, and they use `spare` for their own inputs.
  // All that a kernel spoils past its end is yet to be written. The node is never a single byte:
  // a code has two or more, and two single bytes on one depth would have been a group.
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

  // Near the end of the block, the rest is copied to where it has slack.
  PREFIXCODE_NO_INLINE void copy_tail(Cursor& cursor) {
    is_copied_ = true;
    tail_ = Buffer<uint8_t>(cursor.left() + kSlack);
    std::fill_n(std::copy(cursor.next, cursor.end, tail_.data()), kSlack, uint8_t{0});
    cursor = {tail_.data(), tail_.data() + cursor.left()};
  }

  const uint8_t* take_bits(Cursor& cursor, size_t bits) {
    const size_t size = (bits + 7) / 8;
    if (!is_copied_ && cursor.left() < size + kSlack) copy_tail(cursor);
    const uint8_t* const bytes = cursor.take(size);
    if (bits % 8 != 0 && bytes[size - 1] >> bits % 8 != 0)
      refuse("the padding of some bits is not zero");
    return bytes;
  }

  const Kernels& kernels_;
  std::array<Node, 511> nodes_;  // by depth
  size_t size_;
  std::array<uint8_t, 256 + 16> sorted_;  // the bytes, by length
  std::array<uint8_t, 256> ranks_;
  unsigned rows_ = 0;
  Buffer<uint8_t> tail_;
  bool is_copied_ = false;
};

}  // namespace prefixcode

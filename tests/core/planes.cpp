// Planes of many shapes come back, with the same bytes from the plain and the vector kernels.
#include "../../cpp/container/planes.hpp"

#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "../../cpp/container/vector.hpp"

using namespace prefixcode;
using Bytes = std::vector<uint8_t>;

namespace {

std::mt19937 engine;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("failed: %s\n", what);
  std::exit(1);
}

Bytes written(const Bytes& plane, const Kernels& with, const Chooser& choose) {
  const size_t most = plane.size() + plane.size() / 1024 + 8;
  Bytes room(most + PlaneWriter::kSegmentSlack);
  uint8_t* end = room.data();
  PlaneWriter(with, choose).write(plane.data(), plane.size(), end);
  expect(end <= room.data() + most, "the bound holds");
  return {room.data(), end};
}

// Returns the compressed size.
size_t round_trip(const Bytes& plane, const Chooser& choose) {
  const Bytes blob = written(plane, kernels(), choose);
  expect(blob == written(plane, plain::kKernels, choose), "all kernels write the same");
  for (const Kernels& with : {plain::kKernels, kernels()}) {
    Bytes out(plane.size());
    Cursor cursor{blob.data(), blob.data() + blob.size()};
    const uint8_t* const found = read_plane(with, cursor, out.size(), out.data(), out.size());
    expect(cursor.left() == 0 && std::equal(plane.begin(), plane.end(), found), "it comes back");
  }
  return blob.size();
}

// Each halving makes small bytes more likely, and with none they are noise.
void append(Bytes& plane, size_t size, unsigned halvings) {
  for (; size > 0; --size)
    plane.push_back(static_cast<uint8_t>(engine() % 256 >> engine() % (halvings + 1)));
}

// A tree with a leaf on every level, as deep as its size allows.
void deepest_lengths(const Histogram&, ByteCode& code) {
  for (size_t i = 0; i < code.size; ++i)
    code.lengths[i] = static_cast<uint8_t>(std::min(i + 1, code.size - 1));
}

// The worked example at the top of pivot.hpp.
void check_example() {
  const ByteCode code{3, {'a', 'b', 'c'}, {1, 2, 2}};
  const Bytes text{'a', 'b', 'a', 'c', 'a', 'b'};
  Bytes scratch(PivotTree::kScratch), room(2 + kSlack);
  uint8_t* end = room.data();
  PivotTree(code, kernels()).encode(text.data(), text.size(), scratch.data(), end);
  expect(Bytes(room.data(), end) == Bytes{0x15, 0x02}, "the example holds");
}

}  // namespace

int main() {
  check_example();
  // Huffman's code under another type, as a named objective would give it.
  const Chooser named = [](const Histogram& counts, ByteCode& code) {
    huffman_lengths(counts, code);
  };
  size_t sampled = 0, exact = 0;
  for (int round = 0; round < 60; ++round) {
    Bytes plane;
    for (unsigned pieces = 1 + engine() % 5; pieces > 0; --pieces) {
      const size_t most = round % 2 ? 300 : 120000, size = 1 + engine() % most;
      append(plane, size, engine() % 2 ? 0 : engine() % 9);
    }
    sampled += round_trip(plane, huffman_lengths), exact += round_trip(plane, named);
  }
  // In all, since a single plane may also be cut at other places.
  expect(sampled <= exact + exact / 500, "skipping noise costs at most 0.2%");

  Bytes rare;
  for (size_t i = 0; i < 100000; ++i)
    rare.push_back(static_cast<uint8_t>(engine() % (i % 100 ? 3 : 256)));
  expect(round_trip(rare, deepest_lengths) < rare.size() / 2, "a deep tree is used");
  std::puts("all agree");
}

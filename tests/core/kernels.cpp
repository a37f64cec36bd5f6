// Each kernel, plain and vector, beside the obvious loop. Arrays have just the slack that a kernel
// is promised, so that a sanitizer sees any access past it.
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "../../cpp/container/vector.hpp"

using namespace prefixcode;
using Bytes = std::vector<uint8_t>;

namespace {

std::mt19937 engine;

unsigned below(size_t end) { return static_cast<unsigned>(engine() % end); }

Bytes drawn(size_t size, unsigned first = 0, unsigned values = 256) {
  Bytes bytes(size);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(first + below(values));
  return bytes;
}

Bytes with_slack(const Bytes& bytes, unsigned filler = below(256)) {
  Bytes longer(bytes.size() + kSlack, static_cast<uint8_t>(filler));
  std::copy(bytes.begin(), bytes.end(), longer.begin());
  return longer;
}

Bytes room_for(size_t size) { return drawn(size + kSlack); }

void expect(bool holds, const char* kernel) {
  if (holds) return;
  std::printf("%s differs\n", kernel);
  std::exit(1);
}

void expect_start(const Bytes& found, const Bytes& start, const char* kernel) {
  expect(std::equal(start.begin(), start.end(), found.begin()), kernel);
}

void check_translate(const Kernels& kernels, size_t size) {
  const unsigned rows = (below(65536) & below(65536)) | 1u << below(16) | (below(8) ? 0 : 0xFFFF);
  const Bytes ranks = drawn(256);
  Bytes in = drawn(size), expected, out = room_for(size);
  for (uint8_t& byte : in) {
    while ((rows >> byte / 16 & 1) == 0) byte += 16;
    expected.push_back(ranks[byte]);
  }
  kernels.translate(in.data(), size, ranks.data(), rows, out.data());
  expect_start(out, expected, "translate");
}

void check_nodes(const Kernels& kernels, size_t size) {
  const auto pivot = static_cast<uint8_t>(1 + below(255));
  const Bytes ranks = drawn(size);
  Bytes bits((size + 7) / 8), sides[2];
  for (size_t i = 0; i < size; ++i) {
    bits[i / 8] |= (ranks[i] >= pivot) << i % 8;
    sides[ranks[i] >= pivot].push_back(ranks[i]);
  }
  const size_t ones = sides[1].size();
  expect(kernels.count_ones(bits.data(), bits.size()) == ones, "count_ones");

  Bytes left = with_slack(ranks, 0), right = room_for(ones), found = room_for(bits.size());
  expect(kernels.partition(left.data(), size, pivot, found.data(), right.data()) == ones,
         "partition");
  expect_start(found, bits, "partition");
  expect_start(left, sides[0], "partition");
  expect_start(right, sides[1], "partition");

  Bytes out = room_for(size);
  kernels.merge(with_slack(bits).data(), size, with_slack(sides[0]).data(),
                with_slack(sides[1]).data(), out.data());
  expect_start(out, ranks, "merge");

  for (const bool side : {false, true}) {
    Bytes kept = with_slack(ranks, 0), filled = ranks;
    found = room_for(bits.size());
    expect(kernels.select(kept.data(), size, pivot, found.data(), side) == ones, "select");
    expect_start(found, bits, "select");
    expect_start(kept, sides[side], "select");

    for (uint8_t& rank : filled) rank = (rank >= pivot) == side ? rank : 77;
    kernels.expand(with_slack(bits).data(), size, side, with_slack(sides[side]).data(), 77,
                   out.data());
    expect_start(out, filled, "expand");
  }
}

void check_groups(const Kernels& kernels, size_t size, unsigned width) {
  const auto first = static_cast<uint8_t>(below(257 - (1 << width)));
  const Bytes ranks = drawn(size, first, 1 << width), symbols = drawn(16);
  Bytes bits((size * width + 7) / 8), expected, found = room_for(bits.size()), out = room_for(size);
  for (size_t i = 0; i < size * width; ++i)
    bits[i / 8] |= ((ranks[i / width] - first) >> i % width & 1) << i % 8;
  for (const uint8_t rank : ranks) expected.push_back(symbols[rank - first]);
  kernels.pack(with_slack(ranks, first).data(), size, first, width, found.data());
  expect_start(found, bits, "pack");
  kernels.unpack(with_slack(bits).data(), size, width, symbols.data(), out.data());
  expect_start(out, expected, "unpack");
}

void check_planes(const Kernels& kernels, size_t count, unsigned width) {
  const unsigned rotation = below(8);
  const Bytes numbers = drawn(count * width);
  Bytes turned = numbers, out(count * width);
  for (size_t i = width - 2; i < turned.size(); i += width)
    store(&turned[i], rotated(load<uint16_t>(&turned[i]), rotation));
  std::vector<Bytes> planes(width, Bytes(count));
  uint8_t* starts[8];
  for (unsigned k = 0; k < width; ++k) starts[k] = planes[k].data();
  kernels.split(numbers.data(), count, width, rotation, starts);
  for (size_t i = 0; i < turned.size(); ++i)
    expect(planes[i % width][i / width] == turned[i], "split");
  kernels.join(starts, count, width, rotation, out.data());
  expect(out == numbers, "join");
}

void check_crc(decltype(Kernels::crc) crc, size_t size) {
  const Bytes bytes = drawn(size);
  const auto before = static_cast<uint32_t>(engine());
  uint32_t state = ~before;
  for (const uint8_t byte : bytes) state = plain::crc_shifted(state ^ byte, 8);
  expect(crc(bytes.data(), size, before) == ~state, "crc");
}

// The worked examples in the comments of kernels.hpp.
void check_examples(const Kernels& kernels) {
  Bytes ranks = with_slack({0, 5, 2, 7, 1}, 0), bits = room_for(1), out = room_for(5);
  expect(kernels.partition(ranks.data(), 5, 4, bits.data(), out.data()) == 2, "partition");
  expect_start(bits, {0b01010}, "partition");
  expect_start(ranks, {0, 2, 1}, "partition");
  expect_start(out, {5, 7}, "partition");

  const Bytes left = with_slack({'a', 'b', 'c'}), right = with_slack({'X', 'Y'});
  kernels.merge(bits.data(), 5, left.data(), right.data(), out.data());
  expect_start(out, {'a', 'X', 'b', 'Y', 'c'}, "merge");
  kernels.expand(bits.data(), 5, true, right.data(), 'a', out.data());
  expect_start(out, {'a', 'X', 'a', 'Y', 'a'}, "expand");

  kernels.pack(with_slack({9, 8, 11}, 8).data(), 3, 8, 2, bits.data());
  expect_start(bits, {0b00'11'00'01}, "pack");
}

}  // namespace

int main() {
  for (const Kernels& each : {plain::kKernels, kernels()}) {
    check_examples(each);
    for (size_t round = 0; round < 600; ++round) {
      const size_t size = round < 300 ? round : below(5000);
      check_translate(each, size);
      check_nodes(each, size);
      for (const unsigned width : {1, 2, 3, 4}) check_groups(each, size, width);
      for (const unsigned width : {2, 4, 8}) check_planes(each, size, width);
      check_crc(each.crc, size);
#ifdef PREFIXCODE_VECTOR
      if (has_crc()) check_crc(simd::crc, size);  // which this CPU may not choose
#endif
    }
  }
  std::puts("all agree");
}

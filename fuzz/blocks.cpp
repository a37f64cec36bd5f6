// A libFuzzer target for the container's C++, with no Python. `make fuzz-blocks` builds and runs
// it.
//
// An input is one byte with the width and the task, a count in two bytes, and the task's data. The
// portable and the SIMD paths must agree.
#include <cstdlib>

#include "../cpp/container/base_writer.hpp"
#include "../cpp/container/block_v1.hpp"
#include "../cpp/container/stream.hpp"

using namespace prefixcode;
using Bytes = std::vector<uint8_t>;  // of the exact size, so that the sanitizer sees any overrun

namespace {

// Bits 2 to 5 of the first byte. block_seeds.py uses these numbers.
enum Task : unsigned {
  kReadVersion1,
  kReadVersion2,
  kReadStream,
  kTripBytes,
  kTripFloats,
  kTripIntegers,
  kReadParts,
  kTripArray,
  kReadAgainstBase,
  kTripAgainstBase,
};

void check(bool is_true) {
  if (!is_true) std::abort();
}

// The result of `work`, or nothing if it refuses.
template <class Work>
std::optional<Bytes> on_every_path(const Work& work) {
  std::optional<Bytes> results[2];
  for (const bool is_portable : {false, true}) {
    force_portable = is_portable;
    of_this_thread<ThreadScratch>() = {};
    try {
      results[is_portable] = work();
    } catch (const Corrupt&) {
    }
  }
  check(results[0] == results[1]);
  return results[0];
}

Cursor cursor_of(const Bytes& bytes) { return {bytes.data(), bytes.data() + bytes.size()}; }

std::optional<Bytes> decoded(const Bytes& payload, unsigned version, size_t width, size_t count) {
  return on_every_path([&] {
    Bytes out(count * width);
    if (version == 1) read_block_v1(cursor_of(payload), width, out.data(), out.size());
    if (version > 1) read_block(cursor_of(payload), version, width, out.data(), out.size());
    return out;
  });
}

// The seed's bytes, picked in a fixed random order that favours the first.
Bytes stretched(const Bytes& seed, size_t width, size_t count) {
  Bytes data(count * width);
  uint64_t state = count;
  for (size_t i = 0, items = seed.size() / width; i < count; ++i) {
    state = state * 6364136223846793005 + 1442695040888963407;
    const size_t pick = i < items ? i : (state >> 32) % items >> (state >> 28 & 3);
    std::memcpy(&data[i * width], &seed[pick * width], width);
  }
  return data;
}

void round_trip(const Bytes& data, size_t width, Contents contents) {
  const Chooser choose = huffman_lengths;
  const auto payload = on_every_path([&] {
    Bytes out(block_bound(data.size()));
    out.resize(BlockWriter(choose, out.data()).write(data.data(), data.size(), width, contents) -
               out.data());
    return Bytes(out);
  });
  check(payload && decoded(*payload, 3, width, data.size() / width) == data);
}

// The parts of version 3 with no checksum, which would refuse almost every change.
void read_parts(const Bytes& payload, size_t width, size_t count) {
  on_every_path([&] {
    Bytes out(count * width);
    Cursor cursor = cursor_of(payload);
    BlockReader(cursor).read_parts(kWidth, width, out.data(), out.size());
    return out;
  });
}

// The first four bytes of the seed say what kind of array it is, and whether to make it smooth.
void round_trip_array(const Bytes& seed, size_t width, size_t count) {
  const unsigned kind = seed[0];
  Bytes data = stretched(Bytes(seed.begin() + 4, seed.end()), width, count);
  const ArrayForm form{std::min<size_t>(seed[1] % 4 == 0 ? seed[1] / 4 : 0, data.size()),
                       width,
                       Order(kind % 3),
                       (kind & 4) != 0,
                       {1, seed[2] + 1u, 16 * (seed[3] + 1u)}};
  if (kind & 8)
    with_any_width(width, [&](auto type) {
      add_up<decltype(type)>(data.data(), count, form.axes[kind >> 4 & 1]);
    });
  const auto payload = on_every_path([&] {
    Bytes out(array_bound(data.size()));
    out.resize(ArrayWriter(out.data()).write(data.data(), data.size(), 1, form) - out.data());
    return Bytes(out);
  });
  check(payload && payload->size() <= block_bound(data.size()) &&
        decoded(*payload, 3, 1, data.size()) == data);
}

Bytes base_of(size_t width, size_t count) {
  Bytes seed(251 * width);
  for (size_t i = 0; i < seed.size(); ++i) seed[i] = static_cast<uint8_t>(i * i / 7);
  return stretched(seed, width, count);
}

std::optional<Bytes> read_against(const Bytes& parts, const Bytes& base) {
  return on_every_path([&] {
    Bytes out(base.size());
    Cursor cursor = cursor_of(parts);
    BlockReader(cursor).read_against(base.data(), out.data(), out.size());
    return out;
  });
}

// The seed gives the differences, the mantissa, the size of the spans, and a byte to damage.
void round_trip_against(const Bytes& seed, size_t width, size_t count) {
  const Bytes base = base_of(width, count);
  Bytes data = stretched(Bytes(seed.begin() + 4, seed.end()), width, count);
  for (size_t i = 0; i < data.size(); ++i) data[i] += base[i];
  std::vector<Span> spans;
  const size_t size = width * std::max<size_t>(count >> seed[1] % 8, 1);
  for (size_t start = 0; start + size <= data.size(); start += size + seed[1] / 8)
    spans.push_back({start, size, width, static_cast<unsigned>(seed[0] % (8 * width))});
  auto parts = on_every_path([&] {
    Bytes out(base_bound(data.size(), spans.size()));
    out.resize(BaseWriter(out.data()).write(data.data(), base.data(), data.size(), spans) -
               out.data());
    return Bytes(out);
  });
  check(parts && read_against(*parts, base) == data);
  (*parts)[seed[2] % parts->size()] ^= seed[3];
  read_against(*parts, base);
}

void read_stream(const Bytes& blob) {
  const uint8_t kind = blob.size() > 5 ? blob[5] : 0;
  if (const auto size = ByteStream::measure(cursor_of(blob), kind); size && *size < 1 << 20) {
    on_every_path([&] {
      ByteStream::description(cursor_of(blob));
      Bytes out(*size);
      return ByteStream::read(cursor_of(blob), out.data(), *size) ? out : Bytes();
    });
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  if (size < 3) return 0;
  const size_t width = size_t{1} << (bytes[0] & 3), count = load<uint16_t>(bytes + 1) + 1;
  const unsigned task = bytes[0] >> 2 & 15;
  const Bytes rest(bytes + 3, bytes + size);
  // Round trips are slow, so only a few counts give large ones.
  const size_t trip_count = count % 1024 == 0 ? count : count % 1024;
  const bool has_item = rest.size() >= width, has_options_and_item = rest.size() >= 4 + width;
  switch (task) {
    case kReadVersion1:
      decoded(rest, 1, width, count);
      break;
    case kReadVersion2:
      decoded(rest, 2, width, count);
      break;
    case kReadStream:
      read_stream(rest);
      break;
    case kTripBytes:
      if (has_item) round_trip(stretched(rest, width, trip_count), 1, Contents::kUnknown);
      break;
    case kTripFloats:
      if (has_item) round_trip(stretched(rest, width, trip_count), width, Contents::kFloats);
      break;
    case kTripIntegers:
      if (has_item) round_trip(stretched(rest, width, trip_count), width, Contents::kIntegers);
      break;
    case kReadParts:
      read_parts(rest, width, count);
      break;
    case kTripArray:
      if (has_options_and_item) round_trip_array(rest, width, trip_count);
      break;
    case kReadAgainstBase:
      read_against(rest, base_of(width, count));
      break;
    case kTripAgainstBase:
      if (has_options_and_item) round_trip_against(rest, width, trip_count);
      break;
  }
  return 0;
}

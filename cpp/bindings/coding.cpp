// Bindings of the loops that count, encode and decode.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>
#include <tuple>
#include <type_traits>
#include <vector>

#include "../bits/decoder.hpp"
#include "../bits/encoder.hpp"
#include "../container/block_v1.hpp"
#include "../container/histogram.hpp"
#include "../container/table.hpp"
#include "arrays.hpp"

namespace prefixcode {
namespace {

using namespace nb::literals;

template <class Work>
auto without_gil(const Work& work) {
  const WithoutGil released;
  return work();
}

// Encodes the keys between each two bounds as one stream. Returns, for each stream, its bytes, its
// number of bits, and the number of keys encoded, which stops short at a key with no codeword.
template <class Key>
nb::list encode(const Encoder& encoder, const Input<Key>& keys, const std::vector<size_t>& bounds) {
  require(!bounds.empty() && std::is_sorted(bounds.begin(), bounds.end()) &&
              bounds.back() <= keys.size(),
          "bounds within the keys");
  using Streams = std::vector<Encoded>;
  Streams& streams = *new Streams;
  const nb::capsule owner(&streams,
                          [](void* held) noexcept { delete static_cast<Streams*>(held); });
  {
    const NoGilFor released(keys.size());
    for (size_t k = 1; k < bounds.size(); ++k) {
      streams.push_back(encoder.encode(keys.data() + bounds[k - 1], bounds[k] - bounds[k - 1]));
    }
  }
  nb::list result;
  for (Encoded& stream : streams) {
    result.append(nb::make_tuple(ByteArray(stream.bytes.data(), {stream.bytes.size()}, owner),
                                 stream.bits, stream.keys));
  }
  return result;
}

// The same for a short text or bytes, whose characters are its keys, with no array in between.
// Returns the bytes and their number of bits, or None if a key has no codeword.
nb::object encode_short(const Encoder& encoder, nb::handle message) {
  PyObject* const item = message.ptr();
  const bool is_text = PyUnicode_Check(item);
  require(is_text || PyBytes_Check(item), "text or bytes");
  const void* const keys = is_text ? PyUnicode_DATA(item) : PyBytes_AS_STRING(item);
  const size_t size = is_text ? PyUnicode_GET_LENGTH(item) : PyBytes_GET_SIZE(item);
  const int width = is_text ? PyUnicode_KIND(item) : 1;
  const Encoded encoded = width == 1   ? encoder.encode(static_cast<const uint8_t*>(keys), size)
                          : width == 2 ? encoder.encode(static_cast<const uint16_t*>(keys), size)
                                       : encoder.encode(static_cast<const uint32_t*>(keys), size);
  if (encoded.keys < size) return nb::none();
  return nb::make_tuple(nb::bytes(encoded.bytes.data(), encoded.bytes.size()), encoded.bits);
}

// Decodes a short message on the stack, and returns its values as bytes. None after a fault.
template <class Value, class Decoder>
nb::object decode_short(const Decoder& decoder, const nb::bytes& data, size_t bits) {
  constexpr size_t kMaxBits = 4096;
  require(decoder.radix() == 2 && bits <= kMaxBits && (bits + 7) / 8 == data.size(), "a few bits");
  Value values[kMaxBits];
  Stream<Value> stream{0, bits, values, values + kMaxBits};
  uint8_t padded[kMaxBits / 8 + 8];
  std::memcpy(padded, data.data(), data.size());
  store_word(padded + data.size(), 0);
  decoder.decode_padded(padded, stream);
  if (stream.fault != Fault::kNone) return nb::none();
  return nb::bytes(values, (stream.out - values) * sizeof(Value));
}

// A stream is given as (first digit, end digit, end of output), and its output starts where the
// previous one ends. The result is (digit reached, output reached, fault).
using Spans = std::vector<std::tuple<size_t, size_t, size_t>>;

template <class Value, class Decoder>
void bind_decoder(nb::module_& module, const char* class_name, const char* factory_name) {
  nb::class_<Decoder> bound(module, class_name);
  if constexpr (!std::is_same_v<Decoder, ByteDecoder>)
    bound.def("decode_short", decode_short<Value, Decoder>);
  bound.def(
      "decode",
      [](const Decoder& decoder, const Input<uint8_t>& data, const Spans& spans,
         const Output<Value>& out) {
        const size_t digits = data.size() * (decoder.radix() == 2 ? 8 : 1);
        std::vector<Stream<Value>> streams;
        size_t start = 0;
        for (const auto& [first, end, stop] : spans) {
          require(first <= end && end <= digits && start <= stop && stop <= out.size(),
                  "streams within the arrays");
          streams.push_back({first, end, out.data() + start, out.data() + stop});
          start = stop;
        }
        decoder.decode(data.data(), streams.data(), streams.size());
        Spans reached;
        for (const auto& stream : streams) {
          reached.emplace_back(stream.position, stream.out - out.data(), size_t(stream.fault));
        }
        return reached;
      },
      array("data"), "spans"_a, array("out"), NoGil());
  module.def(
      factory_name,
      [](const Trie& trie, const Input<Value>& values) {
        require(values.size() == trie.symbols(), "a value for each symbol");
        return without_gil([&] { return new Decoder(trie, values.data()); });
      },
      "trie"_a, array("values"), nb::keep_alive<0, 1>());
}

void bind_counting(nb::module_& module) {
  module.def(
      "count_bytes",
      [](const Input<uint8_t>& data, const Output<int64_t>& counts) {
        require(counts.size() == 256, "a count for each byte");
        constexpr size_t kStep = size_t{1} << 30;
        for (size_t start = 0; start < data.size(); start += kStep) {
          const Histogram part =
              count_bytes(data.data() + start, std::min(kStep, data.size() - start));
          for (size_t byte = 0; byte < 256; ++byte) counts.data()[byte] += part[byte];
        }
      },
      array("data"), array("counts"), NoGil());
}

void bind_tables(nb::module_& module) {
  module.def(
      "write_table",
      [](const Input<uint64_t>& values, const Input<int64_t>& lengths, unsigned order) {
        require(values.size() == lengths.size() && order < 64, "a length for each value");
        const auto bytes = write_table(values.data(), lengths.data(), values.size(), order);
        return nb::bytes(bytes.data(), bytes.size());
      },
      array("values"), array("lengths"), "order"_a);
}

}  // namespace

void decode_block_v1(const uint8_t* payload, size_t payload_size, size_t width, uint8_t* out,
                     size_t size) {
  read_block_v1({payload, payload + payload_size}, width, out, size);
}

void bind_coding(nb::module_& module) {
  bind_counting(module);
  bind_tables(module);
  nb::class_<Encoder>(module, "Encoder")
      .def(
          "__init__",
          [](Encoder* self, const Trie& trie, const Input<int32_t>& symbols) {
            const auto known = [&](int64_t symbol) { return symbol < int64_t(trie.symbols()); };
            const int32_t* const first = symbols.data();
            require(trie.radix() == 2 && std::all_of(first, first + symbols.size(), known),
                    "symbols of a binary code");
            new (self) Encoder(trie, first, symbols.size());
          },
          "trie"_a, array("symbols"), nb::keep_alive<1, 2>())
      .def("encode_short", encode_short)
      .def("encode", encode<uint8_t>, array("keys"), "bounds"_a)
      .def("encode", encode<uint16_t>, array("keys"), "bounds"_a)
      .def("encode", encode<uint32_t>, array("keys"), "bounds"_a);
  bind_decoder<uint8_t, ByteDecoder>(module, "ByteDecoder", "byte_decoder");
  bind_decoder<uint8_t, SymbolDecoder<uint8_t>>(module, "Decoder8", "word_decoder");
  bind_decoder<uint16_t, SymbolDecoder<uint16_t>>(module, "Decoder16", "word_decoder");
  bind_decoder<uint32_t, SymbolDecoder<uint32_t>>(module, "Decoder32", "word_decoder");
  bind_decoder<uint64_t, SymbolDecoder<uint64_t>>(module, "Decoder64", "word_decoder");
  module.def("force_portable", [](bool portable) { force_portable = portable; });
}

}  // namespace prefixcode

// Bindings of the code tree.
#include "../bits/trie.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <algorithm>
#include <numeric>
#include <string>

#include "arrays.hpp"

namespace prefixcode {
namespace {

using namespace nb::literals;

// The codewords of the symbols start ... stop - 1, with `width` characters of `alphabet` per digit.
nb::list words(const Trie& trie, size_t start, size_t stop, const std::string& alphabet) {
  require(stop <= trie.symbols() && alphabet.size() % trie.radix() == 0,
          "known symbols, and a name for each digit");
  const size_t width = alphabet.size() / trie.radix();
  nb::list result;
  Buffer<uint8_t> digits;
  Buffer<char> text;
  for (size_t symbol = start; symbol < stop; ++symbol) {
    digits.resize(trie.length(symbol));
    text.resize(digits.size() * width + 1);
    trie.spell(symbol, digits.data());
    for (size_t k = 0; k < width; ++k) {
      for (size_t i = 0; i < digits.size(); ++i)
        text[i * width + k] = alphabet[digits[i] * width + k];
    }
    result.append(nb::str(text.data(), text.size() - 1));
  }
  return result;
}

// Concatenates the codewords of a message, with one digit per byte.
void spell(const Trie& trie, const Input<uint32_t>& message, const Output<uint8_t>& digits) {
  for (size_t i = 0, used = 0; i < message.size(); ++i) {
    const uint32_t symbol = message.data()[i];
    require(symbol < trie.symbols() && trie.length(symbol) <= digits.size() - used,
            "known symbols, and room for their digits");
    trie.spell(symbol, digits.data() + used);
    used += trie.length(symbol);
  }
}

}  // namespace

void bind_trie(nb::module_& module) {
  nb::class_<Trie>(module, "Trie")
      .def("words", words)
      .def("spell", spell, array("message"), array("digits"), NoGil());
  module.def(
      "trie_in_order",
      [](const Input<int64_t>& lengths, const Input<int64_t>& order, unsigned radix) {
        const auto known = [&](int64_t symbol) { return size_t(symbol) < lengths.size(); };
        require(std::all_of(order.data(), order.data() + order.size(), known), "known symbols");
        const NoGilFor released(lengths.size());
        return Trie::in_order(lengths.data(), lengths.size(), order.data(), order.size(), radix);
      },
      array("lengths"), array("order"), "radix"_a);
  module.def(
      "trie_of_words",
      [](const Input<int64_t>& lengths, const Input<uint8_t>& digits, unsigned radix) {
        const int64_t* const first = lengths.data();
        require(std::accumulate(first, first + lengths.size(), size_t{0}) == digits.size() &&
                    std::all_of(digits.data(), digits.data() + digits.size(),
                                [&](uint8_t digit) { return digit < radix; }),
                "the digits of every codeword");
        return Trie::of_words(first, lengths.size(), digits.data(), radix);
      },
      array("lengths"), array("digits"), "radix"_a, NoGil());
}

}  // namespace prefixcode

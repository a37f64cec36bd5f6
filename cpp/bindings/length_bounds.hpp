// Converting a user's length bounds to arrays. In Python and NumPy, these loops would take longer
// than building a code of a few hundred symbols.
#pragma once

#include <algorithm>
#include <cstdint>

#include "arrays.hpp"

namespace prefixcode {

// Reads a minimum or a maximum. None leaves `value` as it is. False for anything but an int in
// range.
inline bool read_bound(PyObject* given, int64_t most, int64_t& value) {
  if (given == Py_None) return true;
  if (!PyLong_CheckExact(given)) return false;
  int overflow;
  value = PyLong_AsLongLongAndOverflow(given, &overflow);  // -1 on overflow
  return 1 <= value && value <= most;
}

// Fills `spans` with all the minimum lengths and then all the maximum ones. False unless every pair
// is a valid plain tuple; Python then handles it.
inline bool read_plain_bounds(const nb::tuple& pairs, int64_t largest_least, int64_t no_limit,
                              Output<int64_t> spans) {
  const size_t size = pairs.size();
  require(spans.size() == 2 * size, "two places for each pair");
  for (size_t i = 0; i < size; ++i) {
    PyObject* const pair = PyTuple_GET_ITEM(pairs.ptr(), i);
    int64_t least = 1, greatest = no_limit;
    const bool is_plain = PyTuple_CheckExact(pair) && PyTuple_GET_SIZE(pair) == 2 &&
                          read_bound(PyTuple_GET_ITEM(pair, 0), largest_least, least) &&
                          read_bound(PyTuple_GET_ITEM(pair, 1), no_limit, greatest);
    if (!is_plain || least > greatest) return false;
    spans.data()[i] = least;
    spans.data()[size + i] = greatest;
  }
  return true;
}

// Fills `places` with the symbols, if each is an int below `size`.
inline bool read_plain_places(const nb::tuple& symbols, int64_t size, Output<int64_t> places) {
  require(places.size() == symbols.size(), "a place for each symbol");
  for (size_t i = 0; i < places.size(); ++i) {
    PyObject* const symbol = PyTuple_GET_ITEM(symbols.ptr(), i);
    int overflow;
    const int64_t place =
        PyLong_CheckExact(symbol) ? PyLong_AsLongLongAndOverflow(symbol, &overflow) : -1;
    if (place < 0 || place >= size) return false;
    places.data()[i] = place;
  }
  return true;
}

// Fills two rows with every symbol's minimum and maximum length, from the global bounds and those
// of the symbols at `places`. Returns whether `lengths` meet them. A length of 0 always does.
inline bool spread_bounds(
    Input<int64_t> lengths, Input<int64_t> places, Input<int64_t> own_least,
    Input<int64_t> own_greatest, int64_t shortest, int64_t longest,
    nb::ndarray<int64_t, nb::shape<2, -1>, nb::c_contig, nb::device::cpu> spans) {
  const size_t size = lengths.size();
  require(spans.shape(1) == size && own_least.size() == places.size() &&
              own_greatest.size() == places.size(),
          "two bounds for each symbol");
  int64_t *const least = spans.data(), *const greatest = least + size;
  std::fill_n(least, size, shortest);
  std::fill_n(greatest, size, longest);
  for (size_t k = 0; k < places.size(); ++k) {
    const size_t i = static_cast<size_t>(places.data()[k]);
    require(i < size, "places among the symbols");
    least[i] = std::max(least[i], own_least.data()[k]);
    greatest[i] = std::min(greatest[i], own_greatest.data()[k]);
  }
  for (size_t i = 0; i < size; ++i) {
    const int64_t length = lengths.data()[i];
    if (length != 0 && (length < least[i] || length > greatest[i])) return false;
  }
  return true;
}

PREFIXCODE_COLD inline void bind_length_bounds(nb::module_& module) {
  module.def("spread_bounds", spread_bounds, array("lengths"), array("places"), array("least"),
             array("greatest"), nb::arg("shortest"), nb::arg("longest"), array("spans"));
  module.def("read_plain_bounds", read_plain_bounds, nb::arg("pairs"), nb::arg("largest_least"),
             nb::arg("no_limit"), array("spans"));
  module.def("read_plain_places", read_plain_places, nb::arg("symbols"), nb::arg("size"),
             array("places"));
}

}  // namespace prefixcode

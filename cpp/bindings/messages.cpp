// Bindings of the coder of short messages, and of the passes that train it.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../messages/coder.hpp"
#include "arrays.hpp"

namespace prefixcode {
namespace {

using namespace nb::literals;
using View = std::string_view;
using Numbers = std::vector<uint32_t>;

// The bytes of `bytes`, or of text as UTF-8. They live as long as the object, and never change.
std::optional<View> view_of(nb::handle object, bool takes_text) {
  PyObject* const item = object.ptr();
  if (PyBytes_Check(item)) return View(PyBytes_AS_STRING(item), PyBytes_GET_SIZE(item));
  if (!takes_text || !PyUnicode_Check(item)) return std::nullopt;
  Py_ssize_t size;
  if (const char* const text = PyUnicode_AsUTF8AndSize(item, &size)) return View(text, size);
  PyErr_Clear();
  return std::nullopt;
}

std::vector<std::string> checked_phrases(const std::vector<nb::bytes>& given, size_t costs) {
  std::vector<std::string> phrases;
  std::array<bool, 256> has_byte{};
  for (const nb::bytes& phrase : given) {
    require(phrase.size() <= 255, "short phrases");
    phrases.emplace_back(phrase.c_str(), phrase.size());
    if (phrase.size() == 1) has_byte[static_cast<uint8_t>(*phrase.c_str())] = true;
  }
  require(std::count(has_byte.begin(), has_byte.end(), true) == 256, "every single byte");
  require(phrases.size() == costs && costs <= 65536, "a cost for each phrase");
  return phrases;
}

// Encodes or decodes all of a tuple's items without the GIL. Returns the list of results, or the
// index of an item that has the wrong type or that `code` rejects.
template <class Code>
nb::object code_many(const nb::tuple& items, bool takes_text, const Code& code) {
  std::vector<View> views;
  views.reserve(items.size());
  for (const nb::handle item : items) {
    const auto view = view_of(item, takes_text);
    if (!view) return nb::int_(views.size());
    views.push_back(*view);
  }
  nb::list results;
  PhraseCoder::Bytes out;
  // In batches, so that the results are still in the cache when they are copied.
  constexpr size_t kBatch = 4096;
  std::vector<size_t> ends;
  for (size_t start = 0; start < views.size(); start += kBatch) {
    const size_t count = std::min(kBatch, views.size() - start);
    ends.assign(1, 0);
    {
      const WithoutGil released;
      for (size_t used = 0;
           ends.size() <= count && code(views[start + ends.size() - 1], out, used);) {
        ends.push_back(used);
      }
    }
    if (ends.size() <= count) return nb::int_(start + ends.size() - 1);
    for (size_t i = 0; i < count; ++i) {
      results.append(nb::bytes(out.data() + ends[i], ends[i + 1] - ends[i]));
    }
  }
  return results;
}

nb::object encode_one(const PhraseCoder& coder, nb::handle message) {
  const auto view = view_of(message, true);
  if (!view) return nb::none();
  PhraseCoder::Steps steps;
  PhraseCoder::Bytes out;
  size_t size;
  {
    const NoGilFor released(view->size() / 8);
    size = on_best_cpu([&] { return coder.encode(*view, steps, out, 0); });
  }
  return nb::bytes(out.data(), size);
}

nb::object decode_one(const PhraseCoder& coder, nb::handle packed) {
  const auto view = view_of(packed, false);
  if (!view) return nb::none();
  PhraseCoder::Bytes out;
  size_t size = 0, position = 0;
  PhraseCoder::Fault fault;
  {
    const NoGilFor released(view->size() / 8);
    fault = on_best_cpu([&] { return coder.decode(*view, out, size, position); });
  }
  if (fault != PhraseCoder::Fault::kNone) return nb::make_tuple(static_cast<int>(fault), position);
  return nb::bytes(out.data(), size);
}

// A bound method as a bare function of one argument. Dispatching a method takes as long as decoding
// a short message does.
template <nb::object (*kWork)(const PhraseCoder&, nb::handle)>
nb::object as_function(nb::pointer_and_handle<PhraseCoder> self) {
  constexpr auto call = [](PyObject* coder, PyObject* argument) -> PyObject* {
    try {
      return kWork(*nb::inst_ptr<PhraseCoder>(coder), argument).release().ptr();
    } catch (const std::exception&) {  // only memory can fail
      return PyErr_NoMemory();
    }
  };
  static PyMethodDef definition{"code", call, METH_O, nullptr};
  return nb::steal(PyCFunction_New(&definition, self.h.ptr()));
}

void bind_coder(nb::module_& module) {
  using Fault = PhraseCoder::Fault;
  nb::class_<PhraseCoder>(module, "PhraseCoder")
      .def("__init__",
           [](PhraseCoder* self, const std::vector<nb::bytes>& phrases, const Numbers& codewords,
              const Numbers& lengths, uint32_t padding) {
             require(codewords.size() == lengths.size(), "a length for each codeword");
             for (size_t i = 0; i < codewords.size(); ++i) {
               require(lengths[i] - 1 < 32 && codewords[i] << (lengths[i] - 1) << 1 == 0,
                       "left-aligned codewords");
             }
             new (self) PhraseCoder(checked_phrases(phrases, codewords.size()), codewords, lengths,
                                    padding);
           })
      .def_prop_ro("encode", as_function<encode_one>)
      .def_prop_ro("decode", as_function<decode_one>)
      .def("encode_many",
           [](const PhraseCoder& coder, const nb::tuple& messages) {
             PhraseCoder::Steps steps;
             return code_many(messages, true, [&](View message, auto& out, size_t& used) {
               used = on_best_cpu([&] { return coder.encode(message, steps, out, used); });
               return true;
             });
           })
      .def("decode_many", [](const PhraseCoder& coder, const nb::tuple& packets) {
        return code_many(packets, false, [&](View packed, auto& out, size_t& used) {
          size_t position;
          return on_best_cpu([&] { return coder.decode(packed, out, used, position); }) ==
                 Fault::kNone;
        });
      });
}

// Parses the messages that are concatenated in `text`. Writes their phrases, with -1 after each
// message, and returns how many numbers that is.
size_t parse_sample(const Parser& parser, const nb::bytes& text, const Input<int64_t>& sizes,
                    const Output<int32_t>& symbols) {
  View rest(text.c_str(), text.size());
  require(symbols.size() >= rest.size() + sizes.size(), "room for the symbols");
  const WithoutGil released;
  PhraseCoder::Steps scratch;
  int32_t* next = symbols.data();
  for (size_t k = 0; k < sizes.size(); ++k) {
    const auto size = static_cast<size_t>(sizes.data()[k]);
    require(size <= rest.size(), "messages within the text");
    Parser::Step* const steps = scratch.reserve(size + 1);
    parser.parse(rest.substr(0, size), steps);
    for (size_t i = 0; i < size; i += Parser::size_of(steps[i])) {
      *next++ = static_cast<int32_t>(Parser::symbol_of(steps[i]));
    }
    *next++ = -1;
    rest.remove_prefix(size);
  }
  return next - symbols.data();
}

}  // namespace

void bind_messages(nb::module_& module) {
  bind_coder(module);
  nb::class_<Parser>(module, "Parser")
      .def("__init__",
           [](Parser* self, const std::vector<nb::bytes>& phrases, const Numbers& costs) {
             new (self) Parser(checked_phrases(phrases, costs.size()), costs);
           })
      .def("parse", parse_sample, "text"_a, array("sizes"), array("symbols"))
      .def("cost_without", [](const Parser& parser, const nb::bytes& phrase) {
        require(phrase.size() >= 2 && phrase.size() <= 255, "a phrase of several bytes");
        return parser.cost_without(View(phrase.c_str(), phrase.size()));
      });
}

}  // namespace prefixcode

// Bindings of the framing, for streams that Python reads or writes record by record.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include <tuple>

#include "../container/framing.hpp"
#include "plan.hpp"

namespace prefixcode::framing {

// The hash of any version. That of version 1 comes from the package xxhash, and needs the GIL.
class AnyHash {
 public:
  AnyHash(const Header& header, uint64_t seed) : crc_(header, seed) {
    if (header.version >= kFirstWithCrc) return;
    const nb::object module = python_result(PyImport_Import, nb::str("xxhash"));
    const nb::object type = module.attr("xxh3_64");
    xxh3_ = python_result(PyObject_CallObject, type, nb::make_tuple(nb::bytes("", 0), seed));
  }

  AnyHash(const AnyHash& other)
      : crc_(other.crc_), xxh3_(other.xxh3_.is_valid() ? other.call("copy") : nb::object()) {}

  void update(const uint8_t* bytes, size_t size) {
    if (xxh3_.is_valid()) {
      char* const memory = const_cast<char*>(reinterpret_cast<const char*>(bytes));
      const nb::object view =
          nb::steal(PyMemoryView_FromMemory(memory, static_cast<Py_ssize_t>(size), PyBUF_READ));
      if (!view.is_valid()) throw nb::python_error();
      call("update", view);
    } else {
      const NoGilFor released(size / 64);
      crc_.update(bytes, size);
    }
  }

  uint64_t value() const {
    return xxh3_.is_valid() ? nb::cast<uint64_t>(call("intdigest")) : crc_.value();
  }

 private:
  template <class... Objects>
  nb::object call(const char* name, const Objects&... arguments) const {
    const nb::object method = xxh3_.attr(name);
    return python_result(PyObject_CallObject, method, nb::make_tuple(arguments...));
  }

  Crc crc_;
  nb::object xxh3_;
};

using AnyLedger = Ledger<AnyHash>;

// From Python's Header, which is (kind, width, version).
inline Header header_from(const nb::tuple& fields) {
  require(fields.size() == 3, "a header");
  return {nb::cast<uint8_t>(fields[2]), nb::cast<uint8_t>(fields[0]), nb::cast<uint8_t>(fields[1])};
}

// A stored head, or whatever starts with one.
inline Head head_from(nb::handle stored) {
  const Bytes in(stored);
  require(in.size() >= kHeadBytes, "a whole head");
  return Head::read(in.data());
}

inline Mark mark_from(const nb::bytes& stored) {
  require(stored.size() == kMarkBytes, "a whole mark");
  return Mark::read(static_cast<const uint8_t*>(stored.data()));
}

inline void bind_constants(nb::module_& module) {
  module.attr("MAGIC") = nb::bytes(kMagic, sizeof kMagic);
  const std::pair<const char*, size_t> constants[] = {
      {"VERSION", kVersion},
      {"FIRST_WITH_MARKS", kFirstWithMarks},
      {"DESCRIPTION", kDescription},
      {"DATA", kData},
      {"END", kEnd},
      {"MARK", kMark},
      {"INDEX", kIndex},
      {"HEADER_BYTES", kHeaderBytes},
      {"HEAD_BYTES", kHeadBytes},
      {"MARK_BYTES", kMarkBytes},
      {"INDEX_LEAD_BYTES", kIndexLeadBytes},
      {"MAX_BLOCK_SYMBOLS", kMaxSymbols},
      {"BLOCK_SYMBOLS", kBlockSymbols},
  };
  for (const auto& [name, value] : constants) module.attr(name) = value;
  module.def("checksum_bytes",
             [](uint8_t version) { return Header{version, 0, 0}.checksum_bytes(); });
}

inline void bind_records(nb::module_& module) {
  module.def("pack_header", [](const nb::tuple& header) {
    uint8_t bytes[kHeaderBytes], *out = bytes;
    header_from(header).write(out);
    return nb::bytes(bytes, sizeof bytes);
  });
  module.def("pack_head", [](const nb::tuple& header, uint64_t number, uint8_t tag, uint32_t count,
                             uint32_t size) {
    uint8_t bytes[kHeadBytes];
    const uint64_t key =
        write_head<AnyHash>(bytes, header_from(header), number, {tag, count, size});
    return std::tuple(nb::bytes(bytes, sizeof bytes), key);
  });
  module.def("head_fields", [](nb::handle stored) {
    const Head head = head_from(stored);
    return std::tuple(head.tag, head.count, head.size);
  });
  module.def("head_is_in_range", [](const nb::tuple& header, nb::handle stored) {
    return head_from(stored).is_in_range(header_from(header));
  });
  module.def("checked_key", [](const nb::tuple& header, uint64_t number, nb::handle stored) {
    const Bytes in(stored);
    return in.size() == kHeadBytes ? checked_key<AnyHash>(in.data(), header_from(header), number)
                                   : std::nullopt;
  });
  module.def("checksum", [](const nb::tuple& fields, const nb::list& pieces, uint64_t key) {
    const Header header = header_from(fields);
    AnyHash hash(header, key);
    for (const nb::handle piece : pieces) {
      const Bytes in(piece);
      hash.update(in.data(), in.size());
    }
    uint8_t bytes[kXxh3Bytes], *out = bytes;
    put_checksum(out, header, hash.value());
    return nb::bytes(bytes, out - bytes);
  });
  module.def("mark_fields", [](const nb::bytes& stored) {
    const Mark mark = mark_from(stored);
    return std::tuple(mark.position, mark.offset);
  });
}

inline void bind_ledger(nb::module_& module) {
  nb::class_<MarkSpacing>(module, "MarkSpacing")
      .def("__init__", [](MarkSpacing* self,
                          const nb::tuple& header) { new (self) MarkSpacing(header_from(header)); })
      .def("marks_next", &MarkSpacing::marks_next);
  nb::class_<AnyLedger>(module, "Ledger")
      .def("__init__", [](AnyLedger* self,
                          const nb::tuple& header) { new (self) AnyLedger(header_from(header)); })
      .def("at_mark",
           [](const AnyLedger& self, const nb::bytes& mark) {
             return AnyLedger(self.header(), mark_from(mark));
           })
      .def("copy", [](const AnyLedger& self) { return self; })
      .def_prop_ro("position", &AnyLedger::position)
      .def_prop_ro("offset", &AnyLedger::offset)
      .def_prop_ro("records", &AnyLedger::records)
      .def("agrees_with",
           [](const AnyLedger& self, uint8_t tag, uint32_t count, nb::handle payload) {
             const Bytes in(payload);
             return self.agrees_with({tag, count, static_cast<uint32_t>(in.size())}, in.data());
           })
      .def("enter",
           [](AnyLedger& self, uint8_t tag, uint32_t count, uint32_t size, nb::handle checksum) {
             const Bytes in(checksum);
             require(in.size() == self.header().checksum_bytes(), "a whole checksum");
             self.enter({tag, count, size}, in.data());
           })
      .def("write_mark",
           [](AnyLedger& self) {
             require(self.header().has_marks(), "a version with marks");
             uint8_t bytes[kHeadBytes + kMarkBytes + kXxh3Bytes];  // room for either checksum
             return nb::bytes(bytes, self.write_mark(bytes) - bytes);
           })
      .def("write_ending", [](AnyLedger& self) {
        std::vector<uint8_t> bytes(self.ending_bound());
        return nb::bytes(bytes.data(), self.write_ending(bytes.data()) - bytes.data());
      });
}

PREFIXCODE_COLD inline void bind(nb::module_& module) {
  bind_constants(module);
  bind_records(module);
  bind_ledger(module);
}

}  // namespace prefixcode::framing

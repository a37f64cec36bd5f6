// Building a large bytes object in place.
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "../buffer.hpp"
#include "arrays.hpp"

namespace prefixcode {
namespace {

// A bytes object that is filled in place, so that a large result is never copied.
class Blank {
 public:
  explicit Blank(Py_ssize_t size) : bytes_(nb::steal(PyBytes_FromStringAndSize(nullptr, size))) {
    if (!bytes_.is_valid()) throw nb::python_error();
    advise_huge_pages(PyBytes_AsString(bytes_.ptr()), size);
  }

  // Valid until `finish`.
  ByteArray view() {
    require(bytes_.is_valid(), "an unfinished blank");
    return {PyBytes_AsString(bytes_.ptr()), {nb::len(bytes_)}};
  }

  // Copies the pieces in, from `offset` on, and returns the offset after them.
  size_t write(size_t offset, const std::vector<Input<uint8_t>>& pieces) {
    const ByteArray room = view();
    const nb::gil_scoped_release released;
    for (const auto& piece : pieces) {
      require(offset <= room.size() && piece.size() <= room.size() - offset, "room for the pieces");
      std::copy_n(piece.data(), piece.size(), room.data() + offset);
      offset += piece.size();
    }
    return offset;
  }

  nb::object finish(size_t size) {
    require(bytes_.is_valid() && size <= nb::len(bytes_), "a size within the blank");
    PyObject* bytes = bytes_.release().ptr();
    if (_PyBytes_Resize(&bytes, static_cast<Py_ssize_t>(size)) != 0) throw nb::python_error();
    return nb::steal(bytes);
  }

 private:
  nb::object bytes_;
};

}  // namespace

void bind_blank(nb::module_& module) {
  nb::class_<Blank>(module, "Blank")
      .def(nb::init<Py_ssize_t>())
      .def("view", &Blank::view, nb::rv_policy::reference_internal)
      .def("write", &Blank::write)
      .def("finish", &Blank::finish);
}

}  // namespace prefixcode

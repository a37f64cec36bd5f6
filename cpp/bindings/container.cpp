// Bindings of the container's plans, and of whole streams of bytes.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

#include "../container/stream.hpp"
#include "../elementary.hpp"
#include "arrays.hpp"
#include "blank.hpp"
#include "framing.hpp"
#include "plan.hpp"

namespace prefixcode {
namespace {

using namespace nb::literals;

Plan power_plan(double exponent, double growth) {
  return {[=](const Histogram& counts, ByteCode& code) {
            if (std::isinf(growth))
              return merged_lengths(FlaggedPeaks{}, FlaggedPeaks::leaf, counts, code);
            merged_lengths(
                Power{growth}, [=](double count) { return elementary::pow(count, exponent); },
                counts, code);
          },
          false};
}

// Hides this thread's scratch buffers while Python code runs, since a finalizer or a signal handler
// could compress something on the same thread and overwrite them.
struct ScratchSetAside {
  ThreadScratch kept;
  ScratchSetAside() { kept.swap(of_this_thread<ThreadScratch>()); }
  ~ScratchSetAside() { kept.swap(of_this_thread<ThreadScratch>()); }
};

Plan python_plan(const nb::callable& lengths_of) {
  return {[lengths_of](const Histogram& counts, ByteCode& code) {
            std::vector<uint32_t> seen(code.size);
            for (size_t i = 0; i < code.size; ++i) seen[i] = counts[code.bytes[i]];
            const ScratchSetAside aside;
            const WithGil held;
            const nb::object given = python_result(PyObject_CallOneArg, lengths_of, nb::cast(seen));
            const auto lengths = nb::cast<std::vector<uint8_t>>(given);
            require(
                lengths.size() == code.size && std::count(lengths.begin(), lengths.end(), 0) == 0,
                "a length for each count");
            std::copy(lengths.begin(), lengths.end(), code.lengths.begin());
          },
          false};
}

nb::object pack_bytes(const nb::bytes& data, const Plan& plan, size_t threads) {
  require(threads == 1 || plan.is_default, "no Python in other threads");
  const auto* const bytes = static_cast<const uint8_t*>(data.data());
  const size_t size = data.size();
  // Shrinking a large blank gives its pages back, and the next call would pay for them again.
  std::optional<Blank> blank;
  uint8_t* const out = size <= framing::kBlockSymbols
                           ? thread_scratch<kOutputScratch>(ByteStream::bound(size))
                           : blank.emplace(ByteStream::bound(size)).data();
  size_t used;
  {
    const NoGilFor released(size / 16);
    used = ByteStream::write(bytes, size, plan.choose, of_bytes(plan), out, threads) - out;
  }
  return blank ? blank->finish(used) : nb::bytes(out, used);
}

nb::object unpack_bytes(nb::handle blob, size_t most, size_t threads) {
  const Bytes in(blob);
  const Cursor cursor = in.cursor();
  const auto size = ByteStream::measure(cursor);
  if (!size || *size > most) return nb::none();
  try {
    Blank blank(*size);
    const bool is_valid = [&] {
      const NoGilFor released(*size / 16);
      return ByteStream::read(cursor, blank.data(), *size, threads);
    }();
    if (is_valid) return blank.finish(*size);
  } catch (const Corrupt&) {
  } catch (const nb::python_error&) {  // no memory
  }
  return nb::none();
}

// The width, the description and the bytes of the data, if this is one valid stream of an array.
nb::object measure_array(nb::handle blob) {
  const Bytes in(blob);
  const Cursor cursor = in.cursor();
  try {
    const auto size = ByteStream::measure(cursor, framing::kKindOfArray);
    if (const auto text = size ? ByteStream::description(cursor) : std::nullopt) {
      const size_t width = cursor.next[framing::kHeaderBytes - 1];
      return nb::make_tuple(width, nb::bytes(text->data(), text->size()), *size);
    }
  } catch (const Corrupt&) {
  }
  return nb::none();
}

// Whether `values` were filled.
bool read_array(nb::handle blob, nb::handle values, size_t threads) {
  const Bytes in(blob), out(values, PyBUF_WRITABLE);
  const NoGilFor released(out.size() / 16);
  try {
    return ByteStream::read(in.cursor(), out.data(), out.size(), threads);
  } catch (const Corrupt&) {
    return false;
  }
}

}  // namespace

void bind_container(nb::module_& module) {
  nb::class_<Blank>(module, "Blank")
      .def(nb::init<size_t>())
      .def("view", &Blank::view, nb::rv_policy::reference_internal)
      .def("write", &Blank::write)
      .def("finish", &Blank::finish);
  module.def("join", joined);
  framing::bind(module);
  nb::class_<Plan>(module, "Plan");
  module.def("default_plan", [] { return Plan{huffman_lengths, true}; });
  module.def("power_plan", power_plan);
  module.def("python_plan", python_plan);
  module.def("pack_bytes", pack_bytes);
  module.def("unpack_bytes", unpack_bytes);
  module.def("measure_array", measure_array);
  module.def("read_array", read_array);
  module.def("crc32c", [](nb::handle data, uint32_t before) {
    const Bytes in(data);
    const NoGilFor released(in.size() / 64);
    return kernels().crc(in.data(), in.size(), before);
  });
}

}  // namespace prefixcode

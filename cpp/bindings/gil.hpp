// Releasing and taking the GIL in a way that is safe while Python exits. No binding uses nanobind's
// guards. In a free-threaded build, the same calls detach and attach the thread.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>
#include <utility>

#include "../compiler.hpp"

namespace prefixcode {

namespace nb = nanobind;

[[noreturn]] PREFIXCODE_COLD inline void sleep_for_ever() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

// Calls a function of Python's C API that may wait for the GIL, as any that runs Python code may.
//
// Once Python is exiting, versions before 3.14 end a daemon thread that asks for the GIL, with
// pthread_exit. glibc does that by unwinding the stack as an exception would. Our destructors would
// then touch Python objects without the GIL, and the first `noexcept` would abort the process. So
// the thread stops here until the process ends, which is what Python itself does from 3.14 on.
template <class Function, class... Arguments>
auto call_python(Function function, Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {  // C throws nothing else
    sleep_for_ever();
  }
}

// The same for a function that returns a new reference, or null after an error.
template <class Function, class... Objects>
nb::object python_result(Function function, const Objects&... objects) {
  PyObject* const result = call_python(function, objects.ptr()...);
  if (!result) nb::raise_python_error();
  return nb::steal(result);
}

// Python's state of this thread while we have released the GIL, and otherwise null. We keep it
// since PyGILState_Ensure, which would look it up, crashes once the interpreter is gone.
inline PyThreadState*& released_state() { return of_this_thread<PyThreadState*>(); }

PREFIXCODE_NO_INLINE inline void release_gil() { released_state() = PyEval_SaveThread(); }

PREFIXCODE_NO_INLINE inline void take_gil() {
  call_python(PyEval_RestoreThread, std::exchange(released_state(), nullptr));
}

// Releases the GIL for a scope.
class WithoutGil {
 public:
  explicit WithoutGil(bool releases = true) : releases_(releases) {
    if (releases_) release_gil();
  }
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() {
    if (releases_) take_gil();
  }

 private:
  const bool releases_;
};

// The same for a whole binding.
using NoGil = nb::call_guard<WithoutGil>;

// The same for a pass over `size` items, unless the pass is so short that retaking the GIL may cost
// more. A fast pass divides its size, to count in comparable units.
struct NoGilFor : WithoutGil {
  static constexpr size_t kMaxWithGil = 1024;
  explicit NoGilFor(size_t size) : WithoutGil(size > kMaxWithGil) {}
};

// Holds the GIL for a scope, whether or not the binding around it has released it.
class WithGil {
 public:
  WithGil() {
    if (was_released_) take_gil();
  }
  WithGil(const WithGil&) = delete;
  ~WithGil() {
    if (was_released_) release_gil();
  }

 private:
  const bool was_released_ = released_state() != nullptr;
};

}  // namespace prefixcode

// The algebras on Python's objects, which let the constrained searches run on exact numbers.
#pragma once

#include "gil.hpp"

namespace prefixcode {

// A Python object with the operators that the searches use. Those of a Fraction run Python code,
// so unlike nanobind's they go through `call_python`.
struct Object {
  nb::object held;

  Object operator+(const Object& other) const { return apply(PyNumber_Add, other); }
  Object operator-(const Object& other) const { return apply(PyNumber_Subtract, other); }
  Object operator*(const Object& other) const { return apply(PyNumber_Multiply, other); }
  bool operator<(const Object& other) const { return compare(Py_LT, other); }
  bool operator==(const Object& other) const { return compare(Py_EQ, other); }

  template <class... Arguments>
  Object operator()(const Arguments&... arguments) const {
    const auto call = [](PyObject* function, auto*... objects) {
      PyObject* const list[] = {objects...};
      return PyObject_Vectorcall(function, list, sizeof...(objects), nullptr);
    };
    return {python_result(call, held, arguments.held...)};
  }

 private:
  PREFIXCODE_NO_INLINE Object apply(binaryfunc operation, const Object& other) const {
    return {python_result(operation, held, other.held)};
  }

  PREFIXCODE_NO_INLINE bool compare(int relation, const Object& other) const {
    const int holds = call_python(PyObject_RichCompareBool, held.ptr(), other.held.ptr(), relation);
    if (holds < 0) nb::raise_python_error();
    return holds != 0;
  }
};

// An algebra written in Python.
struct Objects {
  using Value = Object;
  Object add_function, grow_function;
  bool less(const Value& x, const Value& y) const { return x < y; }
  PREFIXCODE_NO_INLINE Value add(const Value& x, const Value& y) const {
    return add_function(x, y);
  }
  PREFIXCODE_NO_INLINE Value grow(const Value& x) const { return grow_function(x); }
};

// The pairs of minimax on Python's numbers, with no function written in Python.
struct ObjectPeaks {
  struct Value {
    Object height, mass;
  };
  Object radix;
  PREFIXCODE_NO_INLINE bool less(const Value& x, const Value& y) const {
    return x.height == y.height ? x.mass < y.mass : x.height < y.height;
  }
  PREFIXCODE_NO_INLINE Value add(const Value& x, const Value& y) const {
    if (x.height == y.height) return {x.height, x.mass + y.mass};
    return x.height < y.height ? y : x;
  }
  PREFIXCODE_NO_INLINE Value grow(const Value& x) const { return {x.height * radix, x.mass}; }
};

}  // namespace prefixcode

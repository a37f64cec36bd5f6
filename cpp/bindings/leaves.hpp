// Leaves in an algebra that is chosen at run time.
#pragma once

#include <type_traits>
#include <utility>
#include <variant>

#include "../buffer.hpp"
#include "../construct/algebras.hpp"
#include "../construct/wide.hpp"
#include "arrays.hpp"
#include "objects.hpp"

namespace prefixcode {

// Lets Ctrl-C stop a long search.
PREFIXCODE_NO_INLINE inline void poll() {
  const WithGil held;
  if (call_python(PyErr_CheckSignals) != 0) throw nb::python_error();
}

template <class Algebra>
struct LeavesIn {
  Algebra algebra;
  Buffer<typename Algebra::Value> items;
};

template <class Algebra, class... Listed>
constexpr bool kIsAmong = (std::is_same_v<Algebra, Listed> || ...);

struct Leaves {
  std::variant<LeavesIn<Sum<uint64_t>>, LeavesIn<Sum<uint128_t>>, LeavesIn<Power>,
               LeavesIn<Logarithm>, LeavesIn<LogPeaks>, LeavesIn<CountPeaks>,
               LeavesIn<FlaggedPeaks>, LeavesIn<Objects>, LeavesIn<ObjectPeaks>>
      held;

  template <class Algebra>
  Leaves(const Algebra& algebra, Buffer<typename Algebra::Value>&& items)
      : held(LeavesIn<Algebra>{algebra, std::move(items)}) {}
  Leaves(Leaves&&) = default;

  // Calls work(algebra, items), without the GIL unless the algebra needs it. The searches overwrite
  // their input, so leaves can be used only once. `is_linear` keeps the GIL for a small input.
  //
  // The work is instantiated for every algebra except the `Unused` ones, which Python never passes
  // to it. These instantiations take most of the build time.
  template <class Result, class... Unused, class Work>
  Result consume(const Work& work, bool is_linear = false) {
    return std::visit(
        [&](auto& leaves) -> Result {
          using Algebra = decltype(leaves.algebra);
          if constexpr (kIsAmong<Algebra, Unused...>) {
            fail_precondition("an algebra that suits the search");
          } else {
            auto items = std::move(leaves.items);
            require(items.size() >= 2, "two or more unused leaves");
            const bool needs_gil = kIsAmong<Algebra, Objects, ObjectPeaks>;
            const NoGilFor released(needs_gil ? 0 : is_linear ? items.size() : SIZE_MAX);
            return work(leaves.algebra, items);
          }
        },
        held);
  }

  // The same for a search that does many additions per leaf. Logarithms are converted to WidePower.
  template <class Result, class... Unused, class Work>
  Result search(const Work& work, size_t depth = 0) {
    return consume<Result, Unused...>([&](const auto& algebra, const auto& items) -> Result {
      if constexpr (std::is_same_v<decltype(algebra), const Logarithm&>) {
        Buffer<WidePower::Value> wide;
        const WidePower wide_algebra = without_logarithms(algebra, items, depth, wide);
        return work(wide_algebra, std::as_const(wide));
      } else {
        return work(algebra, items);
      }
    });
  }
};

template <class Number>
struct Numbers {
  const Number* start;
  int64_t stride;
  size_t size;
};

template <class Number>
Numbers<Number> numbers_of(const Strided<Number>& array) {
  return {array.data(), array.stride(0), array.size()};
}

// Leaves whose item i is leaf(source[i]).
template <class Algebra, class Number, class Leaf>
Leaves map_leaves(const Algebra& algebra, Numbers<Number> source, const Leaf& leaf) {
  const NoGilFor released(source.size);
  Buffer<typename Algebra::Value> items(source.size);
  for (int64_t i = 0; i < static_cast<int64_t>(source.size); ++i)
    items[i] = leaf(source.start[i * source.stride]);
  return {algebra, std::move(items)};
}

}  // namespace prefixcode

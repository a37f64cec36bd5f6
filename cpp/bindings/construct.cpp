// Bindings of the loops that turn weights into lengths.
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <tuple>
#include <type_traits>
#include <utility>

#include "../construct/counted_lengths.hpp"
#include "../construct/powers.hpp"
#include "../construct/ranks.hpp"
#include "../elementary.hpp"
#include "leaves.hpp"

namespace prefixcode {
namespace {

using namespace nb::literals;

// Integers or doubles, read as their bits.
using KeyArray = nb::ndarray<nb::ro, nb::ndim<1>, nb::device::cpu>;

Keys keys_of(const KeyArray& array) {
  require(array.itemsize() == sizeof(uint64_t), "keys of 64 bits");
  return {static_cast<const uint64_t*>(array.data()), array.stride(0), array.shape(0)};
}

const uint64_t* contiguous(const KeyArray& array) {
  require(array.size() == 1 || array.stride(0) == 1, "contiguous keys");
  return keys_of(array).start;
}

size_t total(const Profile& profile) {
  return std::accumulate(profile.begin(), profile.end(), size_t{0});
}

// Leaves weight^exponent. Small whole exponents are exact, and far quicker than pow.
template <class Number>
Leaves powers(Numbers<Number> weights, double exponent, double growth) {
  const auto raised = [&](auto power) {
    return map_leaves(Power{growth}, weights, [=](auto w) { return power(w); });
  };
  if (exponent == 1) return raised([](double x) { return x; });
  if (exponent == 2) return raised([](double x) { return x * x; });
  if (exponent == 3) return raised([](double x) { return x * x * x; });
  if (weights.size >= PowerTable::kMinToRepay &&
      std::abs(exponent) <= PowerTable::kLargestExponent) {
    const auto table = std::make_unique<PowerTable>(exponent);
    return raised([&table = *table](double x) { return table(x); });
  }
  Leaves leaves = raised([](double x) { return x; });
  const NoGilFor released(weights.size);
  pow_each(std::get<LeavesIn<Power>>(leaves.held).items.data(), weights.size, exponent);
  return leaves;
}

template <class Integer>
Leaves sums(Numbers<uint64_t> counts) {
  return map_leaves(Sum<Integer>{}, counts, [](uint64_t count) { return count; });
}

template <class Number>
Leaves flagged_peaks(Numbers<Number> weights) {
  return map_leaves(FlaggedPeaks{}, weights,
                    [](double weight) { return FlaggedPeaks::leaf(weight); });
}

Profile merge_leaves(Leaves& leaves, size_t radix, size_t roots, bool top_merge) {
  return leaves.consume<Profile>(
      [&](const auto& algebra, auto& items) {
        if (items.size() <= roots) return Profile{items.size()};
        return top_merge ? two_queue<true>(algebra, items, {radix, roots})
                         : two_queue<false>(algebra, items, {radix, roots});
      },
      true);
}

// The fast path for a small binary code, in one call. It makes the same choice of algebra as
// construct/leaves.py, and returns false for weights that need any other. An infinite growth means
// minimax.
template <class Number>
bool small_lengths(const uint64_t* keys, const Number* sorted, size_t size, double exponent,
                   double growth, double bound, int64_t* lengths) {
  const Number* const first = std::find_if(sorted, sorted + size, [](Number w) { return w != 0; });
  const Numbers<Number> rising{first, 1, static_cast<size_t>(sorted + size - first)};
  constexpr double kMaxCount = 0x1p46;
  if constexpr (std::is_integral_v<Number>) bound = std::min(bound, kMaxCount);
  if (rising.size <= 2 || !(*first > 1 / bound && sorted[size - 1] < bound)) return false;
  const auto leaves = [&] {
    if (std::isinf(growth)) return flagged_peaks(rising);
    if constexpr (std::is_integral_v<Number>) {
      if (growth == 1 && exponent == 1) return sums<uint64_t>(rising);
    }
    return powers(rising, exponent, growth);
  };
  Leaves chosen = leaves();
  const Profile profile = merge_leaves(chosen, 2, 2, false);
  const Keys ranked{reinterpret_cast<const uint64_t*>(first), 1, rising.size};
  if (profile.size() <= kMaxLevelsToCount) {
    count_lengths(keys, size, ranked.start, ranked.size, profile, lengths);
  } else {
    look_up_lengths(keys, size, ranked, profile, lengths);
  }
  return true;
}

template <class Number>
void bind_weights(nb::module_& module) {
  module.def(
      "powers",
      [](const Strided<Number>& weights, double exponent, double growth) {
        return powers(numbers_of(weights), exponent, growth);
      },
      array("weights"), "exponent"_a, "growth"_a);
  module.def(
      "flagged_peaks",
      [](const Strided<Number>& weights) { return flagged_peaks(numbers_of(weights)); },
      array("weights"));
}

void bind_leaves(nb::module_& module) {
  nb::class_<Leaves>(module, "Leaves");
  module.def(
      "sums",
      [](const Strided<uint64_t>& counts, bool wide) {
        return wide ? sums<uint128_t>(numbers_of(counts)) : sums<uint64_t>(numbers_of(counts));
      },
      array("counts"), "wide"_a);
  bind_weights<double>(module);
  bind_weights<uint64_t>(module);
  module.def(
      "logarithms",
      [](const Strided<double>& values, double step, double sharpness) {
        return map_leaves(Logarithm{step, sharpness}, numbers_of(values),
                          [](double x) { return x; });
      },
      array("values"), "step"_a, "sharpness"_a);
  module.def(
      "count_peaks",
      [](const Strided<uint64_t>& counts, unsigned radix) {
        return map_leaves(CountPeaks{{}, radix}, numbers_of(counts),
                          [](uint64_t count) { return CountPeaks::Value{count, count}; });
      },
      array("counts"), "radix"_a);
  module.def(
      "log_peaks",
      [](const Strided<double>& heights, const Input<double>& masses, double step) {
        require(heights.size() == masses.size(), "one mass for each height");
        const double* mass = masses.data();
        return map_leaves(LogPeaks{{}, step}, numbers_of(heights),
                          [&](double height) { return LogPeaks::Value{height, *mass++}; });
      },
      array("heights"), array("masses"), "step"_a);
  module.def("objects", [](const nb::list& values, nb::object add, nb::object grow) {
    Buffer<Object> items;
    for (const nb::handle value : values) items.push_back({nb::borrow(value)});
    return Leaves(Objects{{add}, {grow}}, std::move(items));
  });
  module.def("object_peaks", [](const nb::list& weights, nb::object radix) {
    Buffer<ObjectPeaks::Value> items;
    for (const nb::handle weight : weights)
      items.push_back({{nb::borrow(weight)}, {nb::borrow(weight)}});
    return Leaves(ObjectPeaks{{radix}}, std::move(items));
  });
}

void bind_ranks(nb::module_& module) {
  module.def(
      "survey",
      [](const KeyArray& keys, bool are_floats) {
        require(keys.size() > 0, "some keys");
        const NoGilFor released(keys.size());
        const Survey found = survey(contiguous(keys), keys.size(), uint64_t{are_floats} << 52);
        return std::tuple{found.ordinary, found.rising, found.falling};
      },
      array("keys"), "are_floats"_a);
  module.def(
      "find_runs",
      [](const KeyArray& keys, const Output<uint64_t>& distinct, const Output<int64_t>& repeats) {
        require(distinct.size() == repeats.size(), "equal room for values and repeats");
        return find_runs(keys_of(keys), distinct.data(), repeats.data(), distinct.size());
      },
      array("keys"), array("distinct"), array("repeats"), NoGil());
  module.def(
      "fill_lengths",
      [](const KeyArray& keys, const Profile& profile, bool lightest_first,
         const Output<int64_t>& lengths) {
        require(total(profile) == keys.size() && lengths.size() == keys.size(), "a leaf per key");
        fill_lengths(contiguous(keys), keys.size(), profile, lightest_first, lengths.data());
      },
      array("keys"), "profile"_a, "lightest_first"_a, array("lengths"), NoGil());
  module.def(
      "look_up_lengths",
      [](const KeyArray& keys, const KeyArray& leaves, const Profile& profile,
         const Output<int64_t>& lengths) {
        require(total(profile) == leaves.size() && lengths.size() == keys.size(), "equal sizes");
        const NoGilFor released(keys.size());
        look_up_lengths(contiguous(keys), keys.size(), keys_of(leaves), profile, lengths.data());
      },
      array("keys"), array("leaves"), "profile"_a, array("lengths"));
}

void bind_searches(nb::module_& module) {
  module.def("small_lengths",
             [](const KeyArray& keys, const KeyArray& sorted, bool are_floats, double exponent,
                double growth, double bound, const Output<int64_t>& out) {
               const size_t size = keys.size();
               require(sorted.size() == size && out.size() == size, "equal sizes");
               const uint64_t *const given = contiguous(keys), *const ranked = contiguous(sorted);
               if (!survey(ranked, size, uint64_t{are_floats} << 52).ordinary) return false;
               auto* const lengths = out.data();
               if (!are_floats)
                 return small_lengths(given, ranked, size, exponent, growth, bound, lengths);
               const auto* const floats = static_cast<const double*>(sorted.data());
               return small_lengths(given, floats, size, exponent, growth, bound, lengths);
             });
  module.def("two_queue", merge_leaves);
  module.def(
      "two_queue_of_runs",
      [](Leaves& leaves, const Input<int64_t>& runs, size_t roots, bool top_merge) {
        return leaves.consume<Profile, Objects, ObjectPeaks>([&](const auto& algebra, auto& items) {
          const int64_t* const repeats = runs.data();
          const size_t size = std::accumulate(repeats, repeats + runs.size(), size_t{0});
          require(runs.size() == items.size() && roots < size, "a repeat for each leaf");
          return two_queue_of_runs(algebra, items, repeats, size, roots, top_merge);
        });
      },
      "leaves"_a, array("repeats"), "roots"_a, "top_merge"_a);
}

}  // namespace

void bind_construct(nb::module_& module) {
  bind_leaves(module);
  bind_ranks(module);
  bind_searches(module);
}

}  // namespace prefixcode

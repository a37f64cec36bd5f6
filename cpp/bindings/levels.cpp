// Bindings of the searches that take a limit, a list of levels, a cost for each, or bounds.
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <vector>

#include "../construct/bounded_merge.hpp"
#include "../construct/bounded_search.hpp"
#include "../construct/level_search.hpp"
#include "../construct/package_merge.hpp"
#include "leaves.hpp"
#include "length_bounds.hpp"

namespace prefixcode {
namespace {

using Counts = std::vector<size_t>;

PREFIXCODE_NO_INLINE void require_room(size_t size, size_t roots, const Counts& fans) {
  size_t room = roots;
  for (const size_t fan : fans) room = std::min(size, room * fan);
  require(roots < size && room == size, "levels with room for the leaves");
}

// Calls work(algebra, weights, steps), where both are plain numbers of one type.
template <class Result = Profile, class Work>
Result with_steps(Leaves& weights, Leaves& steps, size_t levels, const Work& work) {
  return weights.consume<Result, Logarithm, LogPeaks, CountPeaks, FlaggedPeaks, ObjectPeaks>(
      [&](const auto& algebra, auto& items) {
        const auto& costs = std::get<LeavesIn<std::decay_t<decltype(algebra)>>>(steps.held).items;
        require(costs.size() == levels, "a step for each level");
        return work(algebra, items, costs);
      });
}

// The arrays that a search under bounds reads, and the one that it fills.
struct BoundedCode {
  Input<int64_t> least, greatest;
  Output<int64_t> lengths;
  size_t radix;
  int64_t shortest;
  size_t last;

  PREFIXCODE_NO_INLINE Bounds bounds(size_t size) const {
    require(least.size() == size && greatest.size() == size && lengths.size() == size,
            "bounds and a length for each leaf");
    Bounds bounds{least.data(), greatest.data(), size, radix, shortest, last, false};
    bool are_ordered = last > 0;
    for (size_t i = 0; i < size; ++i) {
      are_ordered &=
          (shortest <= bounds.min_length[i]) & (bounds.min_length[i] <= bounds.max_length[i]);
      bounds.is_unlimited |= bounds.max_length[i] > bounds.length(last);
    }
    require(are_ordered, "two levels, and bounds in order");
    return bounds;
  }
};

// Runs `room_search` if there are `shares`, and otherwise `group_search`.
template <class Scoring>
bool search_bounded(const Scoring& scoring, const Buffer<typename Scoring::Value>& leaves,
                    const BoundedCode& code, size_t roots, const Counts& shares, bool is_complete) {
  const Bounds bounds = code.bounds(leaves.size());
  int64_t* const lengths = code.lengths.data();
  if (shares.empty())
    return group_search(scoring, leaves, bounds, roots, is_complete, lengths, poll);
  require(!bounds.is_unlimited && shares.size() == bounds.last + 1, "a share for each level");
  return room_search(scoring, leaves, bounds, shares, roots * shares[0], is_complete, lengths,
                     poll);
}

PREFIXCODE_COLD void bind_bounded(nb::module_& module) {
  bind_length_bounds(module);
  nb::class_<BoundedCode>(module, "BoundedCode")
      .def(nb::init<Input<int64_t>, Input<int64_t>, Output<int64_t>, size_t, int64_t, size_t>(),
           array("least"), array("greatest"), array("lengths"), nb::arg("radix"),
           nb::arg("shortest"), nb::arg("last"));
  module.def("bounded_merge",
             [](Leaves& leaves, const BoundedCode& code, const Counts& firsts, size_t debt) {
               require(firsts.size() == code.last, "a first package for each level");
               const auto work = [&](const auto& algebra, const auto& items) {
                 const auto same = [&](size_t) { return items.data(); };
                 return bounded_merge(algebra, same, true, code.bounds(items.size()), firsts, debt,
                                      code.lengths.data(), poll);
               };
               return leaves.search<bool>(work, code.last + code.least.size());
             });
  module.def("bounded_merge_by_steps", [](Leaves& weights, Leaves& steps, const BoundedCode& code,
                                          const Counts& firsts, size_t debt) {
    require(firsts.size() == code.last, "a first package for each level");
    const auto work = [&](const auto& algebra, auto& items, auto& costs) {
      auto scaled = items;
      const auto leaves_on = [&](size_t level) {
        for (size_t i = 0; i < items.size(); ++i) scaled[i] = items[i] * costs[level];
        return scaled.data();
      };
      return bounded_merge(algebra, leaves_on, false, code.bounds(items.size()), firsts, debt,
                           code.lengths.data(), poll);
    };
    return with_steps<bool>(weights, steps, code.last, work);
  });
  module.def("bounded_search", [](Leaves& leaves, bool is_steep, const BoundedCode& code,
                                  size_t roots, const Counts& shares, bool is_complete) {
    const auto work = [&](const auto& algebra, const auto& items) {
      const ObjectiveScoring<std::decay_t<decltype(algebra)>> scoring{algebra, is_steep};
      return search_bounded(scoring, items, code, roots, shares, is_complete);
    };
    return leaves.search<bool, FlaggedPeaks>(work, code.last + code.least.size());
  });
  module.def("bounded_search_by_steps", [](Leaves& weights, Leaves& steps, const BoundedCode& code,
                                           size_t roots, const Counts& shares, bool is_complete) {
    const auto work = [&](const auto&, auto& items, auto& costs) {
      const CostScoring<typename std::decay_t<decltype(items)>::value_type> scoring{costs};
      return search_bounded(scoring, items, code, roots, shares, is_complete);
    };
    return with_steps<bool>(weights, steps, code.last, work);
  });
}

}  // namespace

void bind_levels(nb::module_& module) {
  bind_bounded(module);
  module.def("package_merge", [](Leaves& leaves, size_t radix, size_t roots, size_t limit) {
    return leaves.search<Profile>([&](const auto& algebra, const auto& items) {
      require(roots < items.size(), "more leaves than roots");
      const auto same = [&](size_t) { return items.data(); };
      return package_merge(algebra, items.size(), same, {radix, roots}, limit, poll);
    });
  });
  module.def("level_search", [](Leaves& leaves, bool is_steep, size_t roots, const Counts& fans,
                                const Counts& gaps) {
    require(fans.size() == gaps.size(), "a gap for each level");
    const auto work = [&](const auto& algebra, const auto& items) {
      using Algebra = std::decay_t<decltype(algebra)>;
      require_room(items.size(), roots, fans);
      const auto run = [&](const auto& scoring) {
        return level_search(scoring, items.size(), roots, fans, poll);
      };
      if constexpr (std::is_same_v<Algebra, WidePower>) {
        if (is_steep) return run(ByAlgebra<Algebra, true>(algebra, items, gaps));
      }
      require(!is_steep, "wide numbers for d < -1");
      return run(ByAlgebra<Algebra, false>(algebra, items, gaps));
    };
    return leaves.search<Profile, FlaggedPeaks>(
        work, std::accumulate(gaps.begin(), gaps.end(), size_t{0}));
  });
  module.def("level_search_by_growth",
             [](Input<double> leaves, double growth, size_t roots, const Counts& fans) {
               require_room(leaves.size(), roots, fans);
               const WithoutGil released;
               return level_search(ByGrowth(leaves.data(), leaves.size(), growth), leaves.size(),
                                   roots, fans, poll);
             });
  module.def("level_search_by_steps", [](Leaves& weights, Leaves& steps, size_t roots,
                                         const Counts& fans) {
    return with_steps(weights, steps, fans.size(), [&](const auto&, auto& items, auto& costs) {
      require_room(items.size(), roots, fans);
      using Number = typename std::decay_t<decltype(items)>::value_type;
      return level_search(BySteps<Number>(items, costs), items.size(), roots, fans, poll);
    });
  });
  module.def("package_merge_by_steps", [](Leaves& weights, Leaves& steps, size_t radix,
                                          size_t roots, size_t limit) {
    return with_steps(weights, steps, limit, [&](const auto& algebra, auto& items, auto& costs) {
      require_room(items.size(), roots, Counts(limit, radix));
      auto scaled = items;
      const auto leaves_on = [&](size_t level) {
        const auto step = costs[level];
        for (size_t i = 0; i < items.size(); ++i) scaled[i] = items[i] * step;
        return scaled.data();
      };
      return package_merge(algebra, items.size(), leaves_on, {radix, roots}, limit, poll);
    });
  });
}

}  // namespace prefixcode

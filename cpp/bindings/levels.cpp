// Bindings of the searches that take a limit, a list of levels, or a cost for each.
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <vector>

#include "../construct/level_search.hpp"
#include "../construct/package_merge.hpp"
#include "leaves.hpp"

namespace prefixcode {
namespace {

using Counts = std::vector<size_t>;

PREFIXCODE_NO_INLINE void require_room(size_t size, size_t roots, const Counts& fans) {
  size_t room = roots;
  for (const size_t fan : fans) room = std::min(size, room * fan);
  require(roots < size && room == size, "levels with room for the leaves");
}

// Calls work(algebra, weights, steps), where both are plain numbers of one type.
template <class Work>
Profile with_steps(Leaves& weights, Leaves& steps, size_t levels, const Work& work) {
  return weights.consume<Profile, Logarithm, LogPeaks, CountPeaks, FlaggedPeaks, ObjectPeaks>(
      [&](const auto& algebra, auto& items) {
        const auto& costs = std::get<LeavesIn<std::decay_t<decltype(algebra)>>>(steps.held).items;
        require(costs.size() == levels, "a step for each level");
        return work(algebra, items, costs);
      });
}

}  // namespace

void bind_levels(nb::module_& module) {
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

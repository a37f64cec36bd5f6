// Bindings of the searches for alphabetic codes. These compare subtrees, which FlaggedPeaks cannot.
#include <cstdint>
#include <type_traits>

#include "../construct/garsia_wachs.hpp"
#include "../construct/interval_search.hpp"
#include "leaves.hpp"

namespace prefixcode {

void bind_alphabetic(nb::module_& module) {
  using namespace nb::literals;
  module.def(
      "garsia_wachs",
      [](Leaves& leaves, const Output<int64_t>& lengths) {
        leaves.consume<void, FlaggedPeaks>([&](const auto& algebra, auto& items) {
          require(lengths.size() == items.size(), "a length for each leaf");
          garsia_wachs(algebra, items, lengths.data(), poll);
          require(is_ordered_tree(lengths.data(), lengths.size()), "an ordered tree");
        });
      },
      "leaves"_a, array("lengths"));
  module.def(
      "interval_search",
      [](Leaves& leaves, double d, size_t limit, const Output<int64_t>& lengths) {
        leaves.search<void, FlaggedPeaks>([&](const auto& algebra, const auto& items) {
          require(lengths.size() == items.size() && items.size() <= UINT16_MAX,
                  "a length for each of at most 65535 leaves");
          int64_t* const out = lengths.data();
          if (d >= 0) return interval_search<Penalty::kConvex>(algebra, items, limit, out, poll);
          if constexpr (kIsAmong<std::decay_t<decltype(algebra)>, Power, WidePower>) {
            if (d < -1) return interval_search<Penalty::kSteep>(algebra, items, limit, out, poll);
            interval_search<Penalty::kConcave>(algebra, items, limit, out, poll);
          } else {
            fail_precondition("powers for d < 0");
          }
        });
      },
      "leaves"_a, "d"_a, "limit"_a, array("lengths"));
}

}  // namespace prefixcode

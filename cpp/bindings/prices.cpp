// Bindings of the bound for digits of unequal cost.
#include "../construct/prices.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cmath>

#include "arrays.hpp"

namespace prefixcode {

void bind_prices(nb::module_& module) {
  nb::class_<Prices>(module, "Prices")
      .def(nb::init<>())
      .def_ro("scale", &Prices::scale)
      .def_ro("bound", &Prices::bound)
      .def_ro("error", &Prices::error)
      .def_ro("splits", &Prices::splits)
      .def_ro("steps", &Prices::steps);
  nb::class_<Relaxation>(module, "Relaxation")
      .def("__init__",
           [](Relaxation* self, Input<double> mantissas, Input<int64_t> exponents,
              double growth_bits, std::vector<size_t> costs, double base, size_t widest) {
             require(mantissas.size() == exponents.size(), "an exponent for each mantissa");
             std::vector<WidePower::Value> weights;
             for (size_t i = 0; i < mantissas.size(); ++i) {  // as frexp gives them
               const double mantissa = std::ldexp(mantissas(i), WidePower::kPoint + 1);
               weights.push_back({static_cast<uint64_t>(mantissa), exponents(i) - 1});
             }
             const auto growth = WidePower::power_of_two(growth_bits);
             new (self) Relaxation(weights, growth, std::move(costs), base, widest);
           })
      .def("sinking",
           [](Relaxation& self, size_t left, size_t from, size_t to, int64_t scale) {
             require(left > 0 && left <= self.size(), "some of the symbols");
             return self.sinking(left, from, to, scale);
           })
      .def(
          "solve",
          [](Relaxation& self, size_t level, size_t left, std::vector<size_t> nodes,
             const std::vector<std::tuple<size_t, int, double>>& listed, const Prices& start,
             std::optional<int64_t> scale) {
            require(left > 0 && left <= self.size() && level >= start.level, "a later frontier");
            std::vector<Quota> quotas;
            for (const auto& [last, sign, splits] : listed) {
              require(last >= level && last - level < self.widest(), "quotas within the window");
              quotas.push_back({last, sign, splits});
            }
            return self.solve({level, left, std::move(nodes)}, quotas, start, scale);
          },
          nb::arg("level"), nb::arg("left"), nb::arg("nodes"), nb::arg("quotas"), nb::arg("start"),
          nb::arg("scale").none());
}

}  // namespace prefixcode

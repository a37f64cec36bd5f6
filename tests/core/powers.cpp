// Runs pow_each beside elementary::pow on each path, and names any power whose bits differ.
#include "../../cpp/construct/powers.hpp"

#include <cstdio>
#include <cstdlib>
#include <limits>
#include <random>
#include <vector>

using namespace prefixcode;
using elementary::detail::bits_of;

namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

void compare(const std::vector<double>& numbers, double exponent) {
  for (const bool is_portable : {false, true}) {
    force_portable = is_portable;
    std::vector<double> powers = numbers;
    pow_each(powers.data(), powers.size(), exponent);
    for (size_t i = 0; i < numbers.size(); ++i) {
      if (bits_of(powers[i]) == bits_of(elementary::pow(numbers[i], exponent))) continue;
      std::printf("%a to the %a differs\n", numbers[i], exponent);
      std::exit(1);
    }
  }
}

}  // namespace

int main() {
  std::mt19937_64 random(0);
  const auto share = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  for (size_t size = 0; size < 600; ++size) {
    for (const double exponent :
         {2.5, 0.0, -0.3, 1e-12, 40 * share() - 20, 1021.0, -1e9, kInfinity}) {
      // From next to 1, up to just past the range in which the stages are used.
      const double octaves = (size % 3 ? 1030 : share()) / std::max(std::abs(exponent), 1.0);
      std::vector<double> numbers(size);
      for (double& number : numbers) number = elementary::exp2((2 * share() - 1) * octaves);
      compare(numbers, exponent);
      if (size == 0) continue;
      for (size_t i = 0; i < size; ++i) numbers[i] = static_cast<double>(i + 1);
      compare(numbers, exponent);
      const double odd[] = {0, 0x1p-1074, 0x1p-1022, 0x1p1022, 0x1p1023, kInfinity};
      numbers[random() % size] = odd[random() % 6];
      compare(numbers, exponent);
    }
  }
  std::puts("all agree");
}

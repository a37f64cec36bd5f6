// A lower bound on the cost of completing a partial tree, for the branch-and-bound search for codes
// whose digits have unequal costs.
//
// Level t holds the nodes whose digits cost t in total, counted from the level that the search has
// reached. Every symbol that goes from level t to t + 1 pays its weight times rise[t]. Give a node
// on level t a price y[t] (a dual variable), at least the sum of its children's prices, and 0
// beyond some *window* of levels. The leaves of any tree are then worth no more than the open nodes
// that they grow from. So, with v[t] = y[t] - y[t + 1], no tree costs less than
//
//   sum over t of ( sum over the weights w of min(w rise[t], v[t]) - open[t] v[t] ),
//
// where open[t] counts the open nodes up to level t. This is the Lagrangian relaxation of Karp's
// integer programme (1961). A *quota*, which is a branching constraint on the number of splits down
// to some level, adds a multiplier: a reward or a penalty for each such split.
//
// The simplex method proposes prices, and `Relaxation::prove` recomputes their bound with an error
// estimate. So a rounding error in the simplex can make a bound weak, but never wrong.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "concave_simplex.hpp"
#include "wide.hpp"

namespace prefixcode {

// From here down to `level`, at least `splits` nodes are split if `sign` is 1, and at most if -1.
struct Quota {
  size_t level;
  int sign;
  double splits;
  double rate = 0;  // its multiplier: the reward or the penalty per split
};

// The search has reached `level`, with the `left` lightest symbols still to place. There are
// nodes[k] open nodes on the level k further down.
struct Frontier {
  size_t level, left;
  std::vector<size_t> nodes;
};

struct Prices {
  size_t level = 0;
  int64_t scale = 0;          // prices and bounds are in units of 2^scale
  std::vector<double> slack;  // each level's price, minus its children's prices and its rewards
  std::vector<Quota> quotas;
  double bound = 0, error = 0;  // rounding may have added `error` to the bound
  // The number of splits on each level in the fractional optimum.
  std::vector<double> splits;
  size_t steps = 0;  // the work that this took
};

class Relaxation {
 public:
  using Wide = WidePower::Value;

  // `weights` and `costs` are ascending. rise[t] is growth^t, and `base` is the D for which the sum
  // of D^-cost over the digits is 1. `widest` is the largest window.
  Relaxation(const std::vector<Wide>& weights, Wide growth, std::vector<size_t> costs, double base,
             size_t widest)
      : algebra_{growth}, costs_(std::move(costs)), widest_(widest), totals_(weights) {
    for (size_t i = 0; i < weights.size(); ++i) {
      if (i > 0) totals_[i] = algebra_.add(totals_[i - 1], weights[i]);
      if (i > 0 && !algebra_.less(distinct_.back(), weights[i])) continue;
      distinct_.push_back(weights[i]);
      lighter_.push_back(i);
    }
    lighter_.push_back(weights.size());
    std::vector<double> strings(widest);  // the number of digit strings of each cost
    for (size_t t = 0; t < widest; ++t) {
      strings[t] = t == 0;
      for (const size_t cost : costs_) strings[t] += cost <= t ? strings[t - cost] : 0;
      spread_.push_back(t == 0 ? 1 : spread_.back() * base);
      of_slack_.push_back((strings[t] - (t > 0 ? strings[t - 1] : 0)) / spread_[t]);
      of_reward_.push_back(strings[t] / spread_[t]);
    }
  }

  size_t size() const { return totals_.size(); }
  size_t widest() const { return widest_; }

  // What the `left` lightest symbols pay to sink between two levels, in units of 2^scale.
  double sinking(size_t left, size_t from, size_t to, int64_t scale) {
    double sum = 0;
    for (size_t t = from; t < to; ++t) sum += product(totals_[left - 1], rise(t), scale);
    return sum;
  }

  // Optimises the prices, with a warm start from those of an earlier frontier. With no scale given,
  // it uses that of the remaining weight.
  Prices solve(const Frontier& at, const std::vector<Quota>& quotas, const Prices& start,
               std::optional<int64_t> scale) {
    Prices cold;
    cold.level = at.level;
    cold.scale = scale.value_or(totals_[at.left - 1].exponent + rise(at.level).exponent);
    cold.quotas = quotas;
    rise(at.level + widest_);
    size_t narrowest = 0;
    for (const Quota& quota : quotas) narrowest = std::max(narrowest, quota.level - at.level + 1);
    // No tree needs more levels than the one that only ever splits its most expensive digit.
    const size_t deepest = at.nodes.size() + at.left * costs_.back();
    const size_t widest = std::min(widest_, std::max(narrowest, deepest));

    Prices prices = carried_over(start, cold);
    prices.slack.resize(std::max(prices.slack.size(), narrowest));
    prove(at, prices);
    if (!(prices.bound > 0)) prices = cold;

    // The window widens while its last level has a price.
    for (size_t more = 2;; more = std::max<size_t>(2, prices.slack.size() / 4)) {
      const size_t window = std::min(std::max(prices.slack.size(), narrowest) + more, widest);
      improve(at, window, prices);
      if (prices.slack.back() == 0 || window == widest) break;
    }
    prove(at, prices);
    while (!prices.slack.empty() && prices.slack.back() == 0) prices.slack.pop_back();
    // The first level with no price has the deepest leaves, so splits that lead below it are
    // dropped.
    prices.splits.resize(std::max(prices.slack.size() + 1, costs_.front() + 1) - costs_.front());
    return prices;
  }

 private:
  // A symbol that would pay more counts as paying this much, which only weakens the bound.
  static constexpr double kCeiling = 0x1p200;
  // The simplex lets no symbol sink for free, or it would stop before the levels that cost.
  static constexpr double kFloor = 0x1p-800;

  // The bound as a function of one v[t], which bends where v[t] passes a weight times rise[t].
  // Prices fall like D^-t, so the simplex sees each times D^t, and its tableau stays near 1.
  struct Terms {
    const Relaxation& of;
    const Frontier& at;
    int64_t scale;
    size_t groups;  // of equal weights, among those left
    const std::vector<Quota>& quotas;
    std::vector<double> open;  // for each level of the window

    // The inputs are the window's slacks, and then the quotas' rates.
    size_t level_of(size_t input) const {
      return input < open.size() ? input : quotas[input - open.size()].level - at.level;
    }
    double effect(size_t t, size_t input) const {
      if (level_of(input) < t) return 0;
      if (input < open.size()) return of.of_slack_[input - t];
      return quotas[input - open.size()].sign * of.of_reward_[level_of(input) - t];
    }
    double input_slope(size_t input) const {
      if (input < open.size()) return 0;
      const Quota& quota = quotas[input - open.size()];
      return quota.sign * quota.splits / of.spread_[level_of(input)];
    }

    size_t bends() const { return groups; }
    double bend(size_t t, size_t j) const { return of.spread_[t] * std::max(paid(t, j), kFloor); }
    double slope(size_t t, size_t piece) const {
      return (static_cast<double>(heavier(piece)) - open[t]) / of.spread_[t];
    }

    double paid(size_t t, size_t j) const {
      return std::min(product(of.distinct_[j], of.rises_[at.level + t], scale), kCeiling);
    }
    size_t heavier(size_t piece) const { return at.left - std::min(of.lighter_[piece], at.left); }
  };

  Terms terms(const Frontier& at, const Prices& prices) const {
    const auto end = std::lower_bound(lighter_.begin(), lighter_.end(), at.left);
    const auto groups = static_cast<size_t>(end - lighter_.begin());
    Terms terms{*this, at, prices.scale, groups, prices.quotas, {}};
    for (size_t t = 0, open = 0; t < prices.slack.size(); ++t) {
      open += t < at.nodes.size() ? at.nodes[t] : 0;
      terms.open.push_back(static_cast<double>(open));
    }
    return terms;
  }

  // Returns `blank` with the slacks and rates of `start`, moved to its level and scale.
  static Prices carried_over(const Prices& start, Prices blank) {
    const int shift = static_cast<int>(std::clamp<int64_t>(start.scale - blank.scale, -500, 500));
    const auto rescaled = [=](double price) { return std::ldexp(price, shift); };
    for (size_t t = blank.level - start.level; t < start.slack.size(); ++t)
      blank.slack.push_back(rescaled(start.slack[t]));
    for (Quota& quota : blank.quotas) {
      for (const Quota& old : start.quotas) {
        if (old.level == quota.level && old.sign == quota.sign) quota.rate = rescaled(old.rate);
      }
    }
    return blank;
  }

  // Runs the simplex method on the first `window` levels.
  void improve(const Frontier& at, size_t window, Prices& prices) const {
    prices.slack.resize(window);
    const Terms objective = terms(at, prices);
    const auto input = [&](size_t k) -> double& {
      return k < window ? prices.slack[k] : prices.quotas[k - window].rate;
    };
    std::vector<double> inputs(window + prices.quotas.size());
    for (size_t k = 0; k < inputs.size(); ++k)
      inputs[k] = input(k) * spread_[objective.level_of(k)];
    ConcaveSimplex<Terms> simplex(objective, window, inputs);
    prices.steps += simplex.maximise();
    inputs = simplex.inputs();
    for (size_t k = 0; k < inputs.size(); ++k)
      input(k) = inputs[k] / spread_[objective.level_of(k)];
    prices.splits = simplex.shadow_prices();
    prices.splits.resize(window);
    for (size_t t = 0; t < window; ++t) prices.splits[t] *= spread_[t];
  }

  // Sets the bound of these prices, and the most that rounding can have added to it.
  void prove(const Frontier& at, Prices& prices) const {
    const size_t window = prices.slack.size();
    const Terms each = terms(at, prices);
    const double rounding = 0x1p-52 * static_cast<double>(costs_.size() + prices.quotas.size() + 1);
    std::vector<double> price(window + 1);
    double sum = 0, magnitude = 0;
    for (const Quota& quota : prices.quotas) {
      sum += quota.sign * quota.splits * quota.rate;
      magnitude += quota.splits * quota.rate;
    }
    for (size_t t = window; t-- > 0;) {
      double worth = prices.slack[t], penalties = 0;  // of a split
      for (const size_t cost : costs_) worth += price[std::min(t + cost, window)];
      for (const Quota& quota : prices.quotas) {
        if (at.level + t <= quota.level) (quota.sign > 0 ? worth : penalties) += quota.rate;
      }
      price[t] = std::max(0.0, worth * (1 + rounding) - penalties * (1 - rounding));

      const double v = price[t] - price[t + 1], capped = std::min(v, kCeiling);
      const auto pays_less = [&](size_t j) { return each.paid(t, j) < capped; };
      const size_t heavier = each.heavier(count_while(each.groups, pays_less));
      const size_t lighter = at.left - heavier;
      const double paid =
          lighter ? product(totals_[lighter - 1], rises_[at.level + t], prices.scale) : 0;
      sum += paid + static_cast<double>(heavier) * capped - each.open[t] * v;
      magnitude += paid + (static_cast<double>(heavier) + each.open[t]) * std::abs(v);
    }
    prices.bound = sum > 0 ? sum : 0;
    prices.error =
        sum > 0 ? magnitude * 0x1p-52 * static_cast<double>(window + prices.quotas.size() + 8) : 0;
  }

  Wide rise(size_t level) {
    while (rises_.size() <= level) rises_.push_back(algebra_.grow(rises_.back()));
    return rises_[level];
  }

  // x y / 2^scale as a double. Tiny results become 0, and huge ones are capped below 2^302.
  static double product(Wide x, Wide y, int64_t scale) {
    const int64_t exponent = std::min<int64_t>(x.exponent + y.exponent - scale, 300);
    if (exponent < -800) return 0;
    const auto biased = static_cast<uint64_t>(exponent - 2 * WidePower::kPoint + 1023);
    return static_cast<double>(static_cast<int64_t>(x.mantissa)) *
           static_cast<double>(static_cast<int64_t>(y.mantissa)) *
           elementary::detail::from_bits(biased << 52);
  }

  const WidePower algebra_;
  const std::vector<size_t> costs_;
  const size_t widest_;
  std::vector<Wide> totals_;     // of the lightest 1, 2, ... weights, rounded down
  std::vector<Wide> distinct_;   // weights
  std::vector<size_t> lighter_;  // how many weights are below each of those, and then all
  std::vector<Wide> rises_{WidePower::power_of_two(0)};
  std::vector<double> spread_;  // D^t
  // What a slack or a reward k levels further down adds to v[t], as the simplex sees them.
  std::vector<double> of_slack_, of_reward_;
};

}  // namespace prefixcode

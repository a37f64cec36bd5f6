// The simplex method for a sum of concave, piecewise linear terms (Fourer, 1985).
//
//   maximise   sum over k of input_slope(k) x[k]  +  sum over t of f_t(v[t])
//   where      v[t] = sum over k of effect(t, k) x[k],   x >= 0,   v >= 0
//
// The x are the *inputs* and the v the *outputs*. `Terms` supplies those functions, and describes
// each f_t by `bends()` ascending breakpoints `bend(t, j)`, and by `slope(t, j)` on the piece below
// breakpoint j.
//
// There are as many *free* (non-basic) variables as inputs, and the tableau gives the basic ones in
// terms of them. A step moves one free variable uphill, past as many breakpoints as still improve
// the sum. The variable whose breakpoint or bound stops it becomes free in its place. The inputs
// may start anywhere, which allows a warm start.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

namespace prefixcode {

// Binary search: how many of 0 ... size - 1 pass a test that holds for a prefix of them.
template <class Test>
size_t count_while(size_t size, const Test& test) {
  size_t low = 0;
  while (low < size) {
    const size_t middle = low + (size - low) / 2;
    if (test(middle)) {
      low = middle + 1;
    } else {
      size = middle;
    }
  }
  return low;
}

template <class Terms>
class ConcaveSimplex {
 public:
  ConcaveSimplex(const Terms& terms, size_t outputs, const std::vector<double>& start)
      : terms_(terms),
        rows_(outputs),
        columns_(start.size()),
        tableau_(rows_ * columns_),
        gains_(columns_),
        norms_(columns_) {
    for (size_t k = 0; k < columns_; ++k) free_.push_back({k, true, 0, start[k]});
    for (size_t t = 0; t < rows_; ++t) {
      double v = 0;
      for (size_t k = 0; k < columns_; ++k) {
        row(t)[k] = terms.effect(t, k);
        v += row(t)[k] * start[k];
      }
      const auto is_passed = [&](size_t j) { return terms.bend(t, j) < v; };
      basic_.push_back({t, false, count_while(terms.bends(), is_passed), v});
    }
  }

  // Returns the work done. Degenerate steps might cycle, so their number is limited.
  size_t maximise() {
    for (size_t moves = 0; moves < 16 * rows_ + 64; ++moves) {
      work_ += rows_ * columns_;
      const Move move = steepest();
      if (move.sign == 0 || !advance(move)) break;
    }
    return work_;
  }

  std::vector<double> inputs() const {
    std::vector<double> values(columns_);
    for (const auto* variables : {&free_, &basic_}) {
      for (const Variable& x : *variables) {
        if (x.is_input && x.value > 0) values[x.index] = x.value;
      }
    }
    return values;
  }

  // How fast the maximum would fall if each input had to rise from 0.
  std::vector<double> shadow_prices() const {
    std::vector<double> prices(columns_);
    for (size_t k = 0; k < columns_; ++k) {
      if (free_[k].is_input) prices[free_[k].index] = -gains_[k] - slope(free_[k]);
    }
    return prices;
  }

 private:
  static constexpr double kFlat = 1e-13;     // a smaller slope is a rounding error
  static constexpr double kMinRate = 1e-10;  // and so is a smaller entry of the tableau
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();
  static constexpr size_t kWorkOfABend = 32;  // where one entry of the tableau counts as 1

  struct Variable {
    size_t index;
    bool is_input;
    size_t piece;  // an input has only one
    double value;
  };
  struct Move {
    size_t column = 0;
    int sign = 0;
    double slope = 0;
  };

  double* row(size_t r) { return &tableau_[r * columns_]; }
  double slope(const Variable& x) const {
    return x.is_input ? terms_.input_slope(x.index) : terms_.slope(x.index, x.piece);
  }

  // Where the variable's piece ends, upwards or downwards.
  double end(const Variable& x, bool is_up) const {
    if (!is_up) return x.piece == 0 ? 0 : terms_.bend(x.index, x.piece - 1);
    return x.is_input || x.piece == terms_.bends() ? kInfinity : terms_.bend(x.index, x.piece);
  }

  // Moves the variable into its next piece, and returns by how much the move's slope drops. At the
  // bound 0, that is infinite.
  double cross(Variable& x, bool is_up) const {
    if (!is_up && x.piece == 0) return kInfinity;
    const double before = slope(x);
    x.piece = is_up ? x.piece + 1 : x.piece - 1;
    return std::abs(slope(x) - before);
  }

  // Steepest-edge pricing: the move that gains most per distance that all the variables travel.
  Move steepest() {
    std::fill(gains_.begin(), gains_.end(), 0.0);
    std::fill(norms_.begin(), norms_.end(), 1.0);
    for (size_t r = 0; r < rows_; ++r) {
      const double worth = slope(basic_[r]), *const rates = row(r);
      for (size_t k = 0; k < columns_; ++k) {
        gains_[k] += worth * rates[k];
        norms_[k] += rates[k] * rates[k];
      }
    }
    Move best;
    double best_score = 0;
    for (size_t k = 0; k < columns_; ++k) {
      const double slope_up = gains_[k] + slope(free_[k]);
      const bool is_up = slope_up > 0;
      Variable x = free_[k];
      const double gain = std::abs(slope_up) - (x.value == end(x, is_up) ? cross(x, is_up) : 0);
      if (gain > kFlat && gain * gain > best_score * norms_[k]) {
        best = {k, is_up ? 1 : -1, std::abs(slope_up)};
        best_score = gain * gain / norms_[k];
      }
    }
    return best;
  }

  // The ratio test. Crosses breakpoints in order of distance until the slope is no longer positive,
  // and pivots there. Row `rows_` stands for the moving variable itself. False if the move is
  // unbounded.
  bool advance(Move move) {
    const auto variable = [&](size_t r) -> Variable& {
      return r < rows_ ? basic_[r] : free_[move.column];
    };
    const auto rate = [&](size_t r) { return move.sign * (r < rows_ ? row(r)[move.column] : 1); };
    const auto watch = [&](size_t r) {
      const double distance = (end(variable(r), rate(r) > 0) - variable(r).value) / rate(r);
      if (!(distance < kInfinity)) return;
      ahead_.emplace_back(std::max(distance, 0.0), r);
      std::push_heap(ahead_.begin(), ahead_.end(), std::greater<>());
    };
    ahead_.clear();
    for (size_t r = 0; r <= rows_; ++r) {
      if (std::abs(rate(r)) > kMinRate) watch(r);
    }
    while (!ahead_.empty()) {
      std::pop_heap(ahead_.begin(), ahead_.end(), std::greater<>());
      const auto [distance, stop] = ahead_.back();
      ahead_.pop_back();
      work_ += kWorkOfABend;
      const bool is_up = rate(stop) > 0;
      const double breakpoint = end(variable(stop), is_up);
      move.slope -= std::abs(rate(stop)) * cross(variable(stop), is_up);
      if (move.slope > kFlat) {
        watch(stop);
        continue;
      }
      for (size_t r = 0; r <= rows_; ++r) variable(r).value += distance * rate(r);
      variable(stop).value = breakpoint;
      if (stop < rows_) exchange(stop, move.column);
      return true;
    }
    return false;
  }

  // Pivots: solves row r for the free variable k, and substitutes that in the other rows.
  void exchange(size_t r, size_t k) {
    double* const solved = row(r);
    const double inverse = 1 / solved[k];
    for (size_t j = 0; j < columns_; ++j) solved[j] *= -inverse;
    solved[k] = inverse;
    for (size_t other = 0; other < rows_; ++other) {
      double* const rates = row(other);
      if (other == r || rates[k] == 0) continue;
      const double factor = std::exchange(rates[k], 0.0);
      for (size_t j = 0; j < columns_; ++j) rates[j] += factor * solved[j];
    }
    std::swap(basic_[r], free_[k]);
  }

  const Terms& terms_;
  const size_t rows_, columns_;
  std::vector<Variable> free_, basic_;
  std::vector<double> tableau_;  // a row for each basic variable: its rate against each free one
  std::vector<double> gains_, norms_;             // of each column
  std::vector<std::pair<double, size_t>> ahead_;  // a heap of distances and rows
  size_t work_ = 0;
};

}  // namespace prefixcode

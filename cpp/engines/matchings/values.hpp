// The values in a table of a sweep, one for each state: exact, or in floating point.
#pragma once

#include "base/natural.hpp"
#include "engines/matchings/sums.hpp"
#include "engines/matchings/sweep.hpp"

namespace wild::matchings {

// Edge e weighs numerators[e] / denominator. Signs are left to the states.
struct Fractions {
  std::vector<Integer> numerators;
  Natural denominator = 1;

  // A move that takes no edge weighs the denominator, so that all stays whole.
  [[nodiscard]] const Natural& of(const Move& move) const {
    return move.edge == kAbsent ? denominator : numerators[move.edge].magnitude;
  }
};

// All as long as the longest can get.
class Naturals {
 public:
  using Sum = Natural;
  using Weight = Limbs;

  Naturals() = default;
  explicit Naturals(std::span<const Sum> values);
  static Weight weight_of(const Move& move, const Fractions& weights) {
    return weights.of(move).limbs();
  }
  static Sum times(const Sum& sum, Weight weight) { return sum * Natural(weight); }

  // About what a value takes in an average table.
  static double bytes_per_value(const Sweep& sweep, const Fractions& weights);

  // None yet, with room for what a step makes of these. `upper` is the table that it joins, or 1.
  [[nodiscard]] Naturals successor(const Step& step, const Fractions& weights,
                                   const Naturals& upper) const;
  void resize(std::size_t size) { limbs_.resize(size * width_); }
  [[nodiscard]] std::size_t bytes() const { return limbs_.size() * sizeof(Limb); }
  Weight operator[](std::size_t i) const { return trimmed({limbs_.data() + (i * width_), width_}); }

  void add(std::span<const Var> to, const Naturals& values, std::span<const Var> from,
           Weight weight);
  // To be called after the last `add`.
  void finish();
  // The sum over the arcs of the products of the values at their ends.
  static Sum through(const Arcs& arcs, const Naturals& before, const Naturals& after);

 private:
  Vector<Limb> limbs_;
  std::size_t width_ = 1;
  std::size_t bits_ = 0;  // of the largest
};

// The same, times one power of 2. Nothing is subtracted, so no digit is lost.
class Floats {
 public:
  using Sum = long double;
  using Weight = long double;

  Floats() = default;
  explicit Floats(std::span<const Sum> values) : values_(values.begin(), values.end()) { finish(); }
  static Weight weight_of(const Move& move, const Fractions& weights);
  static Sum times(Sum sum, Weight weight) { return sum * weight; }
  static double bytes_per_value(const Sweep& /*sweep*/, const Fractions& /*weights*/) {
    return sizeof(Sum);
  }

  [[nodiscard]] Floats successor(const Step& step, const Fractions& weights,
                                 const Floats& upper) const;
  void resize(std::size_t size) { values_.resize(size); }
  [[nodiscard]] std::size_t bytes() const { return values_.size() * sizeof(Sum); }
  Weight operator[](std::size_t i) const { return values_[i]; }
  [[nodiscard]] Real real(std::size_t i) const {
    return Real::from(static_cast<double>(values_[i]), exponent_);
  }

  void add(std::span<const Var> to, const Floats& values, std::span<const Var> from, Weight weight);
  void finish();
  static Sum through(const Arcs& arcs, const Floats& before, const Floats& after);

 private:
  Vector<Sum> values_;
  std::int64_t exponent_ = 0;
};

}  // namespace wild::matchings

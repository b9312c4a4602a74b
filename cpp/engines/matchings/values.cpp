#include "engines/matchings/values.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "base/control.hpp"

namespace wild::matchings {
namespace {

// Adds sources of a fixed number of limbs to targets that have as many, or one more.
template <std::size_t kLimbs>
void add_all(Limb* targets, std::size_t width, std::span<const Var> to, const Limb* sources,
             std::size_t stride, std::span<const Var> from) {
  for (std::size_t i = 0; i < to.size(); ++i) {
    Limb* const target = targets + (to[i] * width);
    const Limb carry = add_fixed<kLimbs>(target, sources + (from[i] * stride), 0);
    if (width > kLimbs) target[kLimbs] += carry;
  }
}

constexpr std::array kFixedAdders{add_all<1>, add_all<2>, add_all<3>, add_all<4>,
                                  add_all<5>, add_all<6>, add_all<7>, add_all<8>};

// A product of three such floats does not underflow.
long double smallest() {
  return std::ldexp(1.0L, std::numeric_limits<long double>::min_exponent / 4);
}

}  // namespace

Naturals::Naturals(std::span<const Sum> values) {
  for (const Natural& value : values) bits_ = std::max(bits_, value.bit_length());
  width_ = (bits_ / 64) + 1;
  resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    std::ranges::copy(values[i].limbs(), &limbs_[i * width_]);
}

// A step adds about as many bits as its longest weight has, and the average table is half of the
// way.
double Naturals::bytes_per_value(const Sweep& sweep, const Fractions& weights) {
  std::size_t bits = 0;
  for (const Step& step : sweep.steps) {
    std::size_t longest = 0;
    for (const Move& move : step.moves) longest = std::max(longest, weights.of(move).bit_length());
    bits += longest;
  }
  return sizeof(Limb) + (static_cast<double>(bits) / 2 / 8);
}

Naturals Naturals::successor(const Step& step, const Fractions& weights,
                             const Naturals& upper) const {
  std::size_t growth = 0;
  for (const Move& move : step.moves) {
    const std::size_t bits = step.is_join() ? upper.bits_ : weights.of(move).bit_length();
    growth = std::max(growth, bits + std::popcount(move.merged));
  }
  Naturals next;
  next.width_ = ((bits_ + growth + std::bit_width(step.moves.size())) / 64) + 1;
  return next;
}

void Naturals::add(std::span<const Var> to, const Naturals& values, std::span<const Var> from,
                   Weight weight) {
  const std::size_t width = width_;
  const std::size_t stride = values.width_;
  const std::size_t used = (values.bits_ + 63) / 64;
  Limb* const target = limbs_.data();
  const Limb* const source = values.limbs_.data();
  if (weight.size() == 1 && weight[0] == 1 && used - 1 < kFixedAdders.size() && width <= used + 1) {
    kFixedAdders[used - 1](target, width, to, source, stride, from);
    return;
  }
  Ticker tick;
  for (std::size_t k = 0; k < weight.size(); ++k) {
    if (weight[k] == 0) continue;  // so a power of 2, for a polynomial, costs one pass
    for (std::size_t i = 0; i < to.size(); ++i) {
      add_multiple({target + (to[i] * width) + k, width - k}, {source + (from[i] * stride), used},
                   weight[k]);
    }
    tick(to.size() * width);
  }
}

void Naturals::finish() {
  bits_ = 0;
  for (std::size_t k = width_; k-- > 0 && bits_ == 0;) {
    Limb any = 0;
    for (std::size_t i = k; i < limbs_.size(); i += width_) any |= limbs_[i];
    if (any != 0) bits_ = (64 * k) + std::bit_width(any);
  }
}

Natural Naturals::through(const Arcs& arcs, const Naturals& before, const Naturals& after) {
  std::vector<Limb> sum(before.width_ + after.width_ + 1);
  Ticker tick;
  for (std::size_t i = 0; i < arcs.sources.size(); ++i) {
    const Limbs first = before[arcs.sources[i]];
    const Limbs second = after[arcs.targets[i]];
    for (std::size_t k = 0; k < second.size(); ++k)
      add_multiple(std::span(sum).subspan(k), first, second[k]);
    tick(first.size() * second.size());
  }
  return Natural(Limbs(sum));
}

long double Floats::weight_of(const Move& move, const Fractions& weights) {
  const auto [top, up] = scientific(weights.of(move));
  const auto [bottom, down] = scientific(weights.denominator);
  const Weight value = std::scalbln(top / bottom, up - down);
  if (!(value > smallest() && value < 1 / smallest())) throw OutOfRange();
  return value;
}

Floats Floats::successor(const Step& /*step*/, const Fractions& /*weights*/,
                         const Floats& upper) const {
  Floats next;
  next.exponent_ = exponent_ + upper.exponent_;
  return next;
}

void Floats::add(std::span<const Var> to, const Floats& values, std::span<const Var> from,
                 Weight weight) {
  for (std::size_t i = 0; i < to.size(); ++i) values_[to[i]] += values.values_[from[i]] * weight;
}

void Floats::finish() {
  Sum largest = 0;
  for (const Sum value : values_) largest = std::max(largest, value);
  if (largest == 0) return;
  const int shift = std::ilogb(largest);
  const Sum scale = std::ldexp(Sum{1}, -shift);
  const Sum least = smallest();
  exponent_ += shift;
  for (Sum& value : values_) {
    value *= scale;
    if (value != 0 && value < least) throw OutOfRange();
  }
}

long double Floats::through(const Arcs& arcs, const Floats& before, const Floats& after) {
  Sum sum = 0;
  for (std::size_t i = 0; i < arcs.sources.size(); ++i)
    sum += before.values_[arcs.sources[i]] * after.values_[arcs.targets[i]];
  return sum;
}

}  // namespace wild::matchings

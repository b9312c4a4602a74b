#include "engines/tables/optima.hpp"

#include <algorithm>
#include <numeric>

#include "diagram/transforms.hpp"
#include "engines/tables/tables.hpp"
#include "engines/tables/tight.hpp"
#include "semiring/two_terms.hpp"

namespace wild {
namespace {

constexpr std::size_t kGainBits = 60;      // of all gains together, below kLargestTotalGain
constexpr double kMostTightTerms = 2e7;    // 300 MB; beyond it, whole tables come and go instead
constexpr double kBytesPerTightTerm = 64;  // with the room that its vector and its values need
constexpr std::int64_t kSlackGrowth = 4;   // from try to try, each of which costs two passes

// Weights as gains that fit a word: in units of 2^shift, rounded down.
struct Gains {
  // weights[v] is what v gains by being true rather than false.
  explicit Gains(std::span<const Integer> weights) : of(weights.size()) {
    Natural sum;
    for (const Integer& weight : weights) sum += weight.magnitude;
    shift = std::max(sum.bit_length(), kGainBits) - kGainBits;
    for (std::size_t v = 0; v < weights.size(); ++v) {
      const std::int64_t gain = in_units(weights[v].magnitude);
      of[v][weights[v].negative ? 0 : 1] = gain;
      total += gain;
      divisor = std::gcd(divisor, gain);
    }
    error = shift == 0 ? 0 : std::ssize(weights);
  }

  [[nodiscard]] std::int64_t in_units(Natural amount) const {
    amount >>= shift;
    if (amount.bit_length() > kGainBits) return std::int64_t{1} << kGainBits;
    return amount.is_zero() ? 0 : static_cast<std::int64_t>(amount.limbs()[0]);
  }

  PerValue<std::int64_t> of;
  std::size_t shift = 0;
  std::int64_t total = 0;
  std::int64_t divisor = 0;
  std::int64_t error = 0;  // no model loses as much by the rounding
};

std::span<const BestTerm::Value> terms_of(const BestTerm::Value& value) {
  return {&value, BestTerm::is_zero(value) ? 0U : 1U};
}
std::span<const BestTerm::Value> terms_of(const BestTerms::Value& value) { return value; }

// One or two terms, or none if they need the general way. `tight` has the models within a divisor
// of the best if two are wanted. `base` is the total of a model that gains nothing.
BestTerms::Value short_terms(const Plan& plan, const Tight& tight, const Gains& gains,
                             const Integer& base, std::size_t wanted) {
  WeightsOf<TwoTerms> weights;
  for (const auto& gain : gains.of) weights.push_back({{{gain[0], 1, 0}, {gain[1], 1, 0}}});
  TwoTerms::Value found;
  try {
    found = sum_of_tight(plan, tight, TwoTerms{gains.divisor}, weights);
  } catch (const TwoTerms::Overflow&) {
    return {};
  }
  if (found.best == 0 || (wanted == 2 && found.next == 0)) return {};
  BestTerms::Value terms{{base, Natural::from_wide(found.best)},
                         {base, Natural::from_wide(found.next)}};
  terms[0].total += Integer::from(found.total);
  terms[1].total += Integer::from(found.total - gains.divisor);
  terms.resize(wanted);
  return terms;
}

template <Semiring S>
typename S::Value best_terms(const Plan& plan, const S& semiring, const WeightsOf<S>& weights,
                             std::size_t wanted) {
  std::vector<Integer> differences;
  Integer base;
  bool is_short = wanted <= 2;
  for (const auto& [if_false, if_true] : weights) {
    if (semiring.is_zero(if_false) || semiring.is_zero(if_true))
      return plain_sum(plan, semiring, weights);
    differences.push_back(-terms_of(if_false)[0].total);
    differences.back() += terms_of(if_true)[0].total;
    base += std::min(terms_of(if_false)[0].total, terms_of(if_true)[0].total);
    for (const auto terms : {terms_of(if_false), terms_of(if_true)})
      is_short = is_short && terms.size() == 1 && terms[0].count == 1;
  }
  const Gains gains(differences);
  // Totals lie a divisor apart at the least, and random ones about a gain over their number.
  const auto n = static_cast<double>(weights.size());
  const double gap = std::max({1.0, static_cast<double>(gains.divisor), gains.total / (n * n)});
  auto slack = static_cast<std::int64_t>(
      std::min(static_cast<double>(wanted - 1) * gap, static_cast<double>(gains.total)));
  while (slack < gains.total) {
    std::optional<Tight> tight =
        tight_terms(plan, gains.of, slack + gains.error,
                    std::min(kMostTightTerms, memory_left() / kBytesPerTightTerm));
    if (!tight) break;
    if (is_short && gains.shift == 0 && (wanted == 1 || slack >= gains.divisor)) {
      if (BestTerms::Value found = short_terms(plan, *tight, gains, base, wanted); !found.empty()) {
        if constexpr (std::is_same_v<S, BestTerm>) {
          return found[0];
        } else {
          return found;
        }
      }
    }
    is_short = false;  // a wider slack would not help it
    typename S::Value best = sum_of_tight(plan, std::move(*tight), semiring, weights);
    const auto terms = terms_of(best);
    if (terms.empty()) return best;
    if (terms.size() < wanted) {
      slack *= kSlackGrowth;
      continue;
    }
    // No total between the first and the last was missed if they lie within the slack.
    Integer spread = -terms.back().total;
    spread += terms[0].total;
    const std::int64_t needed =
        gains.in_units(spread.magnitude) + (gains.shift > 0 && wanted > 1 ? 1 : 0);
    if (needed <= slack) return best;
    slack = needed;
  }
  return plain_sum(plan, semiring, weights);
}

Ref tight_diagram(const Plan& plan, const PerValue<std::int64_t>& gains, std::int64_t slack,
                  Builder& builder, std::span<const Var> names) {
  std::optional<Tight> tight = tight_terms(plan, gains, slack);
  if (!tight) throw OutOfMemory();
  return diagram_of_tight(plan, std::move(*tight), builder, names);
}

}  // namespace

Ref optimum_by_tables(const Plan& plan, std::span<const Integer> weights, Builder& builder,
                      std::span<const Var> names, std::uint32_t slack) {
  assert(weights.size() == plan.variables() && names.size() == weights.size());
  const Gains gains(weights);
  if (gains.error == 0) return tight_diagram(plan, gains.of, slack, builder, names);
  if (slack > 0) throw std::invalid_argument("a slack needs short weights");
  std::vector<Var> own(names.size(), kAbsent);
  std::vector<Var> shown;
  std::vector<Integer> shown_weights;
  for (Var v = 0; v < names.size(); ++v) {
    if (names[v] == kAbsent) continue;
    own[v] = static_cast<Var>(shown.size());
    shown.push_back(names[v]);
    shown_weights.push_back(weights[v]);
  }
  Builder near(static_cast<Var>(shown.size()));
  const Diagram candidates = near.finish(tight_diagram(plan, gains.of, gains.error, near, own));
  return builder.insert(heaviest(candidates, shown_weights).first, shown);
}

Ref compile_by_tables(const Plan& plan, Builder& builder, std::span<const Var> names) {
  return tight_diagram(plan, PerValue<std::int64_t>(plan.variables()), 0, builder, names);
}

BestTerm::Value sum_by_tables(const Plan& plan, const BestTerm& semiring,
                              const WeightsOf<BestTerm>& weights) {
  return best_terms(plan, semiring, weights, 1);
}

BestTerms::Value sum_by_tables(const Plan& plan, const BestTerms& semiring,
                               const WeightsOf<BestTerms>& weights) {
  return best_terms(plan, semiring, weights, semiring.most);
}

}  // namespace wild

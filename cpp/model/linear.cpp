// The normal form of a linear constraint. Bringing it there is also its propagation at the root:
// forced literals leave as unit clauses, and what is only a clause becomes one.
#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <numeric>
#include <stdexcept>

#include "base/control.hpp"
#include "model/formula.hpp"

namespace wild {
namespace {

struct Term {
  Lit literal;
  std::int64_t coefficient;
};

class LinearNormalizer {
 public:
  LinearNormalizer(const Linear& linear, Formula& formula)
      : formula_(formula),
        lower_(std::clamp(linear.lower, -kLargestLinearTotal, kLargestLinearTotal)),
        upper_(std::clamp(linear.upper, -kLargestLinearTotal, kLargestLinearTotal)) {
    if (linear.literals.size() != linear.coefficients.size())
      throw std::invalid_argument("one coefficient per literal is needed");
    std::int64_t room = kLargestLinearTotal;
    for (std::size_t i = 0; i < linear.literals.size(); ++i) {
      const Term term{linear.literals[i], linear.coefficients[i]};
      if (variable_of(term.literal) >= formula.variables)
        throw std::invalid_argument("a literal is out of range");
      if (term.coefficient <= -room || term.coefficient >= room)
        throw std::invalid_argument("the coefficients are too large");
      room -= std::abs(term.coefficient);
      terms_.push_back(term);
    }
  }

  void add() {
    merge_terms();
    for (bool has_shrunk = true; has_shrunk; has_shrunk = drop_forced()) {
      divide_by_common_factor();
      if (lower_ > upper_) {
        formula_.clauses.close();
        return;
      }
      if (lower_ == 0 && upper_ == total_) return;
    }
    if (terms_.size() == 2) {
      add_pair();
      return;
    }
    // Of the two ways to write it, take the one whose sums are small: "all but one" is "one".
    if (upper_ > total_ - lower_ && lower_ > 0 && (upper_ < total_ || total_ - lower_ == 1)) {
      for (Term& term : terms_) term.literal = negated(term.literal);
      upper_ = total_ - std::exchange(lower_, total_ - upper_);
    }
    const std::int64_t least = std::ranges::min(terms_, {}, &Term::coefficient).coefficient;
    const bool some_true = upper_ == total_ && lower_ <= least;
    const bool some_false = lower_ == 0 && upper_ >= total_ - least;
    if (some_true || some_false) {
      for (const Term& term : terms_)
        formula_.clauses.push(some_true ? term.literal : negated(term.literal));
      formula_.clauses.close();
      return;
    }
    assert(terms_.size() > 2);
    Linear& linear = formula_.linears.emplace_back(Linear{{}, {}, lower_, upper_});
    for (const Term& term : terms_) {
      linear.literals.push_back(term.literal);
      linear.coefficients.push_back(term.coefficient);
    }
  }

 private:
  void shift(std::int64_t constant) {
    lower_ -= constant;
    upper_ -= constant;
  }

  // c x = c - c (not x)
  void flip(Term& term) {
    shift(term.coefficient);
    term = {negated(term.literal), -term.coefficient};
  }

  // Leaves one term a variable, with a positive coefficient.
  void merge_terms() {
    std::ranges::sort(terms_, {}, &Term::literal);
    std::vector<Term> merged;
    for (Term term : terms_) {
      if (!merged.empty() && merged.back().literal == negated(term.literal)) flip(term);
      if (!merged.empty() && merged.back().literal == term.literal) {
        merged.back().coefficient += term.coefficient;
      } else {
        merged.push_back(term);
      }
    }
    std::erase_if(merged, [](const Term& term) { return term.coefficient == 0; });
    for (Term& term : merged) {
      if (term.coefficient < 0) flip(term);
    }
    terms_ = std::move(merged);
  }

  // The bounds are rounded inward, so they may cross.
  void divide_by_common_factor() {
    tick_(terms_.size());
    std::int64_t divisor = 0;
    total_ = 0;
    for (const Term& term : terms_) {
      divisor = divisor == 1 ? 1 : std::gcd(divisor, term.coefficient);
      total_ += term.coefficient;
    }
    lower_ = std::max<std::int64_t>(lower_, 0);
    upper_ = std::min(upper_, total_);
    if (divisor > 1 && lower_ <= upper_) {
      for (Term& term : terms_) term.coefficient /= divisor;
      total_ /= divisor;
      lower_ = (lower_ + divisor - 1) / divisor;
      upper_ /= divisor;
    }
  }

  bool drop_forced() {
    const std::int64_t room = upper_;
    const std::int64_t spare = total_ - lower_;
    const std::size_t dropped = std::erase_if(terms_, [&](const Term& term) {
      if (term.coefficient <= room && term.coefficient <= spare) return false;
      const bool holds = term.coefficient <= room;
      formula_.clauses.append(std::array{holds ? term.literal : negated(term.literal)});
      if (holds) shift(term.coefficient);
      return true;
    });
    return dropped > 0;
  }

  // Neither literal is forced, so either of them alone is within the bounds.
  void add_pair() {
    const Lit x = terms_[0].literal;
    const Lit y = terms_[1].literal;
    if (lower_ > 0) formula_.clauses.append(std::array{x, y});
    if (upper_ < total_) formula_.clauses.append(std::array{negated(x), negated(y)});
  }

  Formula& formula_;
  std::vector<Term> terms_;
  std::int64_t lower_, upper_;
  std::int64_t total_ = 0;
  Ticker tick_;
};

}  // namespace

std::int64_t Linear::total() const {
  return std::accumulate(coefficients.begin(), coefficients.end(), std::int64_t{0});
}

void Formula::add_linear(const Linear& linear) { LinearNormalizer(linear, *this).add(); }

}  // namespace wild

#include "preprocess/simplify.hpp"

#include <algorithm>
#include <array>

#include "base/connectivity.hpp"
#include "base/control.hpp"
#include "base/sorting.hpp"
#include "engines/search/propagator.hpp"
#include "model/clauses.hpp"
#include "model/gauss.hpp"

namespace wild {
namespace {

constexpr int kMostRounds = 6;  // a bound on the time; most settle earlier

class Simplifier {
 public:
  explicit Simplifier(const Formula& formula) : formula_(formula), equals_(formula.variables) {
    for (Var v = 0; v < formula.variables; ++v) equals_[v] = literal(v, true);
  }

  Simplified run() {
    rewrite();
    for (int round = 0; round < kMostRounds && !contradictory_; ++round) {
      bool changed = solve_parities();
      if (!contradictory_) changed = merge_equal_variables() || changed;
      if (!contradictory_) changed = subsume() || changed;
      if (!contradictory_) changed = probe() || changed;
      if (!changed) break;
    }
    return {contradictory_, std::move(equals_), std::move(formula_)};
  }

 private:
  [[nodiscard]] Lit image(Lit lit) const { return equals_[variable_of(lit)] ^ (lit & 1); }
  void fix(Lit lit) { equals_[variable_of(lit)] = value_of(lit) ? kTrue : kFalse; }

  // Applies equals_ to the linear constraints and parities. Some of them turn into clauses.
  void rewrite_sums() {
    for (const Linear& linear : std::exchange(formula_.linears, {})) {
      Linear rest{{}, {}, linear.lower, linear.upper};
      for (std::size_t i = 0; i < linear.literals.size(); ++i) {
        if (const Lit lit = image(linear.literals[i]); lit == kTrue) {
          rest.lower -= linear.coefficients[i];
          rest.upper -= linear.coefficients[i];
        } else if (lit != kFalse) {
          rest.literals.push_back(lit);
          rest.coefficients.push_back(linear.coefficients[i]);
        }
      }
      formula_.add_linear(rest);
      tick_(8 * linear.literals.size());
    }
    Formula rewritten{formula_.variables, 0, 0, {}};
    std::vector<Lit> rest;
    for (std::size_t p = 0; p < formula_.parities.size(); ++p) {
      rest.clear();
      bool odd = true;
      for (const Lit lit : formula_.parities[p]) {
        odd = odd != (image(lit) == kTrue);
        if (image(lit) != kTrue && image(lit) != kFalse) rest.push_back(image(lit));
      }
      rewritten.add_parity(rest, odd);
      tick_(8 * formula_.parities[p].size());
    }
    contradictory_ = contradictory_ || rewritten.clauses.size() > 0;
    formula_.parities = {};
    for (std::size_t p = 0; p < rewritten.parities.size(); ++p) keep_parity(rewritten.parities[p]);
  }

  // One or two literals are a unit or an equality, which clauses state better.
  void keep_parity(std::span<const Lit> parity) {
    (parity.size() > 2 ? formula_.parities : formula_.clauses).append(parity);
    if (parity.size() == 2)
      formula_.clauses.append(std::array{negated(parity[0]), negated(parity[1])});
  }

  // Drops the parities that follow from others, and finds the units and equalities that they
  // imply. The rest stay as they were given: eliminated rows are dense, and would ruin the width.
  bool solve_parities() {
    if (formula_.parities.size() < 2) return false;
    const std::optional<Echelon> echelon = echelon_form(formula_.parities);
    if (!echelon) return false;
    contradictory_ = echelon->contradictory;
    if (contradictory_) return false;
    const Lists given = std::exchange(formula_.parities, {});
    for (const std::uint32_t p : echelon->independent) formula_.parities.append(given[p]);
    bool changed = false;
    const Lists rows = echelon->parities();
    for (std::size_t r = 0; r < rows.size(); ++r) {
      if (rows[r].size() > 2) continue;
      keep_parity(rows[r]);
      changed = true;
    }
    if (changed) rewrite();
    return changed;
  }

  // Applies equals_ to the constraints, and propagates units until there are none.
  void rewrite() {
    for (bool again = true; again && !contradictory_;) {
      for (Lit& lit : equals_) lit = lit >= kTrue ? lit : image(lit);
      if (!formula_.is_cnf()) rewrite_sums();
      Lists kept;
      std::vector<Lit> units;
      std::vector<Lit> clause;
      for (std::size_t c = 0; c < formula_.clauses.size(); ++c) {
        clause.clear();
        for (const Lit lit : formula_.clauses[c]) {
          if (image(lit) != kFalse) clause.push_back(image(lit));
        }
        sort_distinct(clause);
        tick_(4 + clause.size());
        if (clause.empty()) {
          contradictory_ = true;
        } else if (clause.back() == kTrue || is_tautology(clause)) {
          continue;
        } else if (clause.size() == 1) {
          units.push_back(clause[0]);
        } else {
          kept.append(clause);
        }
      }
      formula_.clauses = std::move(kept);
      again = !units.empty();
      if (again) {
        Propagator solver(formula_);
        for (const Lit unit : units) assert_unit(solver, unit);
      }
    }
  }

  void assert_unit(Propagator& solver, Lit unit) {
    contradictory_ = contradictory_ || !solver.push(unit);
    if (contradictory_) return;
    for (const Lit lit : solver.level_trail()) fix(lit);
  }

  bool merge_equal_variables() {
    const std::vector<Lit> least = strong_components(implications_of(formula_));
    bool changed = false;
    for (Var v = 0; v < equals_.size(); ++v) {
      const Lit lit = literal(v, true);
      contradictory_ = contradictory_ || least[lit] == least[negated(lit)];
      if (least[lit] == lit) continue;
      equals_[v] = least[lit];
      changed = true;
    }
    if (changed) rewrite();
    return changed;
  }

  // Steps: linear in the formula, and enough to finish a small one.
  [[nodiscard]] std::int64_t budget() const {
    std::size_t literals = formula_.clauses.item_count();
    for (const Linear& linear : formula_.linears) literals += linear.literals.size();
    return 20'000 + (20 * static_cast<std::int64_t>(literals));
  }

  // Failed literals, and literals that follow from both values of a variable.
  bool probe() {
    Propagator solver(formula_);
    std::vector<Var> implied_by(2 * equals_.size(), kAbsent);
    std::vector<Lit> units;
    bool changed = false;
    for (Var v = 0; v < equals_.size() && solver.steps() < budget() && !contradictory_; ++v) {
      if (equals_[v] != literal(v, true)) continue;
      units.clear();
      const std::int64_t steps = solver.steps();
      for (const bool value : {true, false}) {
        const bool consistent = solver.push(literal(v, value));
        if (!consistent) units.push_back(literal(v, !value));
        for (const Lit lit : consistent ? solver.level_trail() : std::span<const Lit>()) {
          if (value) {
            implied_by[lit] = v;
          } else if (implied_by[lit] == v) {
            units.push_back(lit);
          }
        }
        solver.pop();
      }
      for (const Lit unit : units) assert_unit(solver, unit);
      changed = changed || !units.empty();
      tick_(static_cast<std::size_t>(solver.steps() - steps));
    }
    if (changed) rewrite();
    return changed;
  }

  // Drops a clause that holds another, and a literal that resolution with another removes.
  bool subsume() {
    const Lists& clauses = formula_.clauses;
    const Lists occurrences = Lists::grouped(equals_.size(), [&](const auto& add) {
      for (std::uint32_t c = 0; c < clauses.size(); ++c) {
        for (const Lit lit : clauses[c]) add(variable_of(lit), c);
      }
    });
    std::vector<std::uint64_t> signature(clauses.size(), 0);
    for (std::size_t c = 0; c < clauses.size(); ++c) {
      for (const Lit lit : clauses[c]) signature[c] |= std::uint64_t{1} << (variable_of(lit) % 64);
    }
    // A changed clause takes no further part in this round.
    std::vector<Lit> removed(clauses.size(), kAbsent);  // a literal, or kTrue for all of it
    std::vector<std::uint32_t> member_of(2 * equals_.size(), kAbsent);
    std::int64_t steps_left = 4 * budget();
    bool changed = false;
    bool shortened = false;
    for (std::uint32_t c = 0; c < clauses.size() && steps_left > 0; ++c) {
      if (removed[c] != kAbsent) continue;
      for (const Lit lit : clauses[c]) member_of[lit] = c;
      const auto candidates = occurrences[variable_of(std::ranges::min(
          clauses[c], {}, [&](Lit lit) { return occurrences[variable_of(lit)].size(); }))];
      steps_left -= static_cast<std::int64_t>(candidates.size());
      tick_(candidates.size());
      for (const std::uint32_t d : candidates) {
        if ((signature[c] & ~signature[d]) != 0 || d == c || removed[d] != kAbsent) continue;
        std::size_t shared = 0;
        Lit opposite = kAbsent;
        for (const Lit lit : clauses[d]) {
          shared += member_of[lit] == c ? 1 : 0;
          if (member_of[negated(lit)] == c) opposite = lit;
        }
        steps_left -= static_cast<std::int64_t>(clauses[d].size());
        if (shared + (opposite == kAbsent ? 0 : 1) != clauses[c].size()) continue;
        removed[d] = opposite == kAbsent ? kTrue : opposite;
        changed = true;
        shortened = shortened || opposite != kAbsent;
      }
    }
    if (!changed) return false;
    Lists kept;
    for (std::size_t c = 0; c < clauses.size(); ++c) {
      if (removed[c] == kTrue) continue;
      for (const Lit lit : clauses[c]) {
        if (lit != removed[c]) kept.push(lit);
      }
      kept.close();
    }
    formula_.clauses = std::move(kept);
    if (shortened) rewrite();
    return shortened;
  }

  Formula formula_;
  std::vector<Lit> equals_;
  bool contradictory_ = false;
  Ticker tick_;
};

}  // namespace

Simplified simplify(const Formula& formula) { return Simplifier(formula).run(); }

}  // namespace wild

#include "engines/domains/domains.hpp"

#include <algorithm>

#include "base/control.hpp"
#include "model/clauses.hpp"

namespace wild {
namespace {

// The search holds a mask for each value and domain, and reads a row of them at each node.
constexpr std::size_t kMostDomains = 512;

}  // namespace

std::optional<Domains> find_domains(const Formula& formula) {
  if (!formula.is_cnf() || formula.variables > kMostDomains * Domains::kMostValues) return {};
  const Graph pairs = binary_clause_graph(formula);
  const auto is_group = [&](std::span<const Lit> clause) {
    for (std::size_t i = 0; i < clause.size(); ++i) {
      const auto excludes = [&](Lit x) { return pairs.adjacent(negated(clause[i]), negated(x)); };
      if (!std::ranges::all_of(clause.first(i), excludes)) return false;
    }
    return true;
  };
  Domains found;
  std::vector<std::uint32_t> uses(formula.variables, 0);
  formula.for_each_scope([&](std::span<const Lit> clause) {
    for (const Lit lit : clause) ++uses[variable_of(lit)];
  });
  std::vector<Lit> settled(formula.variables, kAbsent);      // by a unit, and in no other clause
  std::vector<std::uint32_t> values(pairs.size(), kAbsent);  // by literal
  std::vector<std::uint32_t> homes;                          // by value: one of its domains
  const auto add_domain = [&](std::span<const Lit> group) {
    for (const Lit lit : group) {
      if (values[lit] == kAbsent) {
        values[lit] = static_cast<std::uint32_t>(homes.size());
        homes.push_back(static_cast<std::uint32_t>(found.domains.size()));
      }
      found.domains.push(values[lit]);
    }
    found.domains.close();
  };
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() > Domains::kMostValues) return {};
    if (clause.size() == 1 && uses[variable_of(clause[0])] == 1) {
      settled[variable_of(clause[0])] = clause[0];
    } else if (is_group(clause)) {
      add_domain(clause);
    } else if (clause.size() > 2) {
      return {};
    }
  }
  for (Var v = 0; v < formula.variables; ++v) {
    const std::array signs{literal(v, true), literal(v, false)};
    if (settled[v] == kAbsent && values[signs[0]] == kAbsent && values[signs[1]] == kAbsent)
      add_domain(signs);
  }
  if (found.domains.size() > kMostDomains) return {};
  found.flips.assign(homes.size(), kAbsent);
  for (Var v = 0; v < formula.variables; ++v) {
    if (settled[v] != kAbsent) {
      if (value_of(settled[v]) && v < formula.visible) found.true_at_first.push_back(v);
      continue;
    }
    const bool is_positive = values[literal(v, true)] != kAbsent;
    const std::uint32_t value = values[literal(v, is_positive)];
    if (v >= formula.visible) continue;
    found.flips[value] = v;
    if (!is_positive) found.true_at_first.push_back(v);
  }

  // A literal is false exactly if another value of its domain is picked.
  const auto excluding = [&](Lit lit) {
    const auto domain = found.domains[homes[values[lit]]];
    std::vector<std::uint32_t> others(domain.begin(), domain.end());
    std::erase(others, values[lit]);
    return others;
  };
  std::vector<std::vector<std::uint32_t>> causes(pairs.size());  // the values that make it true
  for (Lit lit = 0; lit < causes.size(); ++lit) {
    if (settled[variable_of(lit)] != kAbsent) continue;
    causes[lit] = values[lit] != kAbsent ? std::vector{values[lit]} : excluding(negated(lit));
  }
  Ticker tick;
  found.conflicts = Lists::grouped(homes.size(), [&](const auto& add) {
    const auto exclude = [&](std::span<const std::uint32_t> xs, std::span<const std::uint32_t> ys) {
      tick(xs.size() * ys.size());
      for (const std::uint32_t x : xs) {
        for (const std::uint32_t y : ys) add(x, y);
      }
    };
    for (Lit lit = 0; lit < causes.size(); ++lit) {
      for (const Lit other : pairs[negated(lit)]) exclude(causes[lit], causes[negated(other)]);
      if (values[lit] == kAbsent || values[negated(lit)] == kAbsent) continue;
      // Both signs are values, and one of them must be picked.
      exclude(causes[lit], causes[negated(lit)]);
      exclude(excluding(lit), excluding(negated(lit)));
    }
  });
  return found;
}

}  // namespace wild

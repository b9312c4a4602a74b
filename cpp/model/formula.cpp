#include "model/formula.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "base/control.hpp"
#include "base/sorting.hpp"
#include "model/clauses.hpp"

namespace wild {
namespace {

constexpr std::size_t kLongestClique = 64;  // literals: no table or guide is so wide

}  // namespace

void Formula::add_clauses(std::span<const std::int32_t> literals) {
  if (!literals.empty() && literals.back() != 0) throw std::invalid_argument("unfinished clause");
  std::vector<Lit> clause;
  Ticker tick;
  for (const std::int32_t number : literals) {
    tick();
    if (number != 0) {
      const std::int64_t v = std::abs(std::int64_t{number}) - 1;
      if (v >= variables) throw std::invalid_argument("a literal is out of range");
      clause.push_back(literal(static_cast<Var>(v), number > 0));
      continue;
    }
    append_clause(clauses, clause);
    clause.clear();
  }
}

std::vector<std::int32_t> Formula::dimacs() const {
  std::vector<std::int32_t> result;
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    for (const Lit lit : clauses[c]) {
      const auto number = static_cast<std::int32_t>(variable_of(lit) + 1);
      result.push_back(value_of(lit) ? number : -number);
    }
    result.push_back(0);
  }
  return result;
}

void Formula::add_parity(std::span<const Lit> literals, bool odd) {
  std::vector<Lit> sorted;
  for (const Lit lit : literals) {
    if (variable_of(lit) >= variables) throw std::invalid_argument("a literal is out of range");
    sorted.push_back(literal(variable_of(lit), true));
    odd = odd == value_of(lit);
  }
  sort_numbers(sorted);
  std::vector<Lit> kept;
  for (const Lit lit : sorted) {
    if (!kept.empty() && kept.back() == lit) {
      kept.pop_back();
    } else {
      kept.push_back(lit);
    }
  }
  if (kept.empty()) {
    if (odd) clauses.close();
    return;
  }
  if (!odd) kept[0] = negated(kept[0]);
  parities.append(kept);
}

void Formula::add_renamed(const Formula& other, std::span<const Lit> images) {
  const auto in_range = [&](Lit lit) { return variable_of(lit) < variables; };
  if (images.size() != other.variables || !std::ranges::all_of(images, in_range))
    throw std::invalid_argument("each variable needs an image in range");
  std::vector<Lit> lits;
  Ticker tick;
  const auto renamed = [&](std::span<const Lit> scope) -> std::vector<Lit>& {
    tick(scope.size());
    lits.clear();
    for (const Lit lit : scope) lits.push_back(images[variable_of(lit)] ^ (lit & 1));
    return lits;
  };
  for (std::size_t c = 0; c < other.clauses.size(); ++c)
    append_clause(clauses, renamed(other.clauses[c]));
  for (const Linear& linear : other.linears)
    add_linear({renamed(linear.literals), linear.coefficients, linear.lower, linear.upper});
  for (std::size_t p = 0; p < other.parities.size(); ++p) add_parity(renamed(other.parities[p]));
}

bool Formula::is_conflict_graph() const {
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    if (clauses[c].size() != 2 || value_of(clauses[c][0]) || value_of(clauses[c][1])) return false;
  }
  return visible == variables && is_cnf();
}

Graph Formula::primal_graph() const {
  std::vector<Var> ends;
  ends.reserve(clauses.item_count());
  for_each_scope([&](std::span<const Lit> scope) {
    const std::size_t reach = scope.size() > kLongestClique ? 1 : scope.size();
    for (std::size_t i = 0; i < scope.size(); ++i) {
      for (std::size_t j = i + 1; j < scope.size() && j <= i + reach; ++j) {
        ends.push_back(variable_of(scope[i]));
        ends.push_back(variable_of(scope[j]));
      }
    }
  });
  return {variables, ends};
}

Formula Formula::independent_sets(const Graph& graph) {
  if (static_cast<double>(graph.edge_count()) * 16 > memory_left()) throw OutOfMemory();
  Formula formula{graph.size(), graph.size(), graph.size(), {}};
  formula.clauses.reserve(graph.edge_count(), 2 * graph.edge_count());
  for (Var v = 0; v < graph.size(); ++v) {
    for (const Var u : graph[v]) {
      if (u < v) continue;
      formula.clauses.push(literal(v, false));
      formula.clauses.push(literal(u, false));
      formula.clauses.close();
    }
  }
  return formula;
}

Formula Formula::maximal_independent_sets(const Graph& graph) {
  Formula formula = independent_sets(graph);
  for (Var v = 0; v < graph.size(); ++v) {
    formula.clauses.push(literal(v, true));
    for (const Var u : graph[v]) formula.clauses.push(literal(u, true));
    formula.clauses.close();
  }
  return formula;
}

}  // namespace wild

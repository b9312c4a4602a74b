#include "model/clauses.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>

#include "base/control.hpp"
#include "base/sorting.hpp"

namespace wild {

bool is_tautology(std::span<const Lit> clause) {
  const auto opposite = [](Lit a, Lit b) { return a == negated(b); };
  return std::ranges::adjacent_find(clause, opposite) != clause.end();
}

void append_clause(Lists& clauses, std::vector<Lit>& clause) {
  sort_distinct(clause);
  if (!is_tautology(clause)) clauses.append(clause);
}

void append_renamed(const Lists& clauses, std::span<const Var> numbers, Lists& target) {
  std::vector<Lit> clause;
  Ticker tick;
  for (std::size_t c = 0; c < clauses.size(); ++c, tick(8)) {
    clause.clear();
    for (const Lit lit : clauses[c]) {
      assert(numbers[variable_of(lit)] != kAbsent);
      clause.push_back(literal(numbers[variable_of(lit)], value_of(lit)));
    }
    sort_numbers(clause);
    target.append(clause);
  }
}

Lists occurrences_in(const Lists& lists, std::size_t items) {
  return Lists::grouped(items, [&](const auto& add) {
    for (std::uint32_t i = 0; i < lists.size(); ++i) {
      for (const std::uint32_t item : lists[i]) {
        if (item >= items) throw std::invalid_argument("an element is out of range");
        add(item, i);
      }
    }
  });
}

Lists implications_of(const Formula& formula) {
  return Lists::grouped(2 * std::size_t{formula.variables}, [&](const auto& add) {
    for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
      const auto clause = formula.clauses[c];
      if (clause.size() != 2) continue;
      add(negated(clause[0]), clause[1]);
      add(negated(clause[1]), clause[0]);
    }
  });
}

Graph binary_clause_graph(const Formula& formula) {
  std::vector<Lit> ends;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 2) ends.insert(ends.end(), clause.begin(), clause.end());
  }
  return {2 * std::size_t{formula.variables}, ends};
}

}  // namespace wild

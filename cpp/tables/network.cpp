#include "tables/network.hpp"

namespace wild {

Network::Network(const Formula& formula) : plain(formula.variables), size(formula.variables) {
  forbidden_pairs.reserve(formula.clauses.item_count());
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 2) {
      forbidden_pairs.insert(forbidden_pairs.end(), {negated(clause[0]), negated(clause[1])});
      continue;
    }
    for (const Lit lit : clause) {
      forbidden_pairs.insert(forbidden_pairs.end(), {literal(size, true), lit});
    }
    ++size;
  }
}

Graph Network::graph() const {
  std::vector<Var> ends(forbidden_pairs);
  for (Var& end : ends) end = variable_of(end);
  return {size, ends};
}

}  // namespace wild

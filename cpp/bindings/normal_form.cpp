#include "preprocess/normal_form.hpp"

#include <algorithm>

#include "bindings/under_limits.hpp"

namespace wild::bindings {
namespace {

bool is_positive(std::span<const Lit> literals) { return std::ranges::all_of(literals, value_of); }

nb::list variables_in(std::span<const Lit> literals) {
  nb::list variables;
  for (const Lit lit : literals) variables.append(variable_of(lit));
  return variables;
}

// If the formula is units, conflicts, and groups of variables that need at most or at least one:
// those four. None if it is not, or if it forbids nothing.
nb::object groups_of_one(const Formula& formula) {
  if (formula.visible < formula.variables || formula.parities.size() > 0) return nb::none();
  std::vector<Var> ends;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 2 && std::ranges::none_of(clause, value_of)) {
      ends.insert(ends.end(), {variable_of(clause[0]), variable_of(clause[1])});
    } else if (clause.empty() || (clause.size() > 1 && !is_positive(clause))) {
      return nb::none();
    }
  }
  const auto is_group = [](const Linear& linear) {
    return linear.is_at_most_one() && is_positive(linear.literals);
  };
  if (!std::ranges::all_of(formula.linears, is_group)) return nb::none();
  if (ends.empty() && formula.linears.empty()) return nb::none();

  nb::list units;
  nb::list at_most_one;
  nb::list at_least_one;
  for (const Linear& linear : formula.linears) {
    at_most_one.append(variables_in(linear.literals));
    if (linear.is_exactly_one()) at_least_one.append(variables_in(linear.literals));
  }
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 1) {
      units.append(to_dimacs(clause[0]));
    } else if (is_positive(clause)) {
      at_least_one.append(variables_in(clause));
    }
  }
  Graph conflicts = limited([&] { return Graph(formula.variables, ends); });
  return nb::make_tuple(units, std::move(conflicts), at_most_one, at_least_one);
}

// If every clause says that one variable needs another: for each, the needed one and then that one.
nb::object implications(const Formula& formula) {
  std::vector<Var> ends;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() != 2 || value_of(clause[0]) == value_of(clause[1])) return nb::none();
    const std::size_t needed = value_of(clause[0]) ? 0 : 1;
    ends.insert(ends.end(), {variable_of(clause[needed]), variable_of(clause[1 - needed])});
  }
  return to_list(ends);
}

}  // namespace

void bind_normal_form(nb::module_& module) {
  module.def("normal_form", under_limits(normal_form));
  module.def("spelt_out", under_limits(spelt_out));
  module.def("with_twins", under_limits(with_twins));
  module.def("share_of_clauses", under_limits(share_of_clauses));
  module.def("share_like_constraints", under_limits(share_like_constraints));
  module.def("groups_of_one", &groups_of_one);
  module.def("implications", &implications);
}

}  // namespace wild::bindings

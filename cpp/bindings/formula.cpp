#include "model/formula.hpp"

#include "bindings/under_limits.hpp"
#include "model/gauss.hpp"

namespace wild::bindings {
namespace {

nb::list to_numbers(const Lists& lists) {
  nb::list result;
  for (std::size_t i = 0; i < lists.size(); ++i) result.append(to_dimacs(lists[i]));
  return result;
}

std::int64_t to_int64(nb::handle value) {
  const long long number = PyLong_AsLongLong(value.ptr());
  if (number == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  return number;
}

// From (literals, coefficients, lower, upper).
Linear to_linear(nb::handle fields) {
  if (nb::len(fields) != 4) throw std::invalid_argument("a linear constraint has four fields");
  Linear linear{to_literals(nb::object(fields[0])),
                {},
                to_int64(nb::object(fields[2])),
                to_int64(nb::object(fields[3]))};
  for (const nb::handle value : nb::object(fields[1]))
    linear.coefficients.push_back(to_int64(value));
  return linear;
}

nb::list linears_of(const Formula& formula) {
  nb::list result;
  for (const Linear& linear : formula.linears) {
    result.append(nb::make_tuple(to_dimacs(linear.literals), to_python(linear.coefficients),
                                 linear.lower, linear.upper));
  }
  return result;
}

Formula extended(const Formula& formula, nb::handle literals, nb::handle linears,
                 nb::handle parities) {
  const std::vector<std::int32_t> numbers = to_signed(literals);
  std::vector<Linear> sums;
  for (const nb::handle fields : linears) sums.push_back(to_linear(fields));
  Lists odd;
  for (const nb::handle parity : parities) odd.append(to_literals(parity));
  return limited([&] {
    Formula result = formula;
    result.add_clauses(numbers);
    Ticker tick;
    for (const Linear& linear : sums) {
      result.add_linear(linear);
      tick(8 * linear.literals.size());
    }
    for (std::size_t p = 0; p < odd.size(); ++p) {
      result.add_parity(odd[p]);
      tick(8 * odd[p].size());
    }
    return result;
  });
}

Formula unconstrained(std::size_t variables, Var visible, Var counted) {
  if (visible > counted || counted > variables)
    throw std::invalid_argument("too many visible variables");
  return {checked_size(variables), visible, counted, {}};
}

Formula renamed(const Formula& formula, nb::handle numbers, std::size_t variables, Var visible,
                Var counted) {
  const std::vector<Lit> images = to_literals(numbers);
  return limited([&] {
    Formula result = unconstrained(variables, visible, counted);
    result.add_renamed(formula, images);
    return result;
  });
}

// If every clause is a unit or a pair, and the pairs give each variable one sign only, the models
// are independent sets in disguise: (the graph, each variable's literal that is its vertex, the
// units). Otherwise None.
nb::object as_conflicts(const Formula& formula) {
  if (formula.visible < formula.variables || !formula.is_cnf()) return nb::none();
  std::vector<std::int32_t> vertices(formula.variables, 0);
  std::vector<Var> ends;
  nb::list units;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 1) {
      units.append(to_dimacs(clause[0]));
      continue;
    }
    if (clause.size() != 2) return nb::none();
    for (const Lit lit : clause) {
      if (std::exchange(vertices[variable_of(lit)], -to_dimacs(lit)) == to_dimacs(lit))
        return nb::none();
      ends.push_back(variable_of(lit));
    }
  }
  nb::list literals;
  for (Var v = 0; v < formula.variables; ++v)
    literals.append(vertices[v] != 0 ? vertices[v] : to_dimacs(literal(v, true)));
  return nb::make_tuple(limited([&] { return Graph(formula.variables, ends); }), literals, units);
}

// The pair (rows, pivots) of the formula's parities, in DIMACS numbers. None if there are too many.
// An empty row says that they contradict each other.
nb::object echelon_of(const Formula& formula) {
  const auto echelon = limited([&] { return echelon_form(formula.parities); });
  if (!echelon) return nb::none();
  Lists rows = limited([&] { return echelon->parities(); });
  if (echelon->contradictory) rows.close();
  nb::list pivots;
  for (const std::size_t column : echelon->pivots) pivots.append(echelon->columns[column] + 1);
  return nb::make_tuple(to_numbers(rows), pivots);
}

}  // namespace

void bind_formula(nb::module_& module) {
  module.def("echelon", &echelon_of);
  nb::class_<Formula>(module, "Formula")
      .def(
          "__init__",
          [](Formula* self, std::size_t variables, nb::handle literals, Var visible, Var counted,
             nb::handle linears, nb::handle parities) {
            new (self) Formula(
                extended(unconstrained(variables, visible, counted), literals, linears, parities));
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("linears") = nb::tuple(),
          nb::arg("parities") = nb::tuple())
      .def("__reduce__",
           [](const Formula& self) {
             return nb::make_tuple(
                 nb::type<Formula>(),
                 nb::make_tuple(self.variables, as_bytes(self.dimacs()), self.visible, self.counted,
                                linears_of(self), to_numbers(self.parities)));
           })
      .def_static("independent_sets", under_limits(Formula::independent_sets))
      .def_static("maximal_independent_sets", under_limits(Formula::maximal_independent_sets))
      .def_ro("variables", &Formula::variables)
      .def_ro("visible", &Formula::visible)
      .def_ro("counted", &Formula::counted)
      .def_prop_ro("literal_count",
                   [](const Formula& self) {
                     std::size_t count = self.clauses.item_count() + self.parities.item_count();
                     for (const Linear& linear : self.linears) count += linear.literals.size();
                     return count;
                   })
      .def_prop_ro("longest_linear",
                   [](const Formula& self) {
                     std::size_t longest = 0;
                     for (const Linear& linear : self.linears)
                       longest = std::max(longest, linear.literals.size());
                     return longest;
                   })
      .def_prop_ro("is_cnf", &Formula::is_cnf)
      .def("extended", &extended, nb::arg(), nb::arg("linears") = nb::tuple(),
           nb::arg("parities") = nb::tuple())
      .def("renamed", &renamed)
      .def("as_conflicts", &as_conflicts)
      .def("linears", &linears_of)
      .def("parities", [](const Formula& self) { return to_numbers(self.parities); })
      .def("plain_clauses", [](const Formula& self) { return to_numbers(self.clauses); })
      .def("clauses", [](const Formula& self) {
        if (!self.is_cnf()) throw std::invalid_argument("the formula is more than its clauses");
        return to_numbers(self.clauses);
      });
}

}  // namespace wild::bindings

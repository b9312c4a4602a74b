#include "planner/solver.hpp"

#include <nanobind/stl/optional.h>

#include "bindings/convert.hpp"
#include "bindings/packed.hpp"
#include "engines/batches/size_counter.hpp"
#include "planner/selector.hpp"

namespace wild::bindings {

namespace {

void bind_selector(nb::module_& module) {
  nb::class_<Selector>(module, "Selector")
      .def(
          "__init__",
          [](Selector* self, Solver& solver) { limited([&] { new (self) Selector(solver); }); },
          nb::keep_alive<1, 2>())
      .def(
          "sample",
          [](Selector& self, nb::handle weights, std::size_t draws, nb::handle seed,
             double margin) {
            const auto values =
                weights.is_none() ? std::nullopt : std::optional(to_weights(weights));
            const std::vector<std::uint32_t> words = to_words(seed);
            const auto packed = limited([&] { return self.sample(values, draws, words, margin); });
            return packed ? nb::object(to_batch(*packed)) : nb::none();
          },
          nb::arg().none(), nb::arg(), nb::arg(), nb::arg("margin") = 0.0)
      .def("member",
           [](Selector& self, nb::handle rank) {
             const Integer value = to_integer(rank);
             if (value.negative) throw std::out_of_range("no member has this rank");
             return to_list(limited([&] { return self.member(value.magnitude); }));
           })
      .def("rank", [](Selector& self, nb::handle member) {
        const std::vector<Var> variables = to_words(member);
        const auto rank = limited([&] { return self.rank(variables); });
        return rank ? to_python(*rank) : nb::none();
      });
}

// The independence polynomial, with no plan.
nb::list small_size_counts(const Graph& graph) {
  constexpr Var kLargest = 32;  // vertices: it then has at most some 2^17 states, and cannot fail
  if (graph.size() > kLargest) throw std::invalid_argument("the graph is not small");
  batches::SmallGraph small{graph.size()};
  for (Var v = 0; v < graph.size(); ++v) {
    for (const Var u : graph[v]) small.neighbours[v] |= batches::Vertices{1} << u;
  }
  return to_python(limited([&] {
    small.order_by_frontier();
    batches::SizeCounter counter;
    counter.count(small, batches::Members::kIndependentSets, ~std::size_t{0});
    return std::vector<Natural>(counter.counts().begin(), counter.counts().end());
  }));
}

}  // namespace

void bind_solver(nb::module_& module) {
  module.def("small_size_counts", &small_size_counts);
  nb::enum_<Engine>(module, "Engine")
      .value("AUTO", Engine::kAuto)
      .value("SEARCH", Engine::kSearch)
      .value("TABLES", Engine::kTables);

  nb::class_<Solver>(module, "Solver")
      .def("__init__",
           [](Solver* self, const Formula& formula, Engine engine, nb::handle hint) {
             const std::vector<Var> places = to_words(hint);
             limited([&] { new (self) Solver(formula, engine, places); });
           })
      .def_prop_ro("variables", &Solver::visible)
      .def("count", [](Solver& self) { return to_python(limited([&] { return self.count(); })); })
      .def_prop_rw("budget", &Solver::budget, &Solver::set_budget)
      .def("diagram", [](Solver& self,
                         double budget) { return limited([&] { return self.diagram(budget); }); })
      .def(
          "optimum",
          [](Solver& self, nb::handle weights, std::uint32_t slack) {
            const std::vector<Integer> values = to_integers(weights);
            return limited([&] { return self.optimum(values, slack); });
          },
          nb::arg(), nb::arg("slack") = 0)
      .def("size_factors",
           [](Solver& self) {
             nb::list factors;
             for (Solver::Factor& factor : limited([&] { return self.size_factors(); })) {
               if (auto* diagram = std::get_if<Diagram>(&factor)) {
                 factors.append(std::move(*diagram));
               } else {
                 factors.append(to_python(std::get<std::vector<Natural>>(factor)));
               }
             }
             return factors;
           })
      .def(
          "forecast",
          [](Solver& self, bool optimum, double incumbent, double most_planning) {
            nb::list components;
            for (const Forecast& each :
                 limited([&] { return self.forecast(optimum, incumbent, most_planning); })) {
              components.append(nb::make_tuple(each.tables, each.variables, each.width, each.cost));
            }
            return components;
          })
      .def("widest_tables",
           [](Solver& self, double ceiling) -> nb::object {
             const auto found = limited([&] { return self.widest_tables(ceiling); });
             return found ? nb::object(nb::make_tuple(found->first, found->second)) : nb::none();
           })
      .def("split_variable",
           [](Solver& self, double most_planning) -> std::optional<Var> {
             const Var v = limited([&] { return self.split_variable(most_planning); });
             return v == kAbsent ? std::nullopt : std::optional(v);
           })
      .def("hint", [](Solver& self, double most_planning) {
        return to_list(limited([&] { return self.hint(most_planning); }));
      });
  bind_selector(module);
}

}  // namespace wild::bindings

#include "planner/solver.hpp"

#include "bindings/under_limits.hpp"
#include "engines/batches/size_counter.hpp"
#include "planner/selector.hpp"

namespace wild::bindings {
namespace {

void bind_selector(nb::module_& module) {
  nb::class_<Selector>(module, "Selector")
      .def("__init__", construct<Selector, Solver&>, nb::keep_alive<1, 2>())
      .def(
          "sample",
          [](Selector& self, nb::handle weights, std::size_t draws, nb::handle seed,
             double margin) {
            const auto values =
                weights.is_none() ? std::nullopt : std::optional(to_weights(weights));
            const std::vector<std::uint32_t> words = to_words(seed);
            return to_python(limited([&] { return self.sample(values, draws, words, margin); }));
          },
          nb::arg().none(), nb::arg(), nb::arg(), nb::arg("margin") = 0.0)
      .def("member",
           [](Selector& self, nb::handle rank) {
             const Integer value = to_integer(rank);
             if (value.negative) throw std::out_of_range("no member has this rank");
             return to_list(limited([&] { return self.member(value.magnitude); }));
           })
      .def("rank", under_limits(&Selector::rank));
}

// The independence polynomial, with no plan.
std::vector<Natural> small_size_counts(const Graph& graph) {
  constexpr Var kLargest = 32;  // vertices: it then has at most some 2^17 states, and cannot fail
  if (graph.size() > kLargest) throw std::invalid_argument("the graph is not small");
  batches::SmallGraph small{graph.size()};
  for (Var v = 0; v < graph.size(); ++v) {
    for (const Var u : graph[v]) small.neighbours[v] |= batches::Vertices{1} << u;
  }
  small.order_by_frontier();
  batches::SizeCounter counter;
  counter.count(small, batches::Members::kIndependentSets, ~std::size_t{0});
  return {counter.counts().begin(), counter.counts().end()};
}

}  // namespace

void bind_solver(nb::module_& module) {
  module.def("small_size_counts", under_limits(small_size_counts));
  nb::enum_<Engine>(module, "Engine")
      .value("AUTO", Engine::kAuto)
      .value("SEARCH", Engine::kSearch)
      .value("TABLES", Engine::kTables);

  nb::class_<Solver>(module, "Solver")
      .def("__init__", construct<Solver, const Formula&, Engine, Words>)
      .def_prop_ro("variables", &Solver::visible)
      .def("count", under_limits(&Solver::count))
      .def_prop_rw("budget", &Solver::budget, &Solver::set_budget)
      .def("diagram", under_limits(&Solver::diagram))
      .def("optimum", under_limits(&Solver::optimum), nb::arg(), nb::arg("slack") = 0)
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
      .def("widest_tables", under_limits(&Solver::widest_tables))
      .def("split_variable", under_limits(+[](Solver& self, double most_planning) {
             const Var v = self.split_variable(most_planning);
             return v == kAbsent ? std::nullopt : std::optional(v);
           }))
      .def("hint", under_limits(&Solver::hint));
  bind_selector(module);
}

}  // namespace wild::bindings

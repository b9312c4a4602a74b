#include <algorithm>

#include "bindings/under_limits.hpp"
#include "engines/domains/forward_checking.hpp"
#include "engines/search/clause_search.hpp"
#include "preprocess/cardinalities.hpp"
#include "preprocess/parities.hpp"
#include "preprocess/reduce.hpp"
#include "preprocess/restore.hpp"
#include "preprocess/steps.hpp"

namespace wild::bindings {
namespace {

// A draft is never changed, so threads may share it and a stopped step leaves no trace. Returns the
// next one, normalized, and the work that it took.
template <class Step>
nb::tuple after(const Draft& draft, double nanoseconds, const Step& step) {
  if (!(nanoseconds >= 0)) throw std::invalid_argument("a budget must not be negative");
  Budget budget(nanoseconds);
  Draft next = limited([&] {
    Draft changed = draft;
    if (!changed.is_contradictory()) step(changed, budget);
    changed.normalize(budget);
    return changed;
  });
  return nb::make_tuple(std::move(next), budget.used);
}

auto as_method(void (*step)(Draft&, Budget&)) {
  return [step](const Draft& draft, double nanoseconds) { return after(draft, nanoseconds, step); };
}

}  // namespace

void bind_preprocess(nb::module_& module) {
  nb::class_<Draft>(module, "Draft")
      .def("__init__",
           [](Draft* self, const Formula& formula, nb::handle kept) {
             const std::vector<Var> variables = to_words(kept);
             new (self) Draft(limited([&] {
               Draft draft(formula, variables);
               Budget budget(kUnlimited);
               draft.normalize(budget);
               return draft;
             }));
           })
      .def_prop_ro("variables", &Draft::size)
      .def_prop_ro("literals", [](const Draft& self) { return self.clauses.item_count(); })
      .def_prop_ro("hidden",
                   [](const Draft& self) { return std::ranges::count(self.roles, Role::kHidden); })
      .def("sat_sweep", as_method(sat_sweep))
      .def("vivify", as_method(vivify))
      .def("define_by_gates",
           as_method([](Draft& draft, Budget& budget) { define_by_gates(draft, false, budget); }))
      .def("complete_gates",
           as_method([](Draft& draft, Budget& budget) { define_by_gates(draft, true, budget); }))
      .def("replace_by_automata", as_method(replace_by_automata))
      .def("define_by_padoa", as_method(define_by_padoa))
      .def("find_independent_support", as_method(find_independent_support))
      .def("eliminate",
           [](const Draft& self, double nanoseconds, std::uint32_t growth, double fill) {
             return after(self, nanoseconds, [&](Draft& draft, Budget& budget) {
               eliminate_variables(draft, {growth, fill}, budget);
             });
           })
      .def("with_defined_counted",
           [](Draft draft) {
             draft.count_defined_variables();
             return draft;
           })
      .def("finish", [](const Draft& self) {
        std::vector<Var> sources;
        Formula formula = limited([&] { return self.finish(sources); });
        return nb::make_tuple(std::move(formula), to_list(sources));
      });

  nb::class_<ForwardChecking>(module, "ForwardChecking")
      .def_static("of", under_limits(+[](const Formula& formula) -> std::optional<ForwardChecking> {
                    std::optional<Domains> domains = find_domains(formula);
                    if (!domains) return {};
                    return ForwardChecking(std::move(*domains));
                  }))
      .def("estimate", under_limits(&ForwardChecking::estimate))
      .def("count_models", under_limits(&ForwardChecking::count))
      .def("members", under_limits(&ForwardChecking::members));

  // For tests, which check this step of the normal form against brute force by itself.
  module.def("with_parities", under_limits(with_parities));
  module.def("with_cardinalities", under_limits(with_cardinalities));

  // For tests: with a short head start, small formulas take the turns and the threads of hard ones.
  module.def("count_by_search", [](const Formula& formula, double head_start) {
    if (!(head_start > 0)) throw std::invalid_argument("the head start must be positive");
    return to_python(limited([&] {
      const Reduction reduction = reduce(formula);
      Natural count = reduction.contradictory ? 0 : 1;
      for (const Component& component : reduction.components) {
        count *= count_by_clause_search(component.formula,
                                        branching_bonus(nullptr, component.formula.variables),
                                        kUnlimited, head_start);
      }
      return std::move(count <<= reduction.free.size());
    }));
  });

  module.def("restore", [](const Formula& formula, nb::handle given, nb::handle wanted,
                           std::uint32_t count, const nb::bytes& members) {
    const std::vector<Var> known = to_words(given);
    const std::vector<Var> asked = to_words(wanted);
    const std::span bytes(static_cast<const std::uint8_t*>(members.data()), members.size());
    return to_python(limited([&] { return restore(formula, known, asked, count, bytes); }));
  });
}

}  // namespace wild::bindings

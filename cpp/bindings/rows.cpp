// Wild's algorithms, plain cubes, and diagrams of few rows.
#include "diagram/rows.hpp"

#include "bindings/under_limits.hpp"
#include "engines/rows/anticliques.hpp"
#include "engines/rows/factors.hpp"
#include "engines/rows/horn.hpp"
#include "engines/rows/ideals.hpp"
#include "engines/rows/star_search.hpp"
#include "engines/rows/wildcard_search.hpp"

namespace wild::bindings {
namespace {

struct CubeStream {
  explicit CubeStream(const Diagram& diagram) : variables(diagram.variables), walker(diagram, {}) {}

  nb::list next(std::size_t count) {
    Vector<char> cells;
    std::size_t found = 0;
    limited([&] {
      for (Ticker tick; found < count && walker.advance(); ++found, tick(1 + (variables / 8))) {
        cells.resize(cells.size() + variables, '0');
        for (const Ref leaf : walker.factors())
          cells[(found * variables) + index_of(leaf)] = tag_of(leaf) == Tag::kOne ? '1' : '2';
      }
    });
    nb::list rows;
    for (std::size_t i = 0; i < found; ++i)
      rows.append(to_raw_row({cells.data() + (i * variables), variables}, {}));
    return rows;
  }

  std::size_t variables;
  Walker walker;
};

nb::tuple to_raw_stack_row(const StackRow& row) { return to_raw_row(row.cells, row.links); }

nb::list next_final_rows(WorkingStack& stack, std::size_t count) {
  std::vector<StackRow> rows;
  limited([&] {
    for (Ticker tick; rows.size() < count && stack.next(); tick(1 + rows.back().cells.size()))
      rows.push_back(stack.row());
  });
  nb::list list;
  for (const StackRow& row : rows) list.append(to_raw_stack_row(row));
  return list;
}

// None of these is for two threads at once.
void bind_working_stacks(nb::module_& module) {
  nb::class_<WorkingStack>(module, "WorkingStack")
      .def("next", &next_final_rows)
      .def("skip", under_limits(&WorkingStack::skip))
      .def("estimate", under_limits(&WorkingStack::estimate))
      .def("step", [](WorkingStack& self) {
        nb::list stack;
        for (const StackRow& row : limited([&] { return self.step(); }))
          stack.append(nb::make_tuple(to_raw_stack_row(row), row.pending));
        return stack;
      });
  nb::class_<AnticliqueRows, WorkingStack>(module, "AnticliqueRows")
      .def(
          "__init__",
          [](AnticliqueRows* self, const Graph& graph, nb::handle order, bool wildcards) {
            new (self) AnticliqueRows(graph, to_words(order), wildcards);
          },
          nb::keep_alive<1, 2>())
      .def("next_reaching", [](AnticliqueRows& self, nb::handle values, std::int64_t least) {
        const std::vector<std::int64_t> weights = to_small_weights(values, self.variables());
        const bool found = limited([&] { return self.next_reaching(weights, least); });
        return found ? nb::object(to_raw_stack_row(self.row())) : nb::none();
      });
  nb::class_<IdealRows, WorkingStack>(module, "IdealRows")
      .def("__init__", [](IdealRows* self, nb::handle below, nb::handle order, nb::handle plain) {
        new (self) IdealRows(to_lists(below), to_words(order), to_words(plain));
      });
  nb::class_<HornRows, WorkingStack>(module, "HornRows")
      .def("__init__",
           [](HornRows* self, std::size_t variables, nb::handle premises, nb::handle conclusions,
              bool is_mirrored) {
             new (self) HornRows(
                 {checked_size(variables), to_lists(premises), to_lists(conclusions), is_mirrored});
           })
      .def("__init__",
           [](HornRows* self, const Formula& formula) { new (self) HornRows(horn_rules(formula)); })
      .def_prop_ro("is_mirrored", &HornRows::is_mirrored)
      .def("sum_counts",
           [](HornRows& self, std::uint64_t most) {
             Natural count;
             const std::uint64_t rows = limited([&] { return self.add_counts(most, count); });
             return nb::make_tuple(rows, to_python(count));
           })
      .def("sum_polynomials", [](HornRows& self, std::uint64_t most) {
        std::vector<Integer> polynomial;
        const std::uint64_t rows = limited([&] { return self.add_polynomials(most, polynomial); });
        return nb::make_tuple(rows, to_python(std::move(polynomial)));
      });
  module.def("is_horn_or_dual", &is_horn_or_dual);
  module.def("small_vertex_cover", under_limits(small_vertex_cover));
}

}  // namespace

void bind_rows(nb::module_& module) {
  bind_working_stacks(module);
  module.attr("LARGEST_STAR_SEARCH") = kLargestStarSearch;
  nb::class_<CubeStream>(module, "CubeStream")
      .def(nb::init<const Diagram&>(), nb::keep_alive<1, 2>())
      .def("next", &CubeStream::next);
  module.def("count_rows", under_limits(count_rows));
  module.def("count_clauses", [](const Formula& formula) { return formula.clauses.size(); });
  module.def("compile_by_stars", under_limits(compile_by_stars));
  module.def("compile_by_wildcards", under_limits(compile_by_wildcards));
  module.def("factorize", [](const Diagram& diagram, bool plain, double budget, double lookahead) {
    nb::list factors;
    for (DiagramFactor& each :
         limited([&] { return factorize(diagram, plain, budget, lookahead); }))
      factors.append(nb::make_tuple(std::move(each.diagram), to_list(each.names)));
    return factors;
  });
}

}  // namespace wild::bindings

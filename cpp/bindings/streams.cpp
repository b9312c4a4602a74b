// Everything that is read a stretch at a time. None of it is for two threads at once.
#include <nanobind/stl/unique_ptr.h>

#include "bindings/under_limits.hpp"
#include "diagram/members.hpp"
#include "diagram/rows.hpp"
#include "engines/cliques/counting.hpp"
#include "engines/cliques/pivot.hpp"

namespace wild::bindings {
namespace {

struct DenseRow {
  std::string cells;
  std::vector<Var> links;
};

struct DiagramRows {
  explicit DiagramRows(const Diagram& diagram) : variables(diagram.variables), stream(diagram) {}

  nb::list next(std::size_t count) {
    std::vector<DenseRow> rows;
    limited([&] {
      for (Ticker tick; rows.size() < count && stream.next(sparse); tick(variables)) {
        rows.push_back({std::string(variables, '0'), std::vector<Var>(variables, kAbsent)});
        for (const Cell& cell : sparse) {
          rows.back().cells[cell.variable] = cell.symbol;
          rows.back().links[cell.variable] = cell.link;
        }
      }
    });
    nb::list list;
    for (const DenseRow& row : rows) list.append(to_raw_row(row.cells, row.links));
    return list;
  }

  Var variables;
  RowStream stream;
  SparseRow sparse;
};

void bind_diagram_streams(nb::module_& module) {
  nb::class_<MemberStream>(module, "MemberStream")
      .def(nb::init<const Diagram&>(), nb::keep_alive<1, 2>())
      .def("next",
           under_limits(+[](MemberStream& self, std::uint32_t count) { return self.next(count); }));
  nb::class_<DiagramRows>(module, "RowStream")
      .def("__init__", construct<DiagramRows, const Diagram&>, nb::keep_alive<1, 2>())
      .def("next", &DiagramRows::next);
}

Packed next_maximal_batch(MaximalStream& stream, std::size_t count) {
  Lists members;
  stream.next(members, count);
  Packed packed(stream.variables());
  packed.reserve(members.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    packed.add_empty();
    for (const Var v : members[i]) packed.set_in_last(v);
  }
  return packed;
}

Diagram next_maximal_diagram(MaximalStream& stream, std::size_t count) {
  Lists members;
  stream.next(members, count);
  return diagram_of_members(stream.variables(), members);
}

void bind_cliques(nb::module_& module) {
  nb::class_<MaximalStream>(module, "MaximalStream")
      .def_static("of_cliques", &maximal_cliques, nb::keep_alive<0, 1>())
      .def_static("of_sparse_graph", &sparse_maximal_independent_sets, nb::keep_alive<0, 1>())
      .def("next_batch", under_limits(next_maximal_batch))
      .def("next_diagram", under_limits(next_maximal_diagram));
  nb::class_<Neighbourhoods>(module, "Neighbourhoods")
      .def("__init__", construct<Neighbourhoods, const Graph&, Var, Var>, nb::keep_alive<1, 2>())
      .def_prop_ro("degeneracy", &Neighbourhoods::degeneracy)
      .def("later",
           [](const Neighbourhoods& self, Var v) {
             if (v >= self.graph().size()) throw std::out_of_range("not a vertex");
             return to_list(self.later(v));
           })
      .def("count_cliques",
           [](const Neighbourhoods& self, std::size_t largest, double patience) {
             const auto found = limited([&] { return count_cliques(self, largest, patience); });
             return nb::make_tuple(to_python(found.sizes), to_list(found.left));
           })
      .def("cliques", under_limits(&Neighbourhoods::cliques))
      .def("count_maximal_cliques", under_limits(count_maximal_cliques))
      .def("estimate_maximal_cliques", under_limits(estimate_maximal_cliques));
  module.attr("LARGEST_PIVOT_DEGENERACY") = kLargestPivotDegeneracy;
}

}  // namespace

void bind_streams(nb::module_& module) {
  bind_diagram_streams(module);
  bind_cliques(module);
}

}  // namespace wild::bindings

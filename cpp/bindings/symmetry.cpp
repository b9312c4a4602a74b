// Interchangeable colors, and isomorphic branches and components.
#include "bindings/under_limits.hpp"
#include "engines/symmetry/coloring.hpp"
#include "engines/symmetry/isomorphic_search.hpp"
#include "engines/symmetry/near_root.hpp"
#include "engines/symmetry/partition_tables.hpp"

namespace wild::bindings {
namespace {

void bind_partition_tables(nb::module_& module) {
  module.def("find_coloring", [](const Formula& formula) -> nb::object {
    std::optional<Coloring> found = limited([&] { return find_coloring(formula); });
    if (!found) return nb::none();
    return nb::make_tuple(std::move(found->graph), found->colors, to_dimacs(found->literals));
  });
  nb::class_<PartitionTables>(module, "PartitionTables")
      .def("__init__",
           [](PartitionTables* self, const Graph& graph, std::size_t colors, std::size_t breadth) {
             if (!graph.loops().empty()) throw std::invalid_argument("the graph has a loop");
             limited([&] { new (self) PartitionTables(graph, colors, breadth); });
           })
      .def_prop_ro("width", &PartitionTables::width)
      .def_prop_ro("states", &PartitionTables::states)
      .def("simplicial_degrees",
           [](const PartitionTables& self) { return to_list(self.simplicial_degrees()); })
      .def("count", under_limits(&PartitionTables::count))
      .def("polynomial", under_limits(&PartitionTables::polynomial))
      .def("sample",
           [](const PartitionTables& self, std::size_t draws, nb::handle seed, double most_states) {
             Generator generator(to_words(seed));
             return as_bytes(limited([&] { return self.sample(draws, generator, most_states); }));
           });
}

void bind_isomorphic_search(nb::module_& module) {
  nb::class_<IsomorphicSearch>(module, "IsomorphicSearch")
      .def("__init__", construct<IsomorphicSearch, const Formula&, Words, bool>)
      .def("advance", under_limits(&IsomorphicSearch::advance))
      .def_prop_ro("work", &IsomorphicSearch::work)
      .def_prop_ro("slots", &IsomorphicSearch::slots)
      .def_prop_ro("root", &IsomorphicSearch::root)
      .def("gates",
           [](const IsomorphicSearch& self) {
             return as_bytes(limited([&] { return self.gates(); }));
           })
      .def("branches_of", [](const IsomorphicSearch& self, std::uint32_t slot) {
        return to_list(self.branches_of(slot));
      });
}

void bind_near_root(nb::module_& module) {
  module.def("symmetry_bits", under_limits(symmetry_bits));
  module.def("literal_orbits", under_limits(literal_orbits));
  module.def("merged_branches", [](const Formula& formula, nb::handle kinds, std::size_t most,
                                   double enough, double budget) {
    const std::vector<Kind> own = to_words(kinds);
    nb::list branches;
    for (const MergedBranch& each :
         limited([&] { return merged_branches(formula, own, most, enough, budget); }))
      branches.append(nb::make_tuple(to_dimacs(each.cube), to_python(each.copies)));
    return branches;
  });
  module.def("repeated_components", [](const Formula& formula, double budget) {
    nb::list components;
    for (RepeatedComponent& each : limited([&] { return repeated_components(formula, budget); }))
      components.append(nb::make_tuple(std::move(each.formula), to_python(each.copies)));
    return components;
  });
}

}  // namespace

void bind_symmetry(nb::module_& module) {
  module.attr("LARGEST_REMAINDER") = Remainder::kMostVariables;
  bind_partition_tables(module);
  bind_isomorphic_search(module);
  bind_near_root(module);
}

}  // namespace wild::bindings

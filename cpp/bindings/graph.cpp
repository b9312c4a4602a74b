#include "base/graph.hpp"

#include <algorithm>
#include <cmath>

#include "bindings/under_limits.hpp"

namespace wild::bindings {
namespace {

// Vertex i stands for the edge between ends[2i] and ends[2i + 1].
Graph line_graph(std::size_t size, std::span<const Var> ends) {
  if (ends.size() % 2 != 0 || std::ranges::any_of(ends, [&](Var v) { return v >= size; })) {
    throw std::invalid_argument("an edge has an end that is not a vertex");
  }
  const Lists incident = Lists::grouped(checked_size(size), [&](const auto& add) {
    for (std::size_t i = 0; i < ends.size(); ++i) add(ends[i], i / 2);
  });
  double pair_count = 0;
  for (Var v = 0; v < size; ++v) pair_count += std::pow(incident[v].size(), 2) / 2;
  // A pair takes 8 bytes here, and twice that while the graph is built.
  if (24 * pair_count > memory_left()) throw OutOfMemory();
  std::vector<Var> pairs;
  Ticker tick;
  for (Var v = 0; v < size; ++v) {
    for (std::size_t i = 0; i < incident[v].size(); ++i) {
      for (const Var other : incident[v].first(i))
        pairs.insert(pairs.end(), {incident[v][i], other});
      tick(i);
    }
  }
  return {ends.size() / 2, pairs};
}

}  // namespace

void bind_graph(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def("__init__",
           [](Graph* self, std::size_t size, nb::handle ends) {
             const std::vector<Var> words = to_words(ends);
             limited([&] { new (self) Graph(checked_size(size), words); });
           })
      .def("__reduce__",
           [](const Graph& self) {
             return nb::make_tuple(nb::type<Graph>(),
                                   nb::make_tuple(self.size(), as_bytes(self.ends())));
           })
      .def_static("of_lines", under_limits(line_graph))
      .def_prop_ro("size", &Graph::size)
      .def_prop_ro("edge_count", &Graph::edge_count)
      .def_prop_ro("loops", [](const Graph& self) { return to_list(self.loops()); })
      .def("neighbours",
           [](const Graph& self, Var v) {
             if (v >= self.size()) throw std::out_of_range("not a vertex");
             return to_list(self[v]);
           })
      .def("ends", [](const Graph& self) { return to_list(self.ends()); })
      .def("degeneracy_order", under_limits(&Graph::degeneracy_order))
      .def("adjacency",
           [](const Graph& self) {
             nb::list lists;
             for (Var v = 0; v < self.size(); ++v) lists.append(to_list(self[v]));
             return lists;
           })
      .def("complement", under_limits(&Graph::complement))
      .def("components", under_limits(&Graph::components))
      .def("induced", under_limits(&Graph::induced));
}

}  // namespace wild::bindings

#include "base/graph.hpp"

#include <algorithm>
#include <cmath>

#include "base/formula.hpp"
#include "bindings/convert.hpp"

namespace wild::bindings {
namespace {

Var checked_size(std::size_t size) {
  if (size >= (std::size_t{1} << 29)) throw std::invalid_argument("too many variables");
  return static_cast<Var>(size);
}

Graph make_graph(std::size_t size, nb::handle ends) {
  const std::vector<Var> words = to_words(ends);
  return limited([&] { return Graph(checked_size(size), words); });
}

Formula extended(const Formula& formula, nb::handle literals) {
  const std::vector<std::int32_t> numbers = to_signed(literals);
  return limited([&] {
    Formula result = formula;
    result.add_clauses(numbers);
    return result;
  });
}

Formula make_formula(std::size_t variables, nb::handle literals, Var visible, Var counted) {
  if (visible > counted || counted > variables)
    throw std::invalid_argument("too many visible variables");
  return extended({checked_size(variables), visible, counted, {}}, literals);
}

template <class T>
nb::bytes as_bytes(const std::vector<T>& words) {
  return nb::bytes(words.data(), words.size() * sizeof(T));
}

// Vertex i stands for the edge between ends[2i] and ends[2i + 1].
Graph line_graph(std::size_t size, std::span<const Var> ends) {
  if (ends.size() % 2 != 0 || std::ranges::any_of(ends, [&](Var v) { return v >= size; })) {
    throw std::invalid_argument("an edge has an end that is not a vertex");
  }
  const Lists incident = Lists::grouped(size, [&](const auto& add) {
    for (std::size_t i = 0; i < ends.size(); ++i) add(ends[i], i / 2);
  });
  double pair_count = 0;
  for (Var v = 0; v < size; ++v) pair_count += std::pow(incident[v].size(), 2) / 2;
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
      .def("__init__", [](Graph* self, std::size_t size,
                          nb::handle ends) { new (self) Graph(make_graph(size, ends)); })
      .def("__reduce__",
           [](const Graph& self) {
             return nb::make_tuple(nb::type<Graph>(),
                                   nb::make_tuple(self.size(), as_bytes(self.ends())));
           })
      .def_static("of_lines",
                  [](std::size_t size, nb::handle ends) {
                    const std::vector<Var> words = to_words(ends);
                    return limited([&] { return line_graph(checked_size(size), words); });
                  })
      .def_prop_ro("size", &Graph::size)
      .def_prop_ro("edge_count", &Graph::edge_count)
      .def_prop_ro("loops", [](const Graph& self) { return to_list(self.loops()); })
      .def("neighbours",
           [](const Graph& self, Var v) {
             if (v >= self.size()) throw std::out_of_range("not a vertex");
             return to_list(self[v]);
           })
      .def("ends", [](const Graph& self) { return to_list(self.ends()); })
      .def("degeneracy_order",
           [](const Graph& self) {
             return to_list(limited([&] { return self.degeneracy_order(); }));
           })
      .def("adjacency",
           [](const Graph& self) {
             nb::list lists;
             for (Var v = 0; v < self.size(); ++v) lists.append(to_list(self[v]));
             return lists;
           })
      .def("complement",
           [](const Graph& self) { return limited([&] { return self.complement(); }); })
      .def("components",
           [](const Graph& self) { return to_python(limited([&] { return self.components(); })); })
      .def("induced", [](const Graph& self, nb::handle vertices) {
        const std::vector<Var> words = to_words(vertices);
        return limited([&] { return self.induced(words); });
      });

  nb::class_<Formula>(module, "Formula")
      .def("__init__",
           [](Formula* self, std::size_t variables, nb::handle literals, Var visible, Var counted) {
             new (self) Formula(make_formula(variables, literals, visible, counted));
           })
      .def("__reduce__",
           [](const Formula& self) {
             return nb::make_tuple(nb::type<Formula>(),
                                   nb::make_tuple(self.variables, as_bytes(self.dimacs()),
                                                  self.visible, self.counted));
           })
      .def_static("independent_sets",
                  [](const Graph& graph) {
                    return limited([&] { return Formula::independent_sets(graph); });
                  })
      .def_static("maximal_independent_sets",
                  [](const Graph& graph) {
                    return limited([&] { return Formula::maximal_independent_sets(graph); });
                  })
      .def_ro("variables", &Formula::variables)
      .def_ro("visible", &Formula::visible)
      .def_ro("counted", &Formula::counted)
      .def("extended", &extended)
      .def("clauses", [](const Formula& self) {
        nb::list clauses;
        nb::list clause;
        for (const std::int32_t number : self.dimacs()) {
          if (number == 0) {
            clauses.append(std::exchange(clause, nb::list()));
          } else {
            clause.append(number);
          }
        }
        return clauses;
      });
}

}  // namespace wild::bindings

#include <algorithm>

#include "bindings/under_limits.hpp"
#include "diagram/counts.hpp"
#include "diagram/members.hpp"
#include "diagram/set_operations.hpp"
#include "diagram/transforms.hpp"
#include "diagram/wildcards.hpp"

namespace wild::bindings {
namespace {

// A reference keeps two of its bits for the tag.
Var checked_variables(std::size_t variables) {
  require(variables < (std::size_t{1} << 30), "too many variables");
  return static_cast<Var>(variables);
}

Diagram from_arrays(Var variables, Ref root, const nb::bytes& is_union, nb::handle starts,
                    nb::handle edges) {
  Diagram diagram = Builder(checked_variables(variables)).finish(kNothing);
  diagram.root = root;
  diagram.is_union.assign(is_union.c_str(), is_union.c_str() + is_union.size());
  for (auto [target, source] :
       {std::pair(&diagram.starts, starts), std::pair(&diagram.edges, edges)}) {
    const std::vector<std::uint32_t> words = to_words(source);
    target->assign(words.begin(), words.end());
  }
  limited([&] { check_structure(diagram); });
  return diagram;
}

nb::tuple to_arrays(const Diagram& self) {
  return nb::make_tuple(self.variables, self.root, as_bytes(self.is_union), as_bytes(self.starts),
                        as_bytes(self.edges));
}

Diagram from_rows(Var variables, nb::handle raw_rows) {
  std::vector<SparseRow> rows;
  for (const nb::handle raw : raw_rows) {
    const auto cells = nb::cast<nb::bytes>(raw[0]);
    const std::vector<Var> links = to_words(raw[1]);
    if (cells.size() != variables || (!links.empty() && links.size() != variables)) {
      throw std::invalid_argument("a row needs one cell per variable");
    }
    SparseRow& row = rows.emplace_back();
    for (Var v = 0; v < variables; ++v) {
      if (cells.c_str()[v] != '0')
        row.push_back({v, cells.c_str()[v], links.empty() ? kAbsent : links[v]});
    }
  }
  return limited([&] {
    Builder builder(checked_variables(variables));
    std::vector<Ref> refs;
    refs.reserve(rows.size());
    for (const SparseRow& row : rows) refs.push_back(expand(row, builder));
    return builder.finish(builder.unite(refs));
  });
}

// Each part is a diagram and the names of its variables.
Diagram assemble(Var variables, nb::handle parts, bool as_union) {
  std::vector<nb::object> alive;
  std::vector<std::pair<const Diagram*, std::vector<Var>>> components;
  for (const nb::handle part : parts) {
    components.emplace_back(&nb::cast<const Diagram&>(alive.emplace_back(part[0])),
                            to_words(part[1]));
  }
  return limited([&] {
    Builder builder(checked_variables(variables));
    std::vector<Ref> refs;
    refs.reserve(components.size());
    for (const auto& [diagram, names] : components) refs.push_back(builder.insert(*diagram, names));
    return builder.finish(as_union ? builder.unite(refs) : builder.join(refs));
  });
}

template <Operation kOperation>
Diagram combined(const Diagram& self, const Diagram& other) {
  return combine(kOperation, self, other);
}

Diagram complemented(const Diagram& self) {
  const Lists effects = Lists::grouped(self.variables, [&](const auto& add) {
    for (Var v = 0; v < self.variables; ++v) add(v, literal(v, false));
  });
  return substitute(self, self.variables, effects);
}

void bind_transforms(nb::class_<Diagram>& type) {
  type.def("heaviest", under_limits(heaviest))
      .def("conditioned",
           [](const Diagram& self, nb::handle numbers) {
             const std::vector<Lit> literals = to_literals(numbers);
             return limited([&] { return conditioned(self, literals); });
           })
      .def("of_size", under_limits(of_size))
      .def("substitute",
           [](const Diagram& self, Var variables, nb::handle effects) {
             Lists lists;
             for (const nb::handle effect : effects) lists.append(to_literals(effect));
             return limited([&] { return substitute(self, checked_variables(variables), lists); });
           })
      .def("complemented", under_limits(complemented))
      .def("union", under_limits(&combined<Operation::kUnion>))
      .def("intersection", under_limits(&combined<Operation::kIntersection>))
      .def("difference", under_limits(&combined<Operation::kDifference>));
}

// The caller vouches that unions are disjoint and products independent.
void bind_builder(nb::module_& module) {
  static constexpr auto checked = [](const Builder& self, std::vector<Ref> refs) {
    if (!std::ranges::all_of(refs, [&](Ref ref) { return self.knows(ref); }))
      throw std::invalid_argument("no such node");
    return refs;
  };
  nb::class_<Builder>(module, "Builder")
      .def("__init__",
           [](Builder* self, std::size_t variables) {
             new (self) Builder(checked_variables(variables));
           })
      .def("join",
           [](Builder& self, nb::handle refs) { return self.join(checked(self, to_words(refs))); })
      .def("unite",
           [](Builder& self, nb::handle refs) { return self.unite(checked(self, to_words(refs))); })
      .def("finish", [](const Builder& self, Ref root) {
        return limited([&] { return self.finish(checked(self, {root})[0]); });
      });
}

void bind_node_counts(nb::module_& module) {
  nb::class_<NodeCounts>(module, "NodeCounts")
      .def("__init__", construct<NodeCounts, const Diagram&>, nb::keep_alive<1, 2>())
      .def("total", [](const NodeCounts& self) { return to_python(self.total()); })
      .def("sample", under_limits(&NodeCounts::sample))
      .def("member",
           [](const NodeCounts& self, nb::handle rank) {
             const Natural value = to_integer(rank).magnitude;
             return to_list(limited([&] { return self.member(value); }));
           })
      .def("rank", under_limits(&NodeCounts::rank));
}

}  // namespace

void bind_diagram(nb::module_& module) {
  nb::class_<Diagram> type(module, "Diagram");
  type.def("__init__",
           [](Diagram* self, Var variables, Ref root, const nb::bytes& is_union, nb::handle starts,
              nb::handle edges) {
             new (self) Diagram(from_arrays(variables, root, is_union, starts, edges));
           })
      .def("arrays", &to_arrays)
      .def("__reduce__",
           [](const Diagram& self) { return nb::make_tuple(nb::type<Diagram>(), to_arrays(self)); })
      .def_static("of_rows", &from_rows)
      .def_static("of_members", under_limits(+[](Var variables, const Lists& members) {
                    return diagram_of_members(checked_variables(variables), members);
                  }))
      .def_static("disjoint_union",
                  [](Var variables, nb::handle parts) { return assemble(variables, parts, true); })
      .def_static("product",
                  [](Var variables, nb::handle parts) { return assemble(variables, parts, false); })
      .def_ro("variables", &Diagram::variables)
      .def_prop_ro("size", &Diagram::size)
      .def_prop_ro("is_empty", [](const Diagram& self) { return self.root == kNothing; })
      .def("count", under_limits(count))
      .def("short_size_counts", under_limits(short_size_counts))
      .def("contains", under_limits(contains))
      .def("weighted_sample", under_limits(weighted_sample));
  bind_transforms(type);
  bind_builder(module);
  bind_node_counts(module);
}

}  // namespace wild::bindings

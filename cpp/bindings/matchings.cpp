#include <nanobind/stl/unique_ptr.h>

#include <algorithm>

#include "bindings/under_limits.hpp"
#include "engines/matchings/kasteleyn.hpp"
#include "engines/matchings/listing.hpp"
#include "engines/matchings/permanent.hpp"
#include "engines/matchings/size_counts.hpp"
#include "engines/matchings/structure.hpp"
#include "engines/matchings/tables.hpp"
#include "order/elimination.hpp"
#include "order/starts.hpp"

// A namespace of its own, so that the other bindings do not see the engine's names.
namespace wild::bindings::of_matchings {
namespace {

using namespace matchings;  // NOLINT(google-build-using-namespace)

Rules to_rules(nb::handle ends, const nb::bytes& optional, nb::handle blossom_of,
               nb::handle parents) {
  const Var n = checked_size(optional.size());
  std::vector<Var> halves = to_words(ends);
  require(checked_size(halves.size()) % 2 == 0, "an edge has two ends");
  for (Var half = 0; half < halves.size(); ++half)
    require(halves[half] < n && halves[half] != halves[half ^ 1],
            "an edge is a loop or out of range");
  Rules rules{Multigraph(n, std::move(halves)), {}, to_words(blossom_of), to_words(parents)};
  for (Var v = 0; v < n; ++v) rules.optional.push_back(optional.c_str()[v] != 0 ? 1 : 0);
  if (rules.blossom_of.empty()) rules.blossom_of.assign(n, kAbsent);
  const auto known = [&](Var b) { return b == kAbsent || b < rules.parents.size(); };
  require(rules.blossom_of.size() == n && std::ranges::all_of(rules.blossom_of, known),
          "a blossom is out of range");
  for (Var b = 0; b < rules.parents.size(); ++b)
    require(rules.parents[b] > b && known(rules.parents[b]), "a blossom comes before its parent");
  for (const Var size : rules.blossom_sizes()) require(size % 2 == 1, "a blossom is odd");
  return rules;
}

// None stands for all ones.
std::vector<Integer> to_edge_weights(nb::handle values, Var edges) {
  if (values.is_none()) return {edges, Integer::from(1)};
  std::vector<Integer> weights = to_integers(values);
  require(weights.size() == edges, "one weight per edge is needed");
  return weights;
}

std::vector<Integer> at_least(std::int64_t least, std::vector<Integer> weights) {
  for (const Integer& weight : weights)
    require(!(weight < Integer::from(least)), "a weight is too small");
  return weights;
}

Fractions to_fractions(std::vector<Integer> numerators, nb::handle denominator) {
  return {std::move(numerators), at_least(1, {to_integer(denominator)})[0].magnitude};
}

nb::object to_sums(const std::optional<ExactSums>& sums) {
  if (!sums) return nb::none();
  return nb::make_tuple(to_python(sums->total), to_python(sums->by_edge));
}

nb::object to_sums(const std::optional<RoundedSums>& sums) {
  if (!sums) return nb::none();
  return nb::make_tuple(to_python(sums->total), to_python(sums->rests), to_python(sums->shares));
}

// draw(count, generator) gives the members.
template <class Draw>
nb::object to_samples(Var edges, std::uint32_t count, nb::handle seed, const Draw& draw) {
  Generator generator(to_words(seed));
  return to_python(limited([&] {
    Packed packed(edges);
    packed.reserve(count);
    draw(generator, packed);
    return packed;
  }));
}

nb::object to_structure(const std::optional<Structure>& structure) {
  if (!structure) return nb::none();
  nb::list parts;
  for (const auto& [rules, edges] : structure->parts) {
    parts.append(nb::make_tuple(to_list(edges), to_list(rules.graph.ends), as_bytes(rules.optional),
                                rules.parents.empty() ? nb::list() : to_list(rules.blossom_of),
                                to_list(rules.parents)));
  }
  return nb::make_tuple(to_list(structure->forced), parts);
}

void bind_rules(nb::module_& module) {
  nb::class_<Rules>(module, "MatchingRules")
      .def("__init__",
           [](Rules* self, nb::handle ends, const nb::bytes& optional, nb::handle blossom_of,
              nb::handle parents) {
             new (self) Rules(to_rules(ends, optional, blossom_of, parents));
           })
      .def("structure",
           [](const Rules& self, nb::handle values, std::size_t small) {
             const std::vector<Integer> weights = to_integers(values);
             require(weights.empty() || weights.size() == self.graph.edge_count(),
                     "one weight per edge is needed");
             return to_structure(limited([&] {
               std::optional<Structure> structure = structure_of(self, weights);
               if (structure) gather_small_parts(*structure, small);
               return structure;
             }));
           })
      .def("seems_wider_than", under_limits(+[](const Rules& self, std::uint16_t width) {
             const Graph graph(self.graph.size(), self.graph.ends);
             return !eliminate(graph, min_degree_order(graph, width), width);
           }))
      .def("matching_number",
           under_limits(+[](const Rules& self) { return Matcher::matching_number(self.graph); }))
      .def("is_connected",
           [](const Rules& self) {
             return self.graph.size() == 0 ||
                    layers_from(self.graph, 0).item_count() == self.graph.size();
           })
      .def("is_bipartite", [](const Rules& self) { return !bipartition(self.graph).empty(); })
      .def(
          "permanent",
          [](const Rules& self, nb::handle values) {
            const std::vector<Integer> weights = to_edge_weights(values, self.graph.edge_count());
            const Flags sides = bipartition(self.graph);
            require(sides.size() == self.graph.size(), "the graph is not bipartite");
            return to_python(limited([&] { return permanent(self.graph, sides, weights); }));
          },
          nb::arg().none())
      .def("kasteleyn", under_limits(+[](const Rules& self) { return Kasteleyn::of(self.graph); }))
      .def("sweep",
           [](const Rules& self, bool maximal, double ceiling) {
             require(
                 !maximal || (self.parents.empty() && std::ranges::count(self.optional, 0) == 0),
                 "maximal matchings have no other rules");
             return to_python(limited([&] { return Sweep::of(self, maximal, ceiling); }));
           })
      .def("listing", [](const Rules& self, double budget) {
        require(budget >= 0, "a budget is not negative");
        return limited([&] { return std::make_unique<Listing>(self, budget); });
      });
  module.attr("LARGEST_PERMANENT") = kLargestPermanent;
  module.attr("LONGEST_PERMANENT_ENTRY") = kLongestEntry;
  nb::class_<Listing>(module, "MatchingListing").def("next", under_limits(&Listing::next));
}

void bind_kasteleyn(nb::module_& module) {
  const auto weights_of = [](const Kasteleyn& self, nb::handle values) {
    return to_edge_weights(values, self.graph().edge_count());
  };
  nb::class_<Kasteleyn>(module, "Kasteleyn")
      .def_prop_ro("products", [](const Kasteleyn& self) { return self.pattern().products; })
      .def(
          "bits",
          [=](const Kasteleyn& self, nb::handle values) {
            const std::vector<Integer> weights = weights_of(self, values);
            return limited([&] { return self.bits(weights); });
          },
          nb::arg().none())
      .def(
          "exact",
          [=](const Kasteleyn& self, nb::handle values, bool by_edge) {
            const std::vector<Integer> weights = weights_of(self, values);
            return to_sums(limited([&] { return self.exact(weights, by_edge); }));
          },
          nb::arg().none(), nb::arg())
      .def(
          "rounded",
          [=](const Kasteleyn& self, nb::handle values, bool shares) {
            const std::vector<Integer> weights = at_least(1, weights_of(self, values));
            return to_sums(limited([&] { return self.rounded(weights, shares); }));
          },
          nb::arg().none(), nb::arg())
      .def(
          "sample",
          [=](const Kasteleyn& self, nb::handle values, std::uint32_t count, nb::handle seed) {
            const std::vector<Integer> weights = at_least(1, weights_of(self, values));
            return to_samples(self.graph().edge_count(), count, seed,
                              [&](auto& generator, auto& packed) {
                                sample_planar(self, weights, count, generator, packed);
                              });
          },
          nb::arg().none(), nb::arg(), nb::arg());
}

void bind_sweep(nb::module_& module) {
  nb::class_<Sweep>(module, "MatchingSweep")
      .def_ro("width", &Sweep::width)
      .def_ro("transitions", &Sweep::transitions)
      .def_prop_ro(
          "joins",
          [](const Sweep& self) { return std::ranges::count_if(self.steps, &Step::is_join); })
      .def("size_counts", under_limits(size_counts))
      .def(
          "exact",
          [](const Sweep& self, nb::handle values, nb::handle denominator, bool by_edge) {
            const Fractions weights =
                to_fractions(to_edge_weights(values, self.edges), denominator);
            return to_sums(limited([&] { return exact_sums(self, weights, by_edge); }));
          },
          nb::arg().none(), nb::arg(), nb::arg())
      .def(
          "rounded",
          [](const Sweep& self, nb::handle values, nb::handle denominator, bool shares) {
            const Fractions weights =
                to_fractions(at_least(1, to_edge_weights(values, self.edges)), denominator);
            return to_sums(limited([&] { return rounded_sums(self, weights, shares); }));
          },
          nb::arg().none(), nb::arg(), nb::arg())
      .def(
          "sample",
          [](const Sweep& self, nb::handle values, nb::handle denominator, std::uint32_t count,
             nb::handle seed) {
            const Fractions weights =
                to_fractions(at_least(0, to_edge_weights(values, self.edges)), denominator);
            return to_samples(self.edges, count, seed, [&](auto& generator, auto& packed) {
              sample_sweep(self, weights, count, generator, packed);
            });
          },
          nb::arg().none(), nb::arg(), nb::arg(), nb::arg())
      .def("compile", under_limits(compile_sweep));
}

}  // namespace
}  // namespace wild::bindings::of_matchings

namespace wild::bindings {

void bind_matchings(nb::module_& module) {
  of_matchings::bind_rules(module);
  of_matchings::bind_kasteleyn(module);
  of_matchings::bind_sweep(module);
}

}  // namespace wild::bindings

#include <algorithm>
#include <memory>
#include <variant>

#include "base/sorting.hpp"
#include "bindings/under_limits.hpp"
#include "engines/maximum/branch_and_bound.hpp"
#include "engines/maximum/fancy.hpp"
#include "engines/maximum/kernel.hpp"
#include "engines/maximum/local_search.hpp"
#include "engines/maximum/maximum_search.hpp"
#include "engines/maximum/useless.hpp"
#include "engines/maximum/witnessed.hpp"
#include "semiring/max_plus.hpp"

namespace wild::bindings {
namespace {

// Nanoseconds per vertex of local search, for the first bound on a component that is not small.
constexpr double kFirstGuess = 2e3;

template <template <class> class Engine>
struct Either {
  std::variant<std::unique_ptr<Engine<std::int64_t>>, std::unique_ptr<Engine<LongWeight>>> engine;

  template <class Work>
  auto visit(const Work& work) const {
    return engine.index() == 0 ? work(*std::get<0>(engine)) : work(*std::get<1>(engine));
  }
};

// In machine words if no sum can overflow: a reduced graph has at most as many vertices, and none
// of them outweighs all the first ones together.
std::variant<Weights, LongWeights> to_vertex_weights(const Graph& graph, nb::handle values) {
  if (nb::len(values) != graph.size())
    throw std::invalid_argument("one weight per vertex is needed");
  std::int64_t room = kLargestTotalGain / (graph.size() + 64);
  Weights small;
  for (const nb::handle value : values) {
    std::int64_t weight = 0;
    if (!nb::try_cast(value, weight) || weight < 0 || weight > room) break;
    room -= weight;
    small.push_back(weight);
  }
  if (small.size() == graph.size()) return small;
  LongWeights weights;
  for (const nb::handle value : values) {
    if (weights.emplace_back(to_integer(value)) < 0)
      throw std::invalid_argument("a weight is negative");
  }
  if (weights.size() != graph.size())
    throw std::invalid_argument("one weight per vertex is needed");
  return weights;
}

template <class Work>
auto with_weights(const Graph& graph, nb::handle values, const Work& work) {
  auto weights = to_vertex_weights(graph, values);
  return weights.index() == 0 ? work(std::move(std::get<0>(weights)))
                              : work(std::move(std::get<1>(weights)));
}

// The same under the limits, for work(weighted graph).
template <class Work>
auto on_weighted(const Graph& graph, nb::handle values, const Work& work) {
  return with_weights(graph, values, [&]<class Weight>(std::vector<Weight> weights) {
    return limited([&] { return work(WeightedGraph<Weight>{graph, std::move(weights)}); });
  });
}

nb::object number(std::int64_t weight) { return nb::int_(weight); }
nb::object number(const LongWeight& weight) { return to_python(weight.value); }

template <class Weight>
nb::tuple graph_and_weights(WeightedGraph<Weight> given) {
  nb::list weights;
  for (const Weight& weight : given.weights) weights.append(number(weight));
  return nb::make_tuple(std::move(given.graph), weights);
}

std::vector<Var> to_independent_set(const Graph& graph, nb::handle values) {
  std::vector<Var> set = to_words(values);
  sort_numbers(set);
  if (std::ranges::adjacent_find(set) != set.end() || graph.induced(set).edge_count() > 0)
    throw std::invalid_argument("not an independent set");
  return set;
}

// Of every component, which must all be small enough.
template <class Weight>
Diagram bounded_optima(const WeightedGraph<Weight>& given, double nanoseconds) {
  Builder builder(given.graph.size());
  const Lists components = given.graph.components();
  Budget budget(nanoseconds);
  std::vector<Ref> factors;
  Ticker tick;
  for (std::size_t i = 0; i < components.size(); ++i) {
    tick(64);
    if (const Var v = components[i][0]; components[i].size() == 1) {
      factors.push_back(given.weights[v] > 0 ? one(v) : free_ref(v));
      continue;
    }
    const WeightedGraph<Weight> part = given.induced(components[i]);
    std::vector<Var> guess;
    if (const Var n = part.graph.size(); n > kSmallComponent)
      guess = anneal(part.graph, leading_bits(part.weights), {}, kFirstGuess * n, 0);
    const Weight least = weight_of(guess, part.weights);
    factors.push_back(all_by_branch_and_bound(part, least, builder, components[i], budget).members);
  }
  return builder.finish(builder.join(factors));
}

void bind_one_optimum(nb::module_& module) {
  using AnyKernel = Either<Kernel>;
  using AnySearch = Either<MaximumSearch>;
  nb::class_<AnyKernel>(module, "Kernel")
      .def("__init__",
           [](AnyKernel* self, const Graph& graph, nb::handle values, unsigned rules) {
             on_weighted(graph, values, [&]<class Weight>(const WeightedGraph<Weight>& given) {
               new (self) AnyKernel{std::make_unique<Kernel<Weight>>(given, rules)};
             });
           })
      .def_prop_ro("gained",
                   [](const AnyKernel& self) {
                     return self.visit([](const auto& kernel) { return number(kernel.gained()); });
                   })
      .def("parts",
           [](AnyKernel& self) {
             nb::list parts;
             self.visit([&](auto& kernel) {
               for (std::size_t i = 0; i < kernel.size(); ++i)
                 parts.append(graph_and_weights(limited([&] { return kernel.part(i); })));
             });
             return parts;
           })
      .def("lift", [](AnyKernel& self, nb::handle values) {
        const Lists sets = to_lists(values);
        // Not under the limits: a stopped search still lifts its best set.
        return to_list(self.visit([&](auto& kernel) { return kernel.lift(sets); }));
      });
  nb::class_<AnySearch>(module, "MaximumSearch")
      .def("__init__",
           [](AnySearch* self, const Graph& graph, nb::handle values) {
             on_weighted(graph, values, [&]<class Weight>(WeightedGraph<Weight> given) {
               if (std::ranges::count(given.weights, 0) > 0)
                 throw std::invalid_argument("a weight is 0");
               new (self) AnySearch{std::make_unique<MaximumSearch<Weight>>(std::move(given))};
             });
           })
      .def("run",
           [](AnySearch& self, double budget) {
             if (!(budget >= 0 && budget < kUnlimited))
               throw std::invalid_argument("the budget must be finite");
             return limited(
                 [&] { return self.visit([&](auto& search) { return search.run(budget); }); });
           })
      .def_prop_ro(
          "best",
          [](const AnySearch& self) {
            return self.visit([](const auto& search) { return to_list(search.best().vertices); });
          })
      .def_prop_ro("bound", [](const AnySearch& self) {
        return self.visit([](const auto& search) { return number(search.bound()); });
      });
  module.def("konig_set", [](const Graph& graph, nb::handle values) {
    return to_list(with_weights(graph, values, [&](const auto& weights) {
      return limited([&] { return konig_set(graph, weights); });
    }));
  });
}

void bind_reductions(nb::module_& module) {
  module.def("persistent_values", [](const Graph& graph, nb::handle values) {
    return as_bytes(with_weights(graph, values, [&](const auto& weights) {
      return limited([&] { return persistent_values(graph, weights); });
    }));
  });
  module.def("plainly_useless", [](const Graph& graph, nb::handle values) {
    return to_list(
        on_weighted(graph, values, [](const auto& given) { return plainly_useless(given); }));
  });
  module.def("decide_uses", [](const Graph& graph, nb::handle values, nb::handle members,
                               const nb::bytes& known, double budget) {
    const std::vector<Var> witness = to_independent_set(graph, members);
    std::vector<Use> uses;
    for (const char use : std::string_view(known.c_str(), known.size()))
      uses.push_back(use == kUseless || use == kUseful ? static_cast<Use>(use) : kUndecided);
    if (uses.size() != graph.size()) throw std::invalid_argument("one use per vertex is needed");
    on_weighted(graph, values,
                [&](const auto& given) { decide_uses(given, witness, uses, budget); });
    return as_bytes(uses);
  });
}

}  // namespace

void bind_maximum(nb::module_& module) {
  bind_one_optimum(module);
  bind_reductions(module);
  module.attr("LARGEST_BOUNDED_GRAPH") = kLargestBoundedGraph;
  module.attr("LARGEST_TOTAL_WEIGHT") = kLargestTotalGain - 1;
  module.attr("ALL_RULES") = unsigned{kAllRules};
  module.def("odd_cycle", under_limits(odd_cycle));
  module.def("small_odd_cycle_cover", under_limits(small_odd_cycle_cover));
  module.def("bipartite_optima", [](const Graph& graph, nb::handle values) {
    return with_weights(graph, values, [&](const auto& weights) {
      return limited([&] { return bipartite_optima(graph, weights); });
    });
  });
  module.def("is_evenly_dense", &is_evenly_dense);
  module.def("branch_and_bound", [](const Graph& graph, nb::handle values, double budget) {
    return on_weighted(graph, values,
                       [&](const auto& given) { return bounded_optima(given, budget); });
  });
  module.def("witnessed_optima",
             [](const Graph& graph, nb::handle values, nb::handle members, double budget) {
               const std::vector<Var> witness = to_independent_set(graph, members);
               return on_weighted(graph, values, [&](const auto& given) {
                 return witnessed_optima(given, witness, budget);
               });
             });
  module.def("heaviest_cliques", [](const Neighbourhoods& parts, nb::handle values) {
    return with_weights(parts.graph(), values, [&](const auto& weights) {
      return limited([&] { return heaviest_cliques(parts, weights); });
    });
  });
  nb::class_<FancyRows>(module, "FancyRows")
      .def(
          "__init__",
          [](FancyRows* self, const Graph& graph, nb::handle values, nb::handle cover,
             bool all_subsets) {
            const Weights weights = to_small_weights(values, graph.size());
            const std::vector<Var> vertices = to_words(cover);
            limited([&] { new (self) FancyRows(graph, weights, vertices, all_subsets); });
          },
          nb::keep_alive<1, 2>())
      .def("find_best", under_limits(&FancyRows::find_best))
      .def("next", under_limits(&FancyRows::next));
}

}  // namespace wild::bindings

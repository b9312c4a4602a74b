// Truth tables, circuits, the frontier search, and the searches for cheapest hitting sets.
#include "bindings/under_limits.hpp"
#include "engines/compilers/circuit.hpp"
#include "engines/compilers/slabs.hpp"
#include "engines/covering/cheapest_covers.hpp"
#include "engines/covering/small_covers.hpp"
#include "engines/frontier/frontier.hpp"

namespace wild::bindings {
namespace {

// Their magnitudes add up to less than 2^61.
std::vector<std::int64_t> to_gains(nb::handle values) {
  std::vector<std::int64_t> gains;
  std::int64_t room = kLargestLinearTotal;
  for (const nb::handle value : values) {
    const auto gain = gains.emplace_back(nb::cast<std::int64_t>(value));
    if (gain <= -room || gain >= room) throw std::invalid_argument("the weights are too large");
    room -= std::abs(gain);
  }
  return gains;
}

void read_weight(nb::handle source, Natural& weight) {
  Integer value = to_integer(source);
  if (value.negative) throw std::invalid_argument("a weight is negative");
  weight = std::move(value.magnitude);
}

void read_weight(nb::handle source, Real& weight) {
  weight = Real::from(nb::cast<double>(source[0]), nb::cast<std::int64_t>(source[1]));
}

template <class Value>
ByOption<Value> to_option_weights(const Layers& layers, nb::handle steps) {
  ByOption<Value> weights;
  for (const nb::handle options : steps) {
    std::vector<Value>& own = weights.emplace_back();
    for (const nb::handle weight : options) read_weight(weight, own.emplace_back());
  }
  bool fits = weights.size() == layers.steps().size();
  for (std::size_t i = 0; fits && i < weights.size(); ++i)
    fits = weights[i].size() == layers.steps()[i].size() + 1;
  if (!fits) throw std::invalid_argument("one weight per option is needed");
  return weights;
}

// The pair (total, its part through each option). The second is empty unless it is asked for.
template <class Value>
nb::tuple sum_of_layers(const Layers& layers, nb::handle steps, bool by_option) {
  const ByOption<Value> weights = to_option_weights<Value>(layers, steps);
  ByOption<Value> parts;
  const Value total = limited([&] { return layers.sum(weights, by_option ? &parts : nullptr); });
  return nb::make_tuple(to_python(total), to_python(std::move(parts)));
}

void bind_slabs(nb::module_& module) {
  nb::class_<Slabs>(module, "Slabs")
      .def("__init__", construct<Slabs, const Formula&>)
      .def_static("fits", &Slabs::fits)
      .def_prop_ro("size", &Slabs::size)
      .def_prop_ro("cost", &Slabs::cost)
      .def("slab_of", [](const Slabs& self, nb::handle set) { return self.slab_of(to_words(set)); })
      .def("counts", under_limits(&Slabs::counts))
      .def("tally",
           [](const Slabs& self) {
             const Slabs::Tally tally = limited([&] { return self.tally(); });
             return nb::make_tuple(to_python(tally.by_size), to_python(tally.by_variable));
           })
      .def("best_weight",
           [](const Slabs& self, nb::handle weights) {
             const std::vector<std::int64_t> gains = to_gains(weights);
             return to_python(limited([&] { return self.best_weight(gains); }));
           })
      .def("diagram", under_limits(&Slabs::diagram));
}

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def_static("of", under_limits(&Circuit::of))
      .def_prop_ro("is_monotone", &Circuit::is_monotone)
      .def("diagram", under_limits(+[](const Circuit& self, std::uint8_t walk, Budget& budget) {
             return self.diagram(static_cast<Circuit::Walk>(walk), budget);
           }));
}

void bind_frontier(nb::module_& module) {
  nb::class_<Layers>(module, "Layers")
      .def("steps", [](const Layers& self) { return to_python(self.steps()); })
      .def_prop_ro("arcs", &Layers::arcs)
      .def_prop_ro("shifted_cells", &Layers::shifted_cells)
      .def("exact", &sum_of_layers<Natural>)
      .def("rounded", &sum_of_layers<Real>)
      .def("diagram", [](const Layers& self, nb::handle weights) {
        const std::vector<std::int64_t> gains = to_gains(weights);
        if (!gains.empty() && gains.size() != self.variables())
          throw std::invalid_argument("one weight per variable is needed");
        return limited([&] { return self.diagram(gains); });
      });
  nb::class_<Ranking>(module, "Ranking")
      .def(
          "__init__",
          [](Ranking* self, const Layers& layers, nb::handle steps) {
            ByOption<Natural> weights = to_option_weights<Natural>(layers, steps);
            limited([&] { new (self) Ranking(layers, std::move(weights)); });
          },
          nb::keep_alive<1, 2>())
      .def("total", [](const Ranking& self) { return to_python(self.total()); })
      .def("member",
           [](const Ranking& self, nb::handle rank) {
             return to_list(self.member(to_integer(rank).magnitude));
           })
      .def("rank", [](const Ranking& self, nb::handle member) {
        return to_python(self.rank(to_words(member)));
      });
  nb::class_<Frontier>(module, "Frontier")
      .def("__init__",
           [](Frontier* self, const Formula& formula, std::uint8_t heuristic) {
             limited([&] { new (self) Frontier(formula, static_cast<Heuristic>(heuristic)); });
           })
      .def_prop_ro("steps_left", &Frontier::steps_left)
      .def_prop_ro("states", &Frontier::states)
      .def_prop_ro("arcs", &Frontier::arcs)
      .def_prop_ro("is_lone_sum", &Frontier::is_lone_sum)
      .def_prop_ro("has_dense_sum", &Frontier::has_dense_sum)
      .def("advance", under_limits(&Frontier::advance))
      .def("finish",
           [](Frontier& self) { return limited([&] { return std::move(self).finish(); }); });
}

}  // namespace

void bind_compilers(nb::module_& module) {
  bind_slabs(module);
  bind_circuit(module);
  bind_frontier(module);
  module.def("hitting_sets_of_size", under_limits(+[](std::size_t elements, const Lists& edges,
                                                      std::size_t size, Budget& budget) {
               return hitting_sets_of_size(checked_size(elements), edges, size, budget);
             }));
  module.def("cheapest_hitting_sets", [](nb::handle edges, nb::handle weights, bool ties,
                                         double work) {
    const Lists lists = to_lists(edges);
    const std::vector<std::int64_t> costs = to_gains(weights);
    Budget budget(work);
    return to_python(limited([&] { return cheapest_hitting_sets(lists, costs, ties, budget); }));
  });
}

}  // namespace wild::bindings

// What an estimate needs: a formula's components, their centres, and annealing.
#include "bindings/convert.hpp"
#include "engines/annealing/annealer.hpp"
#include "engines/annealing/centre.hpp"
#include "preprocess/reduce.hpp"

namespace wild::bindings {
namespace {

nb::object split_formula(const Formula& formula) {
  Reduction found = limited([&] { return reduce(formula); });
  if (found.contradictory) return nb::none();
  nb::list ties;
  for (const Reduction::Tie& tie : found.ties)
    ties.append(nb::make_tuple(tie.variable, to_dimacs(tie.equals)));
  nb::list components;
  for (Component& each : found.components)
    components.append(nb::make_tuple(std::move(each.formula), to_list(each.names)));
  return nb::make_tuple(to_list(found.ones), to_list(found.free), ties, components);
}

nb::object centre_of(const Formula& formula) {
  const auto centre = limited([&] { return find_centre(formula); });
  if (!centre) return nb::none();
  return to_dimacs(*centre);
}

void make_annealer(Annealer* self, const Formula& formula, nb::handle numbers, nb::handle floats) {
  const std::vector<Lit> centre = to_literals(numbers);
  std::vector<double> rates;
  for (const nb::handle rate : floats) rates.push_back(nb::cast<double>(rate));
  if (centre.size() != formula.variables || rates.size() != formula.variables)
    throw std::invalid_argument("each variable needs a literal of the centre and a rate");
  limited([&] { new (self) Annealer(formula, centre, rates); });
}

nb::list run_annealer(const Annealer& annealer, nb::handle pairs, nb::handle numbers) {
  std::vector<Annealer::Stage> stages;
  for (const nb::handle pair : pairs)
    stages.push_back({nb::cast<double>(pair[0]), nb::cast<std::uint64_t>(pair[1])});
  std::vector<std::uint64_t> seeds;
  for (const nb::handle number : numbers) seeds.push_back(nb::cast<std::uint64_t>(number));
  nb::list result;
  for (const Annealer::Batch& batch : limited([&] { return annealer.run(stages, seeds); })) {
    result.append(
        nb::make_tuple(to_python(batch.log_weights), to_python(batch.variances), batch.log_floor));
  }
  return result;
}

}  // namespace

void bind_annealing(nb::module_& module) {
  module.def("split_formula", &split_formula);
  module.def("find_centre", &centre_of);
  nb::class_<Annealer>(module, "Annealer")
      .def("__init__", &make_annealer)
      .def_prop_ro("sweep_cost", &Annealer::sweep_cost)
      .def("run", &run_annealer);
}

}  // namespace wild::bindings

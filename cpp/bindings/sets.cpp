// Hitting sets, and minimal and maximal members.
#include "bindings/under_limits.hpp"
#include "diagram/members.hpp"
#include "diagram/set_operations.hpp"
#include "engines/sets/mmcs.hpp"
#include "engines/sets/sweep.hpp"

namespace wild::bindings {
namespace {

// Elements of all the members in one diagram: a few megabytes, however long the members are.
constexpr std::size_t kMostElements = 1 << 18;

// Up to `count` more members, and fewer where the search's work passes `budget` or they are long.
Diagram next_diagram(Mmcs& search, std::size_t count, double budget) {
  Lists members;
  Ticker tick;
  while (members.size() < count && search.advance(budget)) {
    members.append(search.member());
    tick(1 + search.member().size());
    if (members.item_count() > kMostElements) break;
  }
  return diagram_of_members(search.elements(), members);
}

// How many members of each size are passed before the search's work reaches `budget`.
std::vector<std::uint64_t> tally(Mmcs& search, double budget) {
  std::vector<std::uint64_t> counts;
  for (Ticker tick; search.advance(budget); tick(16)) {
    counts.resize(std::max(counts.size(), search.member().size() + 1));
    ++counts[search.member().size()];
  }
  return counts;
}

}  // namespace

void bind_sets(nb::module_& module) {
  nb::class_<Mmcs>(module, "Mmcs")
      .def("__init__",
           [](Mmcs* self, std::size_t elements, nb::handle edges) {
             const Lists lists = to_lists(edges);
             limited([&] { new (self) Mmcs(checked_size(elements), lists); });
           })
      .def_prop_ro("finished", &Mmcs::finished)
      .def_prop_ro("work", &Mmcs::work)
      .def("tally", under_limits(tally))
      .def("next_diagram", under_limits(next_diagram));
  module.def("hitting_sets_by_sweep",
             under_limits(+[](std::size_t elements, const Lists& edges, double budget) {
               return hitting_sets_by_sweep(checked_size(elements), edges, budget);
             }));
  module.def("extremal",
             under_limits(+[](const Diagram& diagram, bool maximal, bool monotone, double budget) {
               return extremal(diagram, maximal ? Extreme::kMaximal : Extreme::kMinimal, monotone,
                               budget);
             }));
}

}  // namespace wild::bindings

#include "engines/maximum/kernel.hpp"

#include <stdexcept>

#include "base/sorting.hpp"
#include "engines/maximum/fancy.hpp"

namespace wild {
namespace {

// Rounds of the relaxation and the rules. Later ones rarely find anything.
constexpr int kMostRounds = 4;

}  // namespace

template <class Weight>
Kernel<Weight>::Kernel(const WeightedGraph<Weight>& given, unsigned rules)
    : search_(given), start_(search_.reducer.state()) {
  Reducer<Weight>& reducer = search_.reducer;
  std::vector<Var> all = numbers_below(given.graph.size());
  const bool everything = rules == kAllRules;
  // The struction waits until the bipartite components are gone, since it would spoil them.
  reducer.use_rules(everything ? kAllRules & ~kStruction : rules);
  reducer.reduce_all(all);
  parts_ = reducer.components(all, start_);
  for (int round = 0; everything && round < kMostRounds; ++round) {
    bool changed = false;
    for (const std::vector<Var>& component : parts_) changed |= settle(component);
    if (round > 0 && !changed) break;
    reducer.use_rules(kAllRules);
    reducer.reduce_all(all);
    parts_ = reducer.components(all, start_);
  }
}

// Takes the vertices that need no long search, and says whether there were any.
template <class Weight>
bool Kernel<Weight>::settle(std::span<const Var> component) {
  Reducer<Weight>& reducer = search_.reducer;
  std::vector<Var> taken;
  if (component.size() <= kSmallComponent) {
    taken = search_.heaviest(component, [] {}).vertices;
  } else {
    const auto [graph, weights] = reducer.graph.copy_of(component);
    if (odd_cycle(graph).empty()) {
      for (const Var v : konig_set(graph, weights)) taken.push_back(component[v]);
    } else {
      const std::vector<std::uint8_t> values = persistent_values(graph, weights);
      for (Var v = 0; v < graph.size(); ++v) {
        if (values[v] == 1) taken.push_back(component[v]);
      }
    }
  }
  for (const Var v : taken) reducer.take(v);
  reducer.reduce();
  return !taken.empty();
}

template <class Weight>
std::vector<Var> Kernel<Weight>::lift(const Lists& sets) {
  if (sets.size() != parts_.size()) throw std::invalid_argument("one set per part is needed");
  std::vector<Var> set;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    for (const Var v : sets[i]) set.push_back(parts_[i].at(v));
  }
  search_.reducer.lift(start_, set);
  sort_numbers(set);
  return set;
}

template class Kernel<std::int64_t>;
template class Kernel<LongWeight>;

}  // namespace wild

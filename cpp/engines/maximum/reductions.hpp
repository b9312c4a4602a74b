// Reductions that keep the largest weight of an independent set, though not every such set.
//
// They are rules of Akiba and Iwata (2016) in forms that take weights, and the struction of
// Gellner, Lamm, Schulz, Strash and Zavalnij (2021). Only vertices near a change are looked at
// again, and every step can be undone.
//
// A vertex may be frozen. The rules then also keep the largest weight of a set that holds it: they
// never remove it, and never rely on its being light.
#pragma once

#include <array>

#include "engines/maximum/dynamic_graph.hpp"

namespace wild {

// Sets of rules are sums of these.
enum ReductionRule : std::uint8_t {
  kSimplicial = 1,
  kHeavyVertex = 2,
  kDomination = 4,
  kFolding = 8,  // of degree 2, and of funnels
  kUnconfined = 16,
  kStruction = 32,
  kAllRules = 63,
};

template <class Weight>
class Reducer {
 public:
  struct State {
    std::size_t changes, steps;
    Var vertices;
    Weight gained;
  };

  explicit Reducer(const WeightedGraph<Weight>& given);

  // Applies the rules near what has changed, until none applies.
  void reduce();
  // The same at all of `vertices`, again and again while that helps.
  void reduce_all(std::span<const Var> vertices);
  void use_rules(unsigned rules) { rules_ = rules; }
  void take(Var v);
  void remove(Var v);
  void freeze(Var v) { flags_[v].frozen = true; }
  void thaw(Var v);
  [[nodiscard]] bool is_frozen(Var v) const { return flags_[v].frozen; }

  // What the steps so far add to the weight of a set of the reduced graph.
  [[nodiscard]] const Weight& gained() const { return gained_; }
  [[nodiscard]] State state() const {
    return {graph.changes(), steps_.size(), graph.size(), gained_};
  }
  // Freezing and thawing are not undone.
  void undo(const State& state);
  // Turns an independent set into one of the graph at `state`, heavier by at least the gain since.
  void lift(const State& state, std::vector<Var>& set);
  // The components that have become of `vertices` since `state`, the smallest first.
  std::vector<std::vector<Var>> components(std::span<const Var> vertices, const State& state);

  DynamicGraph<Weight> graph;

 private:
  using Mask = std::uint64_t;  // of places in around_
  struct Flags {
    bool frozen = false, queued = false, urgent = false;
  };
  // In lifting, `vertex` joins the set if it holds any, or none, of some conditions_.
  struct Step {
    Var vertex;
    bool if_any;
    std::size_t first_condition;
  };

  void touch(Var v);
  void add_weight(Var v, const Weight& change);
  void record(Var v, bool if_any, std::span<const Var> conditions);
  void inherit_neighbours(Var heir, Var v);
  [[nodiscard]] bool uses(ReductionRule rule) const { return (rules_ & rule) != 0; }
  void examine(Var v);
  bool apply_local_rule(Var v);
  bool survey(Var v);
  [[nodiscard]] bool is_light_claw(Var v) const;
  [[nodiscard]] bool is_clique(Mask places) const;
  [[nodiscard]] Weight cover_bound(Mask places) const;
  [[nodiscard]] Mask heavier_than(const Weight& weight) const;
  std::span<const Var> vertices_at(Mask places);

  bool simplicial(Var v);
  bool heavy_vertex(Var v);
  bool domination(Var v);
  bool folding(Var v);
  bool unconfined(Var v);
  bool struction(Var v);
  bool list_heavier_sets(Mask chosen, Mask open, const Weight& excess, int& tries);

  unsigned rules_ = kAllRules;
  Weight gained_ = 0;
  Vector<Step> steps_;
  Vector<Var> conditions_;
  std::vector<Flags> flags_;
  std::vector<Var> urgent_, queue_;

  // The neighbourhood that survey() saw last.
  std::vector<Var> around_;
  std::array<Mask, 64> rows_{};
  Mask all_ = 0, frozen_ = 0;

  std::vector<Mask> bit_;  // by vertex; 0 between uses
  std::vector<Weight> pressure_;
  std::vector<std::pair<Mask, Weight>> heavier_sets_;
  std::vector<Var> list_;
  Marks marks_;
};

template <class Weight>
Reducer<Weight>::Reducer(const WeightedGraph<Weight>& given)
    : graph(given), flags_(graph.size()), bit_(graph.size()) {}

template <class Weight>
void Reducer<Weight>::touch(Var v) {
  Flags& flags = flags_[v];
  if (graph.degree(v) <= 2) {
    if (!std::exchange(flags.urgent, true)) urgent_.push_back(v);
  } else if (!std::exchange(flags.queued, true)) {
    queue_.push_back(v);
  }
}

template <class Weight>
void Reducer<Weight>::reduce() {
  // The cheap rules of low degree go first. The others wait in line, so that a hub is looked at
  // once for many changes.
  for (std::size_t next = 0; !urgent_.empty() || next < queue_.size();) {
    const bool urgent = !urgent_.empty();
    const Var v = urgent ? urgent_.back() : queue_[next++];
    if (urgent) urgent_.pop_back();
    (urgent ? flags_[v].urgent : flags_[v].queued) = false;
    if (graph.is_alive(v)) examine(v);
  }
  queue_.clear();
}

template <class Weight>
void Reducer<Weight>::reduce_all(std::span<const Var> vertices) {
  for (const Var v : vertices) {
    if (graph.is_alive(v) && !is_frozen(v) && graph.weight(v) <= 0) remove(v);
  }
  for (const Var first_new = graph.size();;) {
    const std::size_t before = graph.changes();
    for (const Var v : vertices) {
      if (graph.is_alive(v)) touch(v);
    }
    for (Var v = first_new; v < graph.size(); ++v) touch(v);
    const std::size_t waiting = urgent_.size() + queue_.size();
    reduce();
    // A round that changes less than a hundredth is the last, which keeps the time near linear.
    if (100 * (graph.changes() - before) <= waiting) return;
  }
}

template <class Weight>
void Reducer<Weight>::remove(Var v) {
  graph.remove(v);
  for (const Var u : graph[v]) touch(u);
}

template <class Weight>
void Reducer<Weight>::take(Var v) {
  gained_ += graph.weight(v);
  record(v, false, {});
  graph.remove(v);
  for (const Var u : graph[v]) remove(u);
}

template <class Weight>
void Reducer<Weight>::thaw(Var v) {
  flags_[v].frozen = false;
  if (!graph.is_alive(v)) return;
  add_weight(v, 0);
}

// The rules count on the weights being positive, except those of frozen vertices.
template <class Weight>
void Reducer<Weight>::add_weight(Var v, const Weight& change) {
  Weight weight = graph.weight(v) + change;
  if (weight <= 0 && !is_frozen(v)) return remove(v);
  if (change != 0) graph.set_weight(v, std::move(weight));
  touch(v);
  if (change == 0 || graph.degree(v) <= rows_.size()) {
    for (const Var u : graph[v]) touch(u);
  }
}

template <class Weight>
void Reducer<Weight>::inherit_neighbours(Var heir, Var v) {
  marks_.clear(graph.size());
  marks_.set(heir);
  for (const Var u : graph[heir]) marks_.set(u);
  for (const Var u : graph[v]) {
    if (!graph.is_alive(u) || marks_.test(u)) continue;
    graph.connect(heir, u);
    touch(u);
  }
  touch(heir);
  graph.work(graph.degree(heir) + graph.degree(v));
}

template <class Weight>
void Reducer<Weight>::record(Var v, bool if_any, std::span<const Var> conditions) {
  steps_.push_back({v, if_any, conditions_.size()});
  for (const Var u : conditions) conditions_.push_back(u);
}

template <class Weight>
void Reducer<Weight>::undo(const State& state) {
  graph.undo(state.changes);
  if (steps_.size() > state.steps) conditions_.resize(steps_[state.steps].first_condition);
  steps_.resize(state.steps);
  gained_ = state.gained;
}

template <class Weight>
void Reducer<Weight>::lift(const State& state, std::vector<Var>& set) {
  marks_.clear(graph.size());
  for (const Var v : set) marks_.set(v);
  std::size_t end = conditions_.size();
  for (std::size_t i = steps_.size(); i-- > state.steps;) {
    const Step& step = steps_[i];
    bool any = false;
    for (; end > step.first_condition; --end) any = any || marks_.test(conditions_[end - 1]);
    if (any == step.if_any && marks_.insert(step.vertex)) set.push_back(step.vertex);
  }
  graph.work((2 * set.size()) + (6 * (steps_.size() - state.steps)));
  std::erase_if(set, [&](Var v) { return v >= state.vertices; });
}

template <class Weight>
std::vector<std::vector<Var>> Reducer<Weight>::components(std::span<const Var> vertices,
                                                          const State& state) {
  list_.assign(vertices.begin(), vertices.end());
  for (Var v = state.vertices; v < graph.size(); ++v) list_.push_back(v);
  return graph.components(list_);
}

// The rules themselves are in reductions.cpp.
extern template class Reducer<std::int64_t>;
extern template class Reducer<LongWeight>;

}  // namespace wild

#include "engines/maximum/branch_and_reduce.hpp"

#include "engines/maximum/branch_and_bound.hpp"

namespace wild {
namespace {

// Nodes. This bounds the stack; a search that gets so deep would not end anyway.
constexpr std::size_t kDeepest = 600;
// Below a branch the other rules cost more than the nodes that they save.
constexpr unsigned kRulesAtNodes = kSimplicial | kHeavyVertex | kDomination | kFolding;
// What the loops below do not count.
constexpr std::size_t kNodeNanoseconds = 1000;
constexpr std::size_t kReductionNanoseconds = 30;

}  // namespace

template <class Weight>
auto BranchAndReduce<Weight>::solve_components(const std::vector<std::vector<Var>>& components,
                                               Goal goal) -> Found {
  std::vector<Weight> bounds(components.size());
  Weight later = 0;
  for (std::size_t i = 1; i < components.size(); ++i)
    later += bounds[i] = bound_.cover(reducer.graph, components[i]);
  Solution<Weight> all;
  const auto outer_path = std::exchange(path, {});
  std::size_t* const outer_size = std::exchange(size_at_end, nullptr);
  const auto resume_path = [&] {
    path = outer_path;
    size_at_end = outer_size;
  };
  // Each subtree would solve all the other components again.
  if (outer_size != nullptr && components.size() > 1 &&
      components.end()[-2].size() > kSmallComponent) {
    resume_path();
    *size_at_end = 1;
    return {};
  }
  for (std::size_t i = 0; i < components.size(); ++i) {
    const bool last = i + 1 == components.size();
    later -= bounds[i];
    if (last) resume_path();
    const Found part = branch(components[i], last ? goal : Goal{goal.least - later, {}});
    if (!part) {
      resume_path();
      return {};
    }
    goal = goal - part->weight;
    all.weight += part->weight;
    all.vertices.insert(all.vertices.end(), part->vertices.begin(), part->vertices.end());
  }
  resume_path();
  if (goal.least > 0) return {};
  return all;
}

template <class Weight>
auto BranchAndReduce<Weight>::branch(std::span<const Var> vertices, Goal goal) -> Found {
  DynamicGraph<Weight>& graph = reducer.graph;
  graph.work(kNodeNanoseconds + (kReductionNanoseconds * vertices.size()));
  if (work() > budget || depth_ > kDeepest || (cancelled != nullptr && *cancelled))
    throw OutOfWork();
  if (goal.least > 0) {
    Weight bound = bound_.cover(graph, vertices);
    // Propagation takes off at most about a fifth.
    const Weight gap = bound - goal.least;
    if (gap >= 0 && gap + gap + gap + gap < goal.least) bound = bound_.tighten(graph, goal.least);
    if (bound < goal.least) return {};
  }
  if (path.empty() && size_at_end != nullptr) {
    *size_at_end = vertices.size();
    return {};
  }
  std::size_t arcs = 0;
  for (const Var v : vertices) arcs += graph.degree(v);
  if (path.empty() && suits_branch_and_bound(vertices.size(), arcs / 2)) {
    const WeightedGraph<Weight> dense = graph.copy_of(vertices);
    Budget rest(budget - work(), cancelled);
    Found found = one_by_branch_and_bound(dense, goal.least, goal.most, rest);
    graph.work(static_cast<std::size_t>(rest.used));
    if (found) {
      for (Var& v : found->vertices) v = vertices[v];
    }
    return found;
  }
  const Var v = pivot(vertices);
  const auto whole_path = path;
  if (!path.empty()) path = path.subspan(1);
  if (depth_++ == 0) reducer.use_rules(kRulesAtNodes);
  Found best;
  if (whole_path.empty() || whole_path[0] == 0) {
    best = solve(vertices, goal, [&] { reducer.remove(v); });
    if (best) goal.least = best->weight + 1;
  }
  if ((whole_path.empty() || whole_path[0] == 1) && (!goal.most || goal.least <= *goal.most)) {
    if (Found with = solve(vertices, goal, [&] { reducer.take(v); })) best = std::move(with);
  }
  if (--depth_ == 0) reducer.use_rules(kAllRules);
  path = whole_path;
  return best;
}

// Of highest degree, and then with the most vertices at distance 2.
template <class Weight>
Var BranchAndReduce<Weight>::pivot(std::span<const Var> vertices) {
  DynamicGraph<Weight>& graph = reducer.graph;
  std::size_t highest = 0;
  for (const Var v : vertices) highest = std::max(highest, graph.degree(v));
  std::pair<std::size_t, Var> best{0, vertices[0]};
  int tries = 16;  // on a regular graph all vertices tie, and each try reads two levels of lists
  for (const Var v : vertices) {
    if (graph.degree(v) < highest) continue;
    marks_.clear(graph.size());
    std::size_t near = 0;
    for (const Var u : graph[v]) {
      for (const Var x : graph[u]) near += marks_.insert(x) ? 1 : 0;
      graph.work(2 * graph.degree(u));
    }
    if (near > best.first) best = {near, v};
    if (--tries == 0) break;
  }
  return best.second;
}

template class BranchAndReduce<std::int64_t>;
template class BranchAndReduce<LongWeight>;

}  // namespace wild

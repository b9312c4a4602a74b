#include "order/dissection.hpp"

#include <algorithm>
#include <queue>

#include "base/control.hpp"
#include "base/random.hpp"
#include "base/sorting.hpp"
#include "order/elimination.hpp"
#include "order/starts.hpp"

namespace wild {
namespace {

constexpr int kPairsOfEnds = 12;       // for each cut; more seldom find a smaller one
constexpr int kDeepestCut = 4;         // levels; the parts below hardly add to the cost
constexpr Var kSmallestCut = 32;       // vertices; annealing does better on fewer
constexpr double kCheapPart = 1e6;     // nanoseconds of tables: less than a cut costs
constexpr double kArcNanoseconds = 5;  // for each arc and path, over all levels

// Vertex-disjoint paths from `sources` to `sinks`, by Ford and Fulkerson's method. Each vertex v is
// an entrance 2v and an exit 2v + 1.
class DisjointPaths {
 public:
  DisjointPaths(const Graph& graph, std::span<const Var> sources, std::span<const Var> sinks)
      : graph_(graph), sources_(sources), is_sink_(graph.size()), before_(graph.size(), kAbsent) {
    for (const Var v : sinks) is_sink_[v] = true;
  }

  bool augment() {
    reached_from_.assign(2 * std::size_t{graph_.size()}, kAbsent);
    queue_.clear();
    const auto reach = [&](Var node, Var from) {
      if (reached_from_[node] != kAbsent) return;
      reached_from_[node] = from;
      queue_.push_back(node);
    };
    for (const Var v : sources_) reach(2 * v, kSource);
    for (std::size_t i = 0; i < queue_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
      const Var node = queue_[i];
      const Var v = node / 2;
      if (node % 2 == 0) {
        if (before_[v] != kSource) reach((2 * (before_[v] == kAbsent ? v : before_[v])) + 1, node);
      } else if (is_sink_[v]) {
        reroute(node);
        return true;
      } else {
        if (before_[v] != kAbsent) reach(2 * v, node);
        for (const Var u : graph_[v]) reach(2 * u, node);
      }
    }
    return false;
  }

  // These two hold once augment() has failed.
  [[nodiscard]] bool is_beside_sources(Var v) const {
    return reached_from_[(2 * v) + 1] != kAbsent;
  }
  [[nodiscard]] bool separates(Var v) const {
    return reached_from_[2 * v] != kAbsent && !is_beside_sources(v);
  }

 private:
  static constexpr Var kSource = kAbsent - 1;

  void reroute(Var node) {
    for (; node != kSource; node = reached_from_[node]) {
      if (node % 2 == 1) continue;
      const Var from = reached_from_[node];
      if (from == kSource) {
        before_[node / 2] = kSource;
      } else {
        const bool is_freed = from == node + 1;  // the new path runs backwards through it
        before_[node / 2] = is_freed ? kAbsent : from / 2;
      }
    }
  }

  const Graph& graph_;
  std::span<const Var> sources_;
  std::vector<bool> is_sink_;
  std::vector<Var> before_;  // on the path through each vertex
  std::vector<Var> reached_from_, queue_;
};

// The smallest for the size of the lesser side. Empty if all have more than `most` vertices.
std::vector<Var> separator_of(const Graph& graph, std::size_t most, Random& random) {
  const Var n = graph.size();
  std::vector<Var> best;
  double best_score = kUnlimited;
  std::vector<Var> line = numbers_below(n);
  for (int attempt = 0; attempt < kPairsOfEnds; ++attempt) {
    const std::vector<Var> near = distances_from(graph, random.below(n));
    const std::vector<Var> far =
        distances_from(graph, static_cast<Var>(std::ranges::max_element(near) - near.begin()));
    sort_by(line, [&](Var v) { return (std::int64_t{n + near[v] - far[v]} << 32) | v; });
    const Var end = (n / 5) + random.below(n / 5);  // each side gets at least a fifth
    DisjointPaths paths(graph, std::span(line).first(end), std::span(line).last(end));
    // With more paths, not even equal sides would beat the best score.
    const auto most_paths = std::min(static_cast<double>(most), best_score * std::sqrt(n / 2.0));
    std::size_t found = 0;
    while (static_cast<double>(found) <= most_paths && paths.augment()) ++found;
    if (static_cast<double>(found) > most_paths) continue;
    std::vector<Var> separator;
    Var side = 0;
    for (Var v = 0; v < n; ++v) {
      if (paths.separates(v)) separator.push_back(v);
      side += paths.is_beside_sources(v) ? 1 : 0;
    }
    const std::size_t lesser = std::min<std::size_t>(side, n - side - separator.size());
    const double score = static_cast<double>(found) / std::sqrt(static_cast<double>(lesser));
    if (score < best_score) {
      best_score = score;
      best = std::move(separator);
    }
  }
  return best;
}

// Grows a front inwards from the boundary, always at the vertex with the fewest neighbours ahead
// (King, 1970). The order is the reverse of that. The vertices from `inside` on are the boundary.
std::vector<Var> swept_to_boundary(const Graph& graph, Var inside) {
  std::vector<Var> ahead(graph.size());
  std::vector<Var> arrival(graph.size(), kAbsent);
  using Entry = std::array<Var, 3>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  std::vector<Var> order;
  const auto arrive = [&](Var v) {
    arrival[v] = static_cast<Var>(order.size());
    front.push({ahead[v], arrival[v], v});
    for (const Var u : graph[v]) {
      if (--ahead[u] > 0 && arrival[u] != kAbsent) front.push({ahead[u], arrival[u], u});
    }
  };
  for (Var v = 0; v < graph.size(); ++v) ahead[v] = static_cast<Var>(graph[v].size());
  for (Var v = inside; v < graph.size(); ++v) arrive(v);
  while (order.size() < inside) {
    const Var v = front.top()[2];
    front.pop();
    if (ahead[v] == 0) continue;
    for (const Var u : graph[v]) {
      if (arrival[u] == kAbsent) arrive(order.emplace_back(u));
    }
  }
  std::ranges::reverse(order);
  return order;
}

class Dissector {
 public:
  Dissector(const Graph& graph, std::size_t max_width, std::uint64_t seed)
      : graph_(graph), max_width_(max_width), random_(seed) {}

  // `part` is connected, and in the incumbent's order.
  std::vector<Var> order_of(const std::vector<Var>& part, int depth) {
    if (part.size() < kSmallestCut) return part;
    const auto inside = static_cast<Var>(part.size());
    const std::vector<Var> names = with_boundary(part);
    const Graph local = graph_.induced(names);
    std::vector<Var> best = numbers_below(inside);
    // The whole graph gets a cut in any case: the caller has the incumbent.
    double least = depth == 0 ? kUnlimited : cost_of(local, best, kUnlimited);
    const auto consider = [&](std::vector<Var> order) {
      if (const double cost = cost_of(local, order, least); cost < least) {
        least = cost;
        best = std::move(order);
      }
    };
    if (depth > 0 && least > kCheapPart) consider(swept_to_boundary(local, inside));
    if (least > kCheapPart && depth < kDeepestCut && names.size() - inside < max_width_) {
      if (auto order = cut(part, max_width_ - (names.size() - inside), depth); !order.empty())
        consider(std::move(order));
    }
    for (Var& v : best) v = part[v];
    return best;
  }

 private:
  // An order of the places in `part`, or nothing.
  std::vector<Var> cut(const std::vector<Var>& part, std::size_t most, int depth) {
    const Graph inner = graph_.induced(part);
    const std::vector<Var> separator = separator_of(inner, most, random_);
    if (separator.empty()) return {};
    std::vector<Var> place(graph_.size());
    std::vector<Var> rest;
    for (Var i = 0; i < part.size(); ++i) {
      place[part[i]] = i;
      if (!std::ranges::binary_search(separator, i)) rest.push_back(i);
    }
    std::vector<Var> order;
    const Lists components = inner.induced(rest).components();
    for (std::size_t c = 0; c < components.size(); ++c) {
      std::vector<Var> side;
      for (const Var i : components[c]) side.push_back(part[rest[i]]);
      for (const Var v : order_of(side, depth + 1)) order.push_back(place[v]);
    }
    order.insert(order.end(), separator.begin(), separator.end());
    return order;
  }

  [[nodiscard]] std::vector<Var> with_boundary(const std::vector<Var>& part) const {
    std::vector<Var> names = part;
    std::vector<bool> is_named(graph_.size());
    for (const Var v : part) is_named[v] = true;
    for (const Var v : part) {
      for (const Var u : graph_[v]) {
        if (!is_named[u]) names.push_back(u);
        is_named[u] = true;
      }
    }
    return names;
  }

  // The boundary goes last, which adds the same to every order.
  [[nodiscard]] double cost_of(const Graph& local, std::vector<Var> order, double ceiling) const {
    for (auto v = static_cast<Var>(order.size()); v < local.size(); ++v) order.push_back(v);
    const std::optional<Elimination> tree = eliminate(local, std::move(order), max_width_, ceiling);
    return tree ? tree->cost : kUnlimited;
  }

  const Graph& graph_;
  std::size_t max_width_;
  Random random_;
};

}  // namespace

std::vector<Var> dissection_order(const Graph& graph, std::span<const Var> incumbent,
                                  std::size_t max_width, std::uint64_t seed) {
  return Dissector(graph, max_width, seed).order_of({incumbent.begin(), incumbent.end()}, 0);
}

double dissection_price(const Graph& graph, std::size_t width) {
  return kArcNanoseconds * kPairsOfEnds * static_cast<double>(width) *
         static_cast<double>(2 * (graph.size() + graph.edge_count()));
}

}  // namespace wild

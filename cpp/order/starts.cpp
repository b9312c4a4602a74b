#include "order/starts.hpp"

#include <algorithm>

#include "base/bits.hpp"
#include "base/control.hpp"
#include "base/flat_map.hpp"
#include "base/sorting.hpp"

namespace wild {
namespace {

// The edges of a graph and those added to it.
class FilledEdges {
 public:
  explicit FilledEdges(const Graph& graph) : graph_(graph) {
    if (graph.size() > kLargestMatrix) return;
    words_ = (graph.size() + 63) / 64;
    matrix_.resize(words_ * graph.size());
    for (Var v = 0; v < graph.size(); ++v) {
      for (const Var u : graph[v]) {
        if (v < u) matrix_[(v * words_) + (u / 64)] |= bit(u);
      }
    }
  }

  // Makes these vertices, which are in increasing order, a clique. Calls `link` for each new edge,
  // and `done` for each vertex once it has all its edges.
  template <class Link, class Done>
  void complete(std::span<const Var> vertices, const Link& link, const Done& done) {
    if (is_matrix()) {
      complete_by_words(vertices, link, done);
      return;
    }
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const Var u = vertices[i];
      for (const Var v : vertices.subspan(i + 1)) {
        if (graph_.adjacent(u, v)) continue;
        const std::uint32_t before = std::exchange(added_[(std::uint64_t{u} << 32) | v], 0);
        if (before == kAbsent) link(u, v);
      }
      done(u);
    }
  }

  [[nodiscard]] bool is_matrix() const { return !matrix_.empty(); }

 private:
  static constexpr Var kLargestMatrix = 8192;  // vertices: it then takes 8 MB

  struct Word {
    std::size_t place;
    std::uint64_t bits;
  };

  // In a large clique most edges are there already, so 64 of them are tested at once.
  template <class Link, class Done>
  void complete_by_words(std::span<const Var> vertices, const Link& link, const Done& done) {
    clique_.clear();
    for (const Var v : vertices) {
      if (clique_.empty() || clique_.back().place != v / 64) clique_.push_back({v / 64, 0});
      clique_.back().bits |= bit(v);
    }
    std::span<Word> later = clique_;
    for (const Var u : vertices) {
      if (later[0].bits == 0) later = later.subspan(1);
      later[0].bits &= ~bit(u);
      for (const Word& word : later) {
        std::uint64_t& known = matrix_[(u * words_) + word.place];
        for_each_bit(word.bits & ~known,
                     [&](int i) { link(u, static_cast<Var>((64 * word.place) + i)); });
        known |= word.bits;
      }
      done(u);
    }
  }

  const Graph& graph_;
  std::size_t words_ = 0;
  Vector<std::uint64_t> matrix_;  // the row of a vertex holds its later neighbours
  std::vector<Word> clique_;
  FlatMap<std::uint64_t> added_;
};

template <class Key>
std::vector<Var> stably_sorted(const std::vector<Var>& vertices, const Key& key) {
  const Lists buckets = Lists::grouped((2 * vertices.size()) + 1, [&](const auto& add) {
    for (const Var v : vertices) add(key(v), v);
  });
  const Var* first = buckets[0].data();
  return {first, first + vertices.size()};
}

}  // namespace

std::vector<Var> distances_from(const Graph& graph, Var source) {
  std::vector<Var> distance(graph.size(), graph.size());
  std::vector<Var> queue{source};
  distance[source] = 0;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const Var u : graph[queue[i]]) {
      if (distance[u] == graph.size()) {
        distance[u] = distance[queue[i]] + 1;
        queue.push_back(u);
      }
    }
  }
  poll();
  return distance;
}

std::vector<Var> min_degree_order(const Graph& graph, std::size_t max_width) {
  const Var n = graph.size();
  FilledEdges edges(graph);
  struct Link {
    Var vertex;
    std::uint32_t next;
  };
  Vector<Link> fill;
  std::vector<std::uint32_t> first_fill(n, kAbsent);
  std::vector<Var> degree(n);  // kAbsent once eliminated
  // First in, first out: the centre of a star must wait for its last leaf.
  std::vector<std::vector<Var>> queues(std::min<std::size_t>(max_width, n) + 1);
  std::vector<std::size_t> heads(queues.size(), 0);
  std::size_t least = 0;
  const auto enqueue = [&](Var v) {
    if (degree[v] >= queues.size()) return;
    queues[degree[v]].push_back(v);
    least = std::min<std::size_t>(least, degree[v]);
  };
  for (Var v = 0; v < n; ++v) {
    degree[v] = static_cast<Var>(graph[v].size());
    enqueue(v);
  }

  std::vector<Var> order;
  std::vector<Var> around;
  Ticker tick;
  // Pairs of neighbours to look at: linear in the graph, and more where a pair is a mere bit.
  auto pairs_left = static_cast<std::int64_t>((edges.is_matrix() ? 30'000'000 : 1'000'000) +
                                              (4 * (n + graph.edge_count())));
  while (least < queues.size() && pairs_left > 0) {
    if (heads[least] == queues[least].size()) {
      ++least;
      continue;
    }
    const Var v = queues[least][heads[least]++];
    if (degree[v] != least) continue;
    degree[v] = kAbsent;
    order.push_back(v);
    around.assign(graph[v].begin(), graph[v].end());
    for (auto i = first_fill[v]; i != kAbsent; i = fill[i].next) around.push_back(fill[i].vertex);
    std::erase_if(around, [&](Var u) { return degree[u] == kAbsent; });
    sort_numbers(around);
    const auto add_arc = [&](Var from, Var to) {
      fill.push_back({to, std::exchange(first_fill[from], fill.size())});
      ++degree[from];
    };
    const auto link = [&](Var u, Var w) {
      add_arc(u, w);
      add_arc(w, u);
    };
    edges.complete(around, link, [&](Var u) {
      --degree[u];
      enqueue(u);
    });
    const std::size_t pairs = around.size() * around.size() / 2;
    pairs_left -= static_cast<std::int64_t>(pairs);
    tick(4 + pairs);
  }
  const std::size_t done = order.size();
  for (Var v = 0; v < n; ++v) {
    if (degree[v] != kAbsent) order.push_back(v);
  }
  sort_by(std::span(order).subspan(done), [&](Var v) { return degree[v]; });
  return order;
}

std::vector<std::vector<Var>> sweep_orders(const Graph& graph) {
  const Var n = graph.size();
  std::vector<Var> vertices = numbers_below(n);
  // Far from the landmarks so far, and of low degree: a corner, if the graph has corners.
  const auto landmark = [&](const auto& remoteness) {
    return distances_from(graph, std::ranges::max(vertices, {}, [&](Var v) {
                            return std::pair(remoteness(v), n - graph[v].size());
                          }));
  };
  const std::vector<Var> start = distances_from(graph, 0);
  const std::vector<Var> a = landmark([&](Var v) { return start[v]; });
  const std::vector<Var> b = landmark([&](Var v) { return a[v]; });
  const std::vector<Var> c = landmark([&](Var v) { return std::min(a[v], b[v]); });
  const std::vector<Var> d = landmark([&](Var v) { return c[v]; });
  const std::vector<Var> e = landmark([&](Var v) { return d[v]; });

  std::vector<std::vector<Var>> orders;
  const std::vector<Var> from_a = stably_sorted(
      stably_sorted(vertices, [&](Var v) { return d[v]; }), [&](Var v) { return a[v]; });
  orders.push_back(from_a);
  for (const std::vector<Var>* far : {&d, &e}) {
    orders.push_back(stably_sorted(from_a, [&](Var v) { return n + a[v] - (*far)[v]; }));
  }
  return orders;
}

}  // namespace wild

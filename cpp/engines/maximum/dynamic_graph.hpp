// A weighted graph whose changes can be undone, each in the time that it took.
//
// An arc knows where its reverse is, so a list never holds a dead vertex. Undoing also restores the
// order of every list.
#pragma once

#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "base/memory.hpp"
#include "engines/maximum/weights.hpp"

namespace wild {

// A set of vertices that is emptied in constant time.
class Marks {
 public:
  void clear(std::size_t vertices) {
    if (stamps_.size() < vertices) stamps_.resize(vertices + (vertices / 4), 0);
    if (++now_ != 0) return;
    std::ranges::fill(stamps_, 0);
    now_ = 1;
  }
  void set(Var v) { stamps_[v] = now_; }
  [[nodiscard]] bool test(Var v) const { return stamps_[v] == now_; }
  // Whether v was new.
  bool insert(Var v) { return std::exchange(stamps_[v], now_) != now_; }

 private:
  std::vector<std::uint32_t> stamps_;
  std::uint32_t now_ = 0;
};

// Counted work in nanoseconds: each number that a loop passes is about what that loop takes. It
// polls, but unlike a Budget it never throws OutOfWork, so a change to the graph is never cut
// short.
class Work {
 public:
  void operator()(std::size_t nanoseconds) {
    done_ += nanoseconds;
    tick_(nanoseconds / 4);
  }
  [[nodiscard]] double done() const { return static_cast<double>(done_); }

 private:
  std::size_t done_ = 0;
  Ticker tick_;
};

struct Arc {
  Var head;
  std::uint32_t reverse;                 // its place in the list of `head`
  operator Var() const { return head; }  // NOLINT: a list of arcs reads as one of neighbours
};

template <class Weight>
class DynamicGraph {
 public:
  explicit DynamicGraph(const WeightedGraph<Weight>& given)
      : arcs_(given.graph.size()),
        weights_(given.weights),
        alive_(arcs_.size(), 1),
        size_(given.graph.size()) {
    for (Var v = 0; v < size_; ++v) arcs_[v].reserve(given.graph[v].size());
    for (Var v = 0; v < size_; ++v) {
      for (const Var u : given.graph[v]) {
        if (v < u) link(v, u);
      }
      work(30 + (4 * given.graph[v].size()));
    }
  }

  // The dead vertices count too.
  [[nodiscard]] Var size() const { return size_; }
  [[nodiscard]] bool is_alive(Var v) const { return v < size_ && alive_[v] != 0; }
  [[nodiscard]] const Weight& weight(Var v) const { return weights_[v]; }
  [[nodiscard]] std::size_t degree(Var v) const { return arcs_[v].size(); }
  // Those of a dead vertex are the neighbours that it had last.
  std::span<const Arc> operator[](Var v) const { return arcs_[v]; }

  bool adjacent(Var u, Var v) {
    if (degree(u) > degree(v)) std::swap(u, v);
    work(degree(u));
    return std::ranges::any_of(arcs_[u], [&](Var x) { return x == v; });
  }

  void remove(Var v) {
    assert(is_alive(v));
    for (const Arc& arc : arcs_[v]) {
      std::vector<Arc>& list = arcs_[arc.head];
      place(list, arc.reverse, list.back());
      list.pop_back();
    }
    alive_[v] = 0;
    trail_.push_back({Change::kRemoved, v, v});
    work(10 + (8 * degree(v)));
  }

  // They must not be adjacent yet.
  void connect(Var u, Var v) {
    assert(u != v && is_alive(u) && is_alive(v));
    link(u, v);
    trail_.push_back({Change::kConnected, u, v});
    work(12);
  }

  Var add_vertex(const Weight& weight) {
    if (size_ == arcs_.size()) {
      arcs_.emplace_back();
      weights_.emplace_back();
      alive_.push_back(1);
    }
    weights_[size_] = weight;
    trail_.push_back({Change::kAdded, size_, size_});
    return size_++;
  }

  void set_weight(Var v, Weight weight) {
    old_weights_.push_back(std::exchange(weights_[v], std::move(weight)));
    trail_.push_back({Change::kReweighted, v, v});
  }

  [[nodiscard]] std::size_t changes() const { return trail_.size(); }

  void undo(std::size_t changes) {
    for (; trail_.size() > changes; trail_.pop_back()) {
      const auto [kind, u, v] = trail_.back();
      if (kind == Change::kRemoved) {
        restore(v);
      } else if (kind == Change::kConnected) {
        arcs_[u].pop_back();
        arcs_[v].pop_back();
      } else if (kind == Change::kAdded) {
        --size_;
      } else {
        weights_[v] = std::move(old_weights_.back());
        old_weights_.pop_back();
      }
    }
  }

  // Vertex i of the result is vertices[i]. They must include all their neighbours.
  WeightedGraph<Weight> copy_of(std::span<const Var> vertices) {
    index_.resize(arcs_.size());
    std::vector<Weight> weights;
    for (const Var v : vertices) {
      index_[v] = static_cast<Var>(weights.size());
      weights.push_back(weights_[v]);
    }
    std::vector<Var> ends;
    for (const Var v : vertices) {
      for (const Var u : arcs_[v]) {
        if (v < u) ends.insert(ends.end(), {index_[v], index_[u]});
      }
    }
    work(200 + (10 * ends.size()));
    return {Graph(vertices.size(), ends), std::move(weights)};
  }

  // The components that hold a living vertex of `seeds`, the smallest first.
  std::vector<std::vector<Var>> components(std::span<const Var> seeds) {
    std::vector<std::vector<Var>> result;
    seen_.clear(size_);
    for (const Var seed : seeds) {
      if (!is_alive(seed) || !seen_.insert(seed)) continue;
      index_.assign(1, seed);
      std::size_t arcs = 0;
      for (std::size_t i = 0; i < index_.size(); ++i) {
        arcs += degree(index_[i]);
        for (const Var u : arcs_[index_[i]]) {
          if (seen_.insert(u)) index_.push_back(u);
        }
      }
      result.push_back(index_);
      work(50 + (4 * arcs));
    }
    if (result.size() > 1) std::ranges::stable_sort(result, {}, &std::vector<Var>::size);
    return result;
  }

  Work work;

 private:
  struct Change {
    enum Kind : std::uint8_t { kRemoved, kConnected, kAdded, kReweighted } kind;
    Var u, v;
  };

  void link(Var u, Var v) {
    arcs_[u].push_back({v, static_cast<std::uint32_t>(degree(v))});
    arcs_[v].push_back({u, static_cast<std::uint32_t>(degree(u) - 1)});
  }

  void place(std::vector<Arc>& list, std::size_t at, Arc arc) {
    list[at] = arc;
    arcs_[arc.head][arc.reverse].reverse = static_cast<std::uint32_t>(at);
  }

  void restore(Var v) {
    for (std::uint32_t i = 0; i < degree(v); ++i) {
      const Arc arc = arcs_[v][i];
      std::vector<Arc>& list = arcs_[arc.head];
      list.push_back({v, i});
      if (arc.reverse + 1 == list.size()) continue;
      place(list, list.size() - 1, list[arc.reverse]);
      list[arc.reverse] = {v, i};
    }
    alive_[v] = 1;
  }

  std::vector<std::vector<Arc>> arcs_;
  std::vector<Weight> weights_;
  std::vector<std::uint8_t> alive_;
  Var size_;
  Vector<Change> trail_;
  Vector<Weight> old_weights_;
  std::vector<Var> index_;
  Marks seen_;
};

}  // namespace wild

// A simple undirected graph on 0..n-1, as sorted adjacency arrays.
#pragma once

#include <span>
#include <vector>

#include "base/bitset.hpp"
#include "base/lists.hpp"

namespace wild {

class Graph {
 public:
  Graph() = default;
  // Edge i joins ends[2i] and ends[2i+1]. Repeats are merged; loops are set aside.
  Graph(std::size_t size, std::span<const Var> ends);

  [[nodiscard]] Var size() const { return static_cast<Var>(neighbours_.size()); }
  [[nodiscard]] std::size_t edge_count() const { return neighbours_.item_count() / 2; }
  [[nodiscard]] const std::vector<Var>& loops() const { return loops_; }
  std::span<const Var> operator[](Var v) const { return neighbours_[v]; }
  [[nodiscard]] bool adjacent(Var u, Var v) const;

  // Each edge once, in the constructor's form.
  [[nodiscard]] std::vector<Var> ends() const;
  [[nodiscard]] Graph complement() const;
  // Vertex i of the result is vertices[i].
  [[nodiscard]] Graph induced(std::span<const Var> vertices) const;
  // The vertices of each component, in increasing order.
  [[nodiscard]] Lists components() const;
  // Repeatedly removes a vertex of least degree.
  [[nodiscard]] std::vector<Var> degeneracy_order() const;

  template <std::size_t W>
  [[nodiscard]] std::vector<Bitset<W>> matrix() const {
    std::vector<Bitset<W>> rows(size());
    for (Var v = 0; v < size(); ++v) {
      for (const Var u : (*this)[v]) rows[v].set(u);
    }
    return rows;
  }

 private:
  Lists neighbours_;
  std::vector<Var> loops_;
};

// position[order[i]] == i.
std::vector<Var> positions_of(std::span<const Var> order);

}  // namespace wild

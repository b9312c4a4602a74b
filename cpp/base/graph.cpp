#include "base/graph.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "base/control.hpp"

namespace wild {

Graph::Graph(std::size_t size, std::span<const Var> ends) {
  if (ends.size() % 2 != 0 || std::ranges::any_of(ends, [&](Var v) { return v >= size; })) {
    throw std::invalid_argument("an edge has an end that is not a vertex");
  }
  Ticker tick;
  const Lists unsorted = Lists::grouped(size, [&](const auto& add) {
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      add(ends[i], ends[i + 1]);
      add(ends[i + 1], ends[i]);
      tick();
    }
  });
  // Transposing sorts every list, and brings the repeats of an edge together.
  std::vector<Var> last(size);
  neighbours_ = Lists::grouped(size, [&](const auto& add) {
    std::ranges::fill(last, kAbsent);
    loops_.clear();
    for (Var v = 0; v < size; ++v) {
      for (const Var u : unsorted[v]) {
        if (last[u] == v) continue;
        last[u] = v;
        if (u == v) {
          loops_.push_back(v);
        } else {
          add(u, v);
        }
      }
      tick(unsorted[v].size());
    }
  });
}

bool Graph::adjacent(Var u, Var v) const { return std::ranges::binary_search((*this)[u], v); }

std::vector<Var> Graph::ends() const {
  std::vector<Var> result;
  result.reserve(2 * edge_count());
  for (Var v = 0; v < size(); ++v) {
    for (const Var u : (*this)[v]) {
      if (v < u) result.insert(result.end(), {v, u});
    }
  }
  return result;
}

Graph Graph::complement() const {
  const double entries = (1.0 * size() * size()) - (2.0 * static_cast<double>(edge_count()));
  if (entries * sizeof(Var) > memory_left()) throw OutOfMemory();
  Graph result;
  Ticker tick;
  for (Var v = 0; v < size(); ++v) {
    auto next = (*this)[v].begin();
    for (Var u = 0; u < size(); ++u) {
      if (next != (*this)[v].end() && *next == u) {
        ++next;
      } else if (u != v) {
        result.neighbours_.push(u);
      }
    }
    result.neighbours_.close();
    tick(size());
  }
  return result;
}

Graph Graph::induced(std::span<const Var> vertices) const {
  // Sorting the few vertices avoids an array as long as the whole graph.
  std::vector<std::pair<Var, Var>> local;
  local.reserve(vertices.size());
  for (const Var v : vertices) {
    if (v >= size()) throw std::invalid_argument("not a vertex");
    local.emplace_back(v, local.size());
  }
  std::ranges::sort(local);
  std::vector<Var> edges;
  Ticker tick;
  for (auto at = local.begin(); at != local.end(); ++at) {
    const auto neighbours = (*this)[at->first];
    if (neighbours.size() > local.size()) {
      for (auto other = at + 1; other != local.end(); ++other) {
        if (adjacent(at->first, other->first))
          edges.insert(edges.end(), {at->second, other->second});
      }
    } else {
      for (const Var u : neighbours) {
        if (u < at->first) continue;
        const auto other = std::lower_bound(at, local.end(), std::pair<Var, Var>(u, 0));
        if (other != local.end() && other->first == u) {
          edges.insert(edges.end(), {at->second, other->second});
        }
      }
    }
    tick(std::min(neighbours.size(), local.size()));
  }
  return {vertices.size(), edges};
}

Lists Graph::components() const {
  std::vector<Var> component(size(), kAbsent);
  std::vector<Var> stack;
  Var count = 0;
  for (Var start = 0; start < size(); ++start) {
    if (component[start] != kAbsent) continue;
    component[start] = count;
    for (stack.push_back(start); !stack.empty();) {
      const Var v = stack.back();
      stack.pop_back();
      for (const Var u : (*this)[v]) {
        if (component[u] == kAbsent) {
          component[u] = count;
          stack.push_back(u);
        }
      }
    }
    ++count;
  }
  return Lists::grouped(count, [&](const auto& add) {
    for (Var v = 0; v < size(); ++v) add(component[v], v);
  });
}

std::vector<Var> Graph::degeneracy_order() const {
  // Batagelj and Zaversnik: vertices stay sorted by degree, in one array with bucket starts.
  std::vector<Var> degree(size());
  std::vector<Var> start(size() + 2, 0);
  for (Var v = 0; v < size(); ++v) {
    degree[v] = static_cast<Var>((*this)[v].size());
    ++start[degree[v] + 2];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Var> order(size());
  for (Var v = 0; v < size(); ++v) order[start[degree[v] + 1]++] = v;
  std::vector<Var> position = positions_of(order);
  for (Var i = 0; i < size(); ++i) {
    for (const Var u : (*this)[order[i]]) {
      if (position[u] <= i) continue;
      const Var front = std::max(start[degree[u]], i + 1);
      start[degree[u]--] = front + 1;
      std::swap(order[front], order[position[u]]);
      std::swap(position[order[position[u]]], position[u]);
    }
  }
  return order;
}

std::vector<Var> positions_of(std::span<const Var> order) {
  std::vector<Var> position(order.size());
  for (Var i = 0; i < order.size(); ++i) position[order[i]] = i;
  return position;
}

}  // namespace wild

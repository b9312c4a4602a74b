// The embedding comes from the left-right test (Brandes 2009, "The left-right planarity test"),
// in linear time. NetworkX has the same test, but it would take longer than the determinant.
#include "engines/matchings/planarity.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "base/control.hpp"
#include "base/sorting.hpp"

namespace wild::matchings {
namespace {

// Of a simple graph. The depth-first search directs each edge; `arcs_` has the half at its tail.
class LeftRight {
 public:
  explicit LeftRight(const Multigraph& graph)
      : graph_(graph),
        heights_(graph.size(), kAbsent),
        parents_(graph.size(), kAbsent),
        arcs_(graph.edge_count()) {}

  // For each half-edge, the next one round its vertex.
  std::optional<std::vector<Var>> rotation() {
    for (Var v = 0; v < graph_.size(); ++v) {
      if (heights_[v] == kAbsent) orient_from(v);
    }
    sort_by_nesting();
    const auto begin = [&](Var e) { begin_arc(e); };
    if (!traverse(begin, [&](Var e) { return end_arc(e); })) return std::nullopt;
    resolve_sides();
    sort_by_nesting();
    return embed();
  }

  [[nodiscard]] bool in_forest(Var e) const { return parents_[head(e)] == e; }
  [[nodiscard]] std::size_t components() const { return roots_.size(); }

 private:
  struct Arc {
    Var half = kAbsent;
    Var low = 0;  // the least height that it or its subtree returns to, and the next
    Var second_low = 0;
    Var lowest_return = kAbsent;
    Var reference = kAbsent;  // its side is relative to this arc's
    int side = 1;
    std::int64_t nesting = 0;
    std::size_t bottom = 0;  // of its part of the stack
  };
  struct Interval {
    Var low = kAbsent;
    Var high = kAbsent;
    [[nodiscard]] bool empty() const { return high == kAbsent; }
  };
  using Conflict = std::array<Interval, 2>;  // return arcs on the left, and on the right

  [[nodiscard]] Var tail(Var e) const { return graph_.ends[arcs_[e].half]; }
  [[nodiscard]] Var head(Var e) const { return graph_.across(arcs_[e].half); }

  void orient_from(Var root) {
    roots_.push_back(root);
    heights_[root] = 0;
    for (std::vector<std::pair<Var, Var>> path{{root, 0}}; !path.empty(); tick_()) {
      const auto [v, next] = path.back();
      ++path.back().second;
      if (next == graph_[v].size()) {
        path.pop_back();
        if (v != root) pass_up(parents_[v]);
        continue;
      }
      const Var half = graph_[v][next];
      const Var u = graph_.across(half);
      if (arcs_[half / 2].half != kAbsent) continue;
      arcs_[half / 2] = {half, std::min(heights_[v], heights_[u]), heights_[v]};
      if (heights_[u] != kAbsent) {
        pass_up(half / 2);
        continue;
      }
      parents_[u] = half / 2;
      heights_[u] = heights_[v] + 1;
      path.emplace_back(u, 0);
    }
  }

  void pass_up(Var e) {
    Arc& arc = arcs_[e];
    arc.nesting = (2 * std::int64_t{arc.low}) + (arc.second_low < heights_[tail(e)] ? 1 : 0);
    if (parents_[tail(e)] == kAbsent) return;
    Arc& above = arcs_[parents_[tail(e)]];
    if (arc.low < above.low) {
      above.second_low = std::min(above.low, arc.second_low);
      above.low = arc.low;
    } else {
      above.second_low = std::min(above.second_low, arc.low > above.low ? arc.low : arc.second_low);
    }
  }

  void sort_by_nesting() {
    std::vector<Var> edges = numbers_below(arcs_.size());
    sort_by(edges, [&](Var e) { return arcs_[e].nesting; });
    outgoing_ = Lists::grouped(graph_.size(), [&](const auto& add) {
      for (const Var e : edges) add(tail(e), e);
    });
  }

  // Calls begin(arc), then goes through its subtree, then end(arc), until that returns false.
  template <class Begin, class End>
  bool traverse(const Begin& begin, const End& end) {
    for (const Var root : roots_) {
      for (std::vector<std::pair<Var, Var>> path{{root, 0}}; !path.empty(); tick_()) {
        const auto [v, next] = path.back();
        ++path.back().second;
        if (next == outgoing_[v].size()) {
          path.pop_back();
          if (v != root && !end(parents_[v])) return false;
          continue;
        }
        const Var e = outgoing_[v][next];
        begin(e);
        if (in_forest(e)) {
          path.emplace_back(head(e), 0);
        } else if (!end(e)) {
          return false;
        }
      }
    }
    return true;
  }

  void begin_arc(Var e) {
    arcs_[e].bottom = stack_.size();
    if (in_forest(e)) return;
    arcs_[e].lowest_return = e;
    stack_.push_back({Interval{}, Interval{e, e}});
  }

  bool end_arc(Var e) {
    const Var v = tail(e);
    if (in_forest(e)) drop_returns_to_tail(e);
    if (arcs_[e].low >= heights_[v]) return true;
    if (e != outgoing_[v][0]) return add_constraints(e, parents_[v]);
    arcs_[parents_[v]].lowest_return = arcs_[e].lowest_return;
    return true;
  }

  [[nodiscard]] bool conflicts(const Interval& interval, Var e) const {
    return !interval.empty() && arcs_[interval.high].low > arcs_[e].low;
  }

  void append(Interval& upper, const Interval& lower) {
    if (lower.empty()) return;
    (upper.empty() ? upper.high : arcs_[upper.low].reference) = lower.high;
    upper.low = lower.low;
  }

  bool add_constraints(Var e, Var above) {
    Conflict merged;
    while (stack_.size() > arcs_[e].bottom) {
      auto [left, right] = stack_.back();
      stack_.pop_back();
      if (!left.empty()) std::swap(left, right);
      if (!left.empty()) return false;
      if (arcs_[right.low].low > arcs_[above].low) {
        append(merged[1], right);
      } else {
        arcs_[right.low].reference = arcs_[above].lowest_return;
      }
    }
    while (!stack_.empty() && (conflicts(stack_.back()[0], e) || conflicts(stack_.back()[1], e))) {
      auto [left, right] = stack_.back();
      stack_.pop_back();
      if (conflicts(right, e)) std::swap(left, right);
      if (conflicts(right, e)) return false;
      append(merged[1], right);
      append(merged[0], left);
    }
    if (!merged[0].empty() || !merged[1].empty()) stack_.push_back(merged);
    return true;
  }

  void drop_returns_to_tail(Var e) {
    const Var v = tail(e);
    const auto lowest = [&](const Interval& interval) {
      return interval.empty() ? kAbsent : arcs_[interval.low].low;
    };
    for (; !stack_.empty(); stack_.pop_back()) {
      const auto [left, right] = stack_.back();
      if (std::min(lowest(left), lowest(right)) != heights_[v]) break;
      if (!left.empty()) arcs_[left.low].side = -1;
    }
    if (stack_.empty()) return;
    Conflict& top = stack_.back();
    for (const int side : {0, 1}) {
      Interval& interval = top[side];
      while (!interval.empty() && head(interval.high) == v)
        interval.high = arcs_[interval.high].reference;
      if (!interval.empty() || interval.low == kAbsent) continue;
      arcs_[interval.low].reference = top[1 - side].low;
      arcs_[std::exchange(interval.low, kAbsent)].side = -1;
    }
    if (arcs_[e].low >= heights_[v]) return;
    const bool left = !top[0].empty() && (top[1].empty() || conflicts(top[0], top[1].high));
    arcs_[e].reference = top[left ? 0 : 1].high;
  }

  void resolve_sides() {
    std::vector<Var> chain;
    for (Var e = 0; e < arcs_.size(); ++e) {
      for (Var f = e; arcs_[f].reference != kAbsent; f = arcs_[f].reference) chain.push_back(f);
      for (; !chain.empty(); chain.pop_back()) {
        Arc& arc = arcs_[chain.back()];
        arc.side *= arcs_[std::exchange(arc.reference, kAbsent)].side;
      }
      arcs_[e].nesting *= arcs_[e].side;
    }
  }

  std::vector<Var> embed() {
    std::vector<Var> next = numbers_below(graph_.ends.size());
    std::vector<Var> previous = next;
    const auto insert_after = [&](Var place, Var half) {
      previous[next[half] = next[place]] = half;
      next[previous[half] = place] = half;
    };
    for (Var v = 0; v < graph_.size(); ++v) {
      Var last = parents_[v] == kAbsent ? kAbsent : arcs_[parents_[v]].half ^ 1;
      for (const Var e : outgoing_[v]) {
        if (last != kAbsent) insert_after(last, arcs_[e].half);
        last = arcs_[e].half;
      }
    }
    std::vector<Var> lefts(graph_.size());
    std::vector<Var> rights(graph_.size());
    const auto place = [&](Var e) {
      const Var half = arcs_[e].half;
      if (in_forest(e)) {
        lefts[tail(e)] = rights[tail(e)] = half;
      } else if (arcs_[e].side == 1) {
        insert_after(rights[head(e)], half ^ 1);
      } else {
        insert_after(previous[std::exchange(lefts[head(e)], half ^ 1)], half ^ 1);
      }
    };
    traverse(place, [](Var /*e*/) { return true; });
    return next;
  }

  const Multigraph& graph_;
  std::vector<Var> heights_;
  std::vector<Var> parents_;  // the arc into each vertex
  std::vector<Var> roots_;
  std::vector<Arc> arcs_;
  Lists outgoing_;
  std::vector<Conflict> stack_;
  Ticker tick_;
};

// The edges outside a spanning forest form a tree on the faces of each component. From its leaves
// inwards, each face but the last has an odd number of its edges directed along its boundary.
std::optional<Flags> orient_simple(const Multigraph& graph) {
  LeftRight test(graph);
  const std::optional<std::vector<Var>> next = test.rotation();
  if (!next) return std::nullopt;
  Lists faces;
  std::vector<Var> face_of(graph.ends.size(), kAbsent);
  for (Var first = 0; first < face_of.size(); ++first) {
    if (face_of[first] != kAbsent) continue;
    for (Var half = first; face_of[half] == kAbsent; half = (*next)[half ^ 1]) {
      face_of[half] = faces.size();
      faces.push(half);
    }
    faces.close();
  }
  std::size_t isolated = 0;
  for (Var v = 0; v < graph.size(); ++v) isolated += graph[v].empty() ? 1 : 0;
  if (graph.size() + faces.size() + isolated != graph.edge_count() + (2 * test.components()))
    throw std::logic_error("the embedding breaks Euler's formula");

  Flags reversed(graph.edge_count());
  Flags seen(faces.size());
  for (Var root = 0; root < faces.size(); ++root) {
    if (std::exchange(seen[root], 1) != 0) continue;
    std::vector<Var> entrances{faces[root][0]};  // the half-edge by which each face was entered
    for (std::size_t i = 0; i < entrances.size(); ++i) {
      for (const Var half : faces[face_of[entrances[i]]]) {
        if (!test.in_forest(half / 2) && std::exchange(seen[face_of[half ^ 1]], 1) == 0)
          entrances.push_back(half ^ 1);
      }
    }
    for (; entrances.size() > 1; entrances.pop_back()) {
      const auto along = [&](Var half) { return half % 2 == reversed[half / 2]; };
      if (std::ranges::count_if(faces[face_of[entrances.back()]], along) % 2 == 0)
        reversed[entrances.back() / 2] ^= 1;
    }
  }
  return reversed;
}

}  // namespace

// Parallel edges all point one way.
std::optional<Flags> pfaffian_orientation(const Multigraph& graph) {
  std::vector<Var> ends;
  std::vector<Var> simple_half(graph.edge_count());  // for each edge's first half
  std::vector<Var> latest(graph.size(), kAbsent);
  for (Var v = 0; v < graph.size(); ++v) {
    for (const Var half : graph[v]) {
      const Var u = graph.across(half);
      if (u < v) continue;
      if (latest[u] == kAbsent || ends[latest[u]] != v) {
        latest[u] = ends.size();
        ends.insert(ends.end(), {v, u});
      }
      simple_half[half / 2] = latest[u] ^ (half % 2);
    }
  }
  if (ends.size() / 2 > 3 * std::size_t{graph.size()}) return std::nullopt;
  const std::optional<Flags> simple = orient_simple(Multigraph(graph.size(), std::move(ends)));
  if (!simple) return std::nullopt;
  Flags reversed;
  for (const Var half : simple_half) reversed.push_back((*simple)[half / 2] ^ (half % 2));
  return reversed;
}

}  // namespace wild::matchings

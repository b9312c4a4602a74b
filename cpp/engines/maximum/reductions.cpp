#include "engines/maximum/reductions.hpp"

#include <bit>

#include "base/bits.hpp"

namespace wild {
namespace {

// Degrees. Lists beyond the first are not scanned if that can be helped; no rule is tried beside
// two vertices beyond the second, since asking whether they are adjacent would take too long.
constexpr std::size_t kLongList = 64;
constexpr std::size_t kHub = 2048;
// Edges that one funnel or struction may add. More would slow every later step.
constexpr std::size_t kMostNewEdges = 2000;
// Vertices. A longer chain of forced vertices hardly ever ends in a contradiction.
constexpr std::size_t kLargestConfiningSet = 24;
// Beyond this degree, or this many independent sets of neighbours, a struction rarely shrinks.
constexpr std::size_t kStructionDegree = 12;
constexpr int kStructionTries = 64;

}  // namespace

// Applies at most one rule at v.
template <class Weight>
void Reducer<Weight>::examine(Var v) {
  if (survey(v)) {
    if (!uses(kUnconfined) && !uses(kStruction) && is_light_claw(v)) return;
    if (apply_local_rule(v)) return;
  }
  if (uses(kUnconfined) && !is_frozen(v)) {
    if (unconfined(v)) remove(v);
  }
}

// Tries the rules that read what survey(v) has found, until one of them changes the graph.
template <class Weight>
bool Reducer<Weight>::apply_local_rule(Var v) {
  if (uses(kSimplicial) && !is_frozen(v)) {
    if (simplicial(v)) return true;
  }
  if (uses(kDomination)) {
    if (domination(v)) return true;
  }
  if (is_frozen(v) || frozen_ != 0) return false;
  if (uses(kHeavyVertex)) {
    if (heavy_vertex(v)) return true;
  }
  if (uses(kFolding)) {
    if (folding(v)) return true;
  }
  return uses(kStruction) ? struction(v) : false;
}

// Finds the edges among the neighbours of v, unless there are too many neighbours.
template <class Weight>
bool Reducer<Weight>::survey(Var v) {
  const std::size_t degree = graph.degree(v);
  if (degree >= rows_.size()) return false;
  around_.assign(graph[v].begin(), graph[v].end());
  all_ = bit(degree) - 1;
  frozen_ = 0;
  Mask unscanned = 0;
  std::size_t scanned = 0;
  for (std::size_t i = 0; i < degree; ++i) bit_[around_[i]] = bit(i);
  for (std::size_t i = 0; i < degree; ++i) {
    const Var u = around_[i];
    if (is_frozen(u)) frozen_ |= bit(i);
    Mask row = 0;
    if (graph.degree(u) > kLongList + (4 * degree)) {
      unscanned |= bit(i);
    } else {
      for (const Var x : graph[u]) row |= bit_[x];
      scanned += graph.degree(u);
    }
    rows_[i] = row;
  }
  for (const Var u : around_) bit_[u] = 0;
  graph.work(40 + (20 * degree) + scanned);
  bool complete = true;
  for_each_bit(unscanned, [&](int i) {
    for_each_bit(all_ & ~unscanned, [&](int j) { rows_[i] |= (rows_[j] >> i & 1) << j; });
    for_each_bit(unscanned & (bit(i) - 1), [&](int j) {
      complete = complete && std::min(graph.degree(around_[i]), graph.degree(around_[j])) <= kHub;
      if (!complete || !graph.adjacent(around_[i], around_[j])) return;
      rows_[i] |= bit(j);
      rows_[j] |= bit(i);
    });
  });
  return complete;
}

// Three or more neighbours with no edge among them, which outweigh v. Most vertices of a search
// are such, and none of the rules up to folding applies there.
template <class Weight>
bool Reducer<Weight>::is_light_claw(Var v) const {
  if (around_.size() < 3 || frozen_ != 0) return false;
  Weight total = 0;
  for (std::size_t i = 0; i < around_.size(); ++i) {
    if (rows_[i] != 0) return false;
    total += graph.weight(around_[i]);
  }
  return total > graph.weight(v);
}

template <class Weight>
bool Reducer<Weight>::is_clique(Mask places) const {
  while (places != 0) {
    const int i = std::countr_zero(places);
    places &= places - 1;
    if ((places & ~rows_[i]) != 0) return false;
  }
  return true;
}

// No independent set of these neighbours is heavier.
template <class Weight>
Weight Reducer<Weight>::cover_bound(Mask places) const {
  Weight total = 0;
  while (places != 0) {
    const Weight* heaviest = &graph.weight(around_[std::countr_zero(places)]);
    for (Mask open = places; open != 0;) {
      const int i = std::countr_zero(open);
      if (graph.weight(around_[i]) > *heaviest) heaviest = &graph.weight(around_[i]);
      places &= ~bit(i);
      open &= rows_[i];
    }
    total += *heaviest;
  }
  return total;
}

template <class Weight>
std::uint64_t Reducer<Weight>::heavier_than(const Weight& weight) const {
  Mask places = 0;
  for_each_bit(all_, [&](int i) { places |= graph.weight(around_[i]) > weight ? bit(i) : 0; });
  return places;
}

template <class Weight>
std::span<const Var> Reducer<Weight>::vertices_at(Mask places) {
  list_.clear();
  for_each_bit(places, [&](int i) { list_.push_back(around_[i]); });
  return list_;
}

// The neighbours are a clique. Count v as taken, and let each of them pay for displacing it.
template <class Weight>
bool Reducer<Weight>::simplicial(Var v) {
  if (!is_clique(all_)) return false;
  gained_ += graph.weight(v);
  record(v, false, around_);
  graph.remove(v);
  for (const Var u : around_) add_weight(u, -graph.weight(v));
  return true;
}

template <class Weight>
bool Reducer<Weight>::heavy_vertex(Var v) {
  if (cover_bound(all_) > graph.weight(v)) return false;
  take(v);
  return true;
}

// A neighbour goes if v outweighs it, together with all else beside v that a set with it can hold.
template <class Weight>
bool Reducer<Weight>::domination(Var v) {
  bool found = false;
  for_each_bit(all_ & ~frozen_, [&](int i) {
    const Mask others = all_ & ~rows_[i] & ~bit(i);
    const Weight& weight = graph.weight(around_[i]);
    if (weight > graph.weight(v) || (others & frozen_) != 0) return;
    if (others != 0 &&
        (weight == graph.weight(v) || weight + cover_bound(others) > graph.weight(v)))
      return;
    remove(around_[i]);
    found = true;
  });
  return found;
}

// All neighbours but one, the spout, are a clique, and none of those outweighs v. So one of them is
// only worth taking together with the spout. With one vertex in the clique, this is the folding of
// a vertex of degree 2.
template <class Weight>
bool Reducer<Weight>::folding(Var v) {
  const Mask heavier = heavier_than(graph.weight(v));
  if ((heavier & (heavier - 1)) != 0) return false;
  int place = -1;
  for_each_bit(heavier != 0 ? heavier : all_, [&](int i) {
    if (place >= 0 && graph.degree(around_[i]) >= graph.degree(around_[place])) return;
    if (is_clique(all_ & ~bit(i))) place = i;
  });
  if (place < 0) return false;
  const Var spout = around_[place];
  const Mask partners = all_ & ~rows_[place] & ~bit(place);
  if (graph.degree(v) > 2 && std::popcount(partners) * graph.degree(spout) > kMostNewEdges)
    return false;
  gained_ += graph.weight(v);
  record(v, false, around_);
  record(spout, true, vertices_at(partners));
  remove(v);
  for_each_bit(rows_[place], [&](int i) { remove(around_[i]); });
  const Weight excess = graph.weight(spout) - graph.weight(v);
  add_weight(spout, -graph.weight(v));
  for_each_bit(partners, [&](int i) {
    inherit_neighbours(around_[i], spout);
    if (excess < 0) add_weight(around_[i], excess);
  });
  return true;
}

// Suppose that every heaviest set holds v. A neighbour that could be swapped in, but for one other
// vertex, puts that vertex in all of them too. One that can be swapped in refutes the supposition
// (Xiao, Huang, Zhou and Ding, 2021).
template <class Weight>
bool Reducer<Weight>::unconfined(Var v) {
  marks_.clear(graph.size());
  pressure_.resize(flags_.size());  // the weight of a vertex's neighbours in the set
  list_.clear();
  std::size_t size = 0;
  const auto add = [&](Var member) {
    ++size;
    marks_.set(member);
    for (const Var u : graph[member]) {
      if (marks_.insert(u)) {
        list_.push_back(u);
        pressure_[u] = graph.weight(member);
      } else {
        pressure_[u] += graph.weight(member);
      }
    }
  };
  add(v);
  for (std::size_t before = 0; std::exchange(before, size) < size;) {
    std::size_t steps = 0;
    for (std::size_t i = 0; i < list_.size(); ++i) {
      const Var u = list_[i];
      if (graph.weight(u) < pressure_[u]) continue;
      Weight spare = graph.weight(u) - pressure_[u];
      std::size_t outside = 0;
      Var last = kAbsent;
      for (const Var x : graph[u]) {
        ++steps;
        if (marks_.test(x)) continue;
        last = x;
        spare = is_frozen(x) ? Weight(-1) : spare - graph.weight(x);
        if (++outside > 1 && spare < 0) break;
      }
      if (spare >= 0) return true;
      if (outside == 1 && !is_frozen(last) && size < kLargestConfiningSet) add(last);
    }
    graph.work((8 * list_.size()) + (2 * steps));
  }
  return false;
}

template <class Weight>
bool Reducer<Weight>::list_heavier_sets(Mask chosen, Mask open, const Weight& excess, int& tries) {
  if (excess > 0) heavier_sets_.emplace_back(chosen, excess);
  if (--tries < 0 || heavier_sets_.size() > around_.size()) return false;
  while (open != 0) {
    const int i = std::countr_zero(open);
    open &= open - 1;
    const Weight more = excess + graph.weight(around_[i]);
    if (!list_heavier_sets(chosen | bit(i), open & ~rows_[i], more, tries)) return false;
  }
  return true;
}

// A heaviest set holds v, or else neighbours that outweigh it. If there are few such choices, a
// clique of them replaces v and its neighbours.
template <class Weight>
bool Reducer<Weight>::struction(Var v) {
  if (around_.size() > kStructionDegree) return false;
  heavier_sets_.clear();
  int tries = kStructionTries;
  if (!list_heavier_sets(0, all_, -graph.weight(v), tries)) return false;
  std::size_t edges = 0;
  for (const auto& [places, excess] : heavier_sets_) {
    // Equal weights must stay equal, as the search is much quicker with them.
    if (excess != graph.weight(v) &&
        std::ranges::all_of(around_, [&](Var u) { return graph.weight(u) == graph.weight(v); })) {
      return false;
    }
    for_each_bit(places, [&](int i) { edges += graph.degree(around_[i]); });
  }
  if (edges > kMostNewEdges) return false;
  gained_ += graph.weight(v);
  record(v, false, around_);
  remove(v);
  for (const Var u : around_) remove(u);
  const Var first = graph.size();
  for (const auto& [places, excess] : heavier_sets_) {
    const Var choice = graph.add_vertex(excess);
    if (choice == flags_.size()) {
      flags_.emplace_back();
      bit_.push_back(0);
    }
    for (Var other = first; other < choice; ++other) graph.connect(other, choice);
    for (const Var u : vertices_at(places)) {
      record(u, true, {&choice, 1});
      inherit_neighbours(choice, u);
    }
  }
  return true;
}

template class Reducer<std::int64_t>;
template class Reducer<LongWeight>;

}  // namespace wild

#include "engines/sets/mmcs.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <limits>

#include "base/bits.hpp"
#include "base/cpu.hpp"
#include "base/sorting.hpp"
#include "model/clauses.hpp"

namespace wild {
namespace {

// The time that one word of a bit set takes.
constexpr double kStepNanoseconds = 2;
// Edges looked at for the one with the fewest candidates. More would shrink the tree by less than
// they cost.
constexpr int kMostEdgesCompared = 64;
constexpr std::int64_t kStepsPerPoll = 1 << 16;

// Without repeats, and small edges first: they give the fewest branches. Like edges end up side
// by side, so that an element's edges fill few words.
Lists sorted_edges(const Lists& edges) {
  Lists sets;
  std::vector<Var> edge;
  Ticker tick;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    edge.assign(edges[e].begin(), edges[e].end());
    sort_distinct(edge);
    sets.append(edge);
    tick(edge.size());
  }
  std::vector<std::uint32_t> order = numbers_below(sets.size());
  std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
    tick();
    return sets[a].size() != sets[b].size()
               ? sets[a].size() < sets[b].size()
               : std::ranges::lexicographical_compare(sets[a], sets[b]);
  });
  Lists result;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || !std::ranges::equal(sets[order[i]], sets[order[i - 1]]))
      result.append(sets[order[i]]);
  }
  return result;
}

}  // namespace

Mmcs::SparseBits::SparseBits(const Lists& sorted_sets) {
  for (std::size_t s = 0; s < sorted_sets.size(); ++s) {
    for (const std::uint32_t i : sorted_sets[s]) {
      if (words_.size() == starts_.back() || words_.back().index != i / 64)
        words_.push_back({0, i / 64});
      words_.back().bits |= bit(i);
    }
    starts_.push_back(words_.size());
  }
}

Mmcs::Mmcs(Var elements, const Lists& edges)
    : candidates_((elements / 64) + 1, ~std::uint64_t{0}),
      guide_(candidates_.size(), 0),
      witness_(elements) {
  const Lists sets = sorted_edges(edges);
  const Lists incidence = occurrences_in(sets, elements);
  elements_of_ = SparseBits(sets);
  edges_of_ = SparseBits(incidence);
  blocks_.resize((sets.size() + 63) / 64);
  for (std::uint32_t e = 0; e < sets.size(); ++e) blocks_[e / 64].missed |= bit(e);
  watcher_.resize(sets.size());
  std::size_t words = 0;
  for (Var v = 0; v < elements; ++v) words += edges_of_[v].size();
  trail_.resize(words);
  guide_by_greedy(incidence, sets);
}

// From all elements, drops each that no edge needs.
void Mmcs::guide_by_greedy(const Lists& incidence, const Lists& edges) {
  std::vector<std::size_t> hits(edges.size());
  for (std::size_t e = 0; e < edges.size(); ++e) hits[e] = edges[e].size();
  for (Var v = elements(); v-- > 0;) {
    if (std::ranges::any_of(incidence[v], [&](std::uint32_t e) { return hits[e] == 1; })) {
      guide_[v / 64] |= bit(v);
    } else {
      for (const std::uint32_t e : incidence[v]) --hits[e];
    }
  }
}

double Mmcs::work() const { return kStepNanoseconds * static_cast<double>(steps_); }

// Removing elements only makes more edges critical, so a watch never has to be undone.
bool Mmcs::watch_critical_edge(Var v) {
  for (const auto& [bits, index] : edges_of_[v]) {
    ++steps_;
    if (const std::uint64_t found = bits & blocks_[index].critical; found != 0) {
      const std::uint32_t edge = (64 * index) + std::countr_zero(found);
      blocks_[index].watched |= bit(edge);
      watcher_[witness_[v] = edge] = v;
      return true;
    }
  }
  return false;
}

// Adds v, which hits a missed edge, unless that takes the last critical edge from another.
bool Mmcs::add(Var v) {
  const auto words = edges_of_[v];
  steps_ += 8 + (2 * std::ssize(words));
  std::uint64_t* saved = &trail_[trail_size_];
  trail_size_ += words.size();
  for (const auto& [bits, index] : words) {
    Block& block = blocks_[index];
    *saved++ = block.critical;
    block.critical = (block.critical & ~bits) | (block.missed & bits);
    block.missed &= ~bits;
  }
  for (const auto& [bits, index] : words) {
    for (std::uint64_t lost = blocks_[index].watched & bits; lost != 0; lost &= lost - 1) {
      const std::uint32_t edge = (64 * index) + std::countr_zero(lost);
      if (!watch_critical_edge(watcher_[edge])) {
        restore(v);
        return false;
      }
      blocks_[index].watched &= ~bit(edge);
    }
  }
  [[maybe_unused]] const bool needed = watch_critical_edge(v);
  assert(needed);
  chosen_.push_back(v);
  return true;
}

void Mmcs::restore(Var v) {
  const auto words = edges_of_[v];
  trail_size_ -= words.size();
  const std::uint64_t* saved = &trail_[trail_size_];
  for (const auto& [bits, index] : words) {
    Block& block = blocks_[index];
    block.missed |= block.critical & bits;
    block.critical = *saved++;
  }
}

void Mmcs::remove_last() {
  const Var v = chosen_.back();
  chosen_.pop_back();
  blocks_[witness_[v] / 64].watched &= ~bit(witness_[v]);
  restore(v);
}

// Opens a node on a missed edge with few candidates. False if every edge is hit.
bool Mmcs::branch(std::uint32_t first_missed) {
  while (first_missed < blocks_.size() && blocks_[first_missed].missed == 0) {
    ++first_missed;
    ++steps_;
  }
  if (first_missed == blocks_.size()) return false;
  std::uint32_t best = 0;
  int fewest = std::numeric_limits<int>::max();
  int left = kMostEdgesCompared;
  for (std::uint32_t b = first_missed; b < blocks_.size() && left > 0 && fewest > 1;
       ++b, ++steps_) {
    for (std::uint64_t missed = blocks_[b].missed; missed != 0 && left > 0; missed &= missed - 1) {
      const std::uint32_t edge = (64 * b) + std::countr_zero(missed);
      int count = 0;
      for (const auto& [bits, index] : elements_of_[edge])
        count += std::popcount(bits & candidates_[index]);
      steps_ += std::ssize(elements_of_[edge]);
      best = count < fewest ? edge : best;
      fewest = std::min(fewest, count);
      --left;
    }
  }
  nodes_.push_back({choices_.size(), choices_.size(), first_missed});
  for (const std::uint64_t flip : {std::uint64_t{0}, ~std::uint64_t{0}}) {
    for (const auto& [bits, index] : elements_of_[best]) {
      std::uint64_t found = bits & candidates_[index] & (guide_[index] ^ flip);
      for (; found != 0; found &= found - 1)
        choices_.push_back((64 * index) + std::countr_zero(found));
    }
  }
  return true;
}

bool Mmcs::run(double budget) {
  if (std::exchange(at_member_, false)) remove_last();
  std::int64_t next_poll = steps_ - (steps_ % kStepsPerPoll) + kStepsPerPoll;
  while (!nodes_.empty()) {
    if (steps_ >= next_poll) [[unlikely]] {
      poll();
      if (work() > budget) return false;
      next_poll = steps_ + kStepsPerPoll;
    }
    Node& node = nodes_.back();
    if (node.next == choices_.size()) {
      for (const Var v : std::span(choices_).subspan(node.first)) candidates_[v / 64] |= bit(v);
      choices_.resize(node.first);
      nodes_.pop_back();
      if (!nodes_.empty()) remove_last();
      continue;
    }
    // A choice stays out of the later branches, so no member comes twice.
    const Var v = choices_[node.next++];
    candidates_[v / 64] &= ~bit(v);
    if (!add(v)) continue;
    at_member_ = !branch(node.first_missed);
    if (at_member_) return true;
  }
  finished_ = true;
  return false;
}

bool Mmcs::advance(double budget) {
  if (!std::exchange(started_, true) && !branch(0)) return true;  // no edges: the empty set
  return work() <= budget && with_best_cpu([&] { return run(budget); });
}

}  // namespace wild

#include "engines/cliques/counting.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <mutex>

#include "base/control.hpp"
#include "base/cpu.hpp"
#include "base/memory.hpp"
#include "base/progress.hpp"
#include "engines/cliques/pivot.hpp"

namespace wild {
namespace {

constexpr std::size_t kMostHeld = 60;  // bounds the recursion; no search this deep would ever end

// For each number of pivots, how many leaves have each number of held vertices.
using Leaves = Vector<std::array<Wide, kMostHeld + 3>>;

class CliqueCounter {
 public:
  CliqueCounter(const Neighbourhoods& parts, std::size_t largest, double patience)
      : parts_(parts),
        largest_(largest),
        patience_(patience),
        local_(parts.graph().size(), kAbsent) {}

  // False if it gave up, and then it has counted nothing.
  bool add(Var first) {
    const auto names = parts_.later(first);
    if (names.size() > kLargestPivotDegeneracy) return false;
    if (own_.size() <= names.size()) own_.resize(names.size() + 1);
    nodes_left_ = patience_ * static_cast<double>((names.size() + 1) * (names.size() + 1));
    most_held_ = most_pivots_ = 0;
    with_width<1, 2, 4, 16, 64>(names.size(),
                                [&](auto width) { with_best_cpu([&] { start<width()>(names); }); });
    if (leaves.size() <= most_pivots_) leaves.resize(most_pivots_ + 1);
    for (std::size_t pivots = 0; pivots <= most_pivots_; ++pivots) {
      for (std::size_t held = 1; held <= most_held_ + 2; ++held) {
        const Wide count = std::exchange(own_[pivots][held], 0);
        if (nodes_left_ >= 0) leaves[pivots][held] += count;
      }
    }
    return nodes_left_ >= 0;
  }

  Leaves leaves;

 private:
  template <std::size_t W>
  void start(std::span<const Var> names) {
    using Set = Bitset<W>;
    Vector<Set> rows(names.size());
    for (Var i = 0; i < names.size(); ++i) local_[names[i]] = i;
    for (Var i = 0; i < names.size() && largest_ > 2; ++i) {
      Set row;
      for (const Var w : parts_.later(names[i])) {
        const Var j = local_[w];  // without a branch, which would be a coin toss
        row.words[j / 64 % W] |= std::uint64_t{j != kAbsent} << (j % 64);
      }
      rows[i] |= row;
      // For triangles each edge is needed once only.
      if (largest_ > 3) row.for_each([&](Var j) { rows[j].set(i); });
      tick_(1 + parts_.later(names[i]).size());
    }
    for (const Var u : names) local_[u] = kAbsent;
    if (largest_ <= 3) {
      std::size_t edges = 0;
      for (const Set& row : rows) edges += row.count();
      add_leaves(1, 0, 1, names.size(), edges);
    } else {
      search<W>(rows.data(), Set::first_n(static_cast<Var>(names.size())));
    }
  }

  void add_leaves(std::size_t held, std::size_t pivots, Limb bare, Limb singles, Limb pairs) {
    own_[pivots][held] += bare;
    own_[pivots][held + 1] += singles;
    own_[pivots][held + 2] += pairs;
    most_held_ = std::max(most_held_, held);
    most_pivots_ = std::max(most_pivots_, pivots);
  }

  // Entry h of the stack holds h + 1 vertices. Its own cliques go on with the pivot once its
  // branches, the candidates beside which the pivot cannot stand, are done.
  template <std::size_t W>
  void search(const Bitset<W>* rows, const Bitset<W>& all) {
    using Set = Bitset<W>;
    struct Frame {
      Set candidates, branches;
      std::size_t pivots;
      Var pivot;
    };
    std::array<Frame, kMostHeld> stack;  // NOLINT(*-member-init): a frame is set before it is read
    stack[0] = {all, {}, 0, kAbsent};
    for (std::size_t held = 1; held > 0;) {
      Frame& frame = stack[held - 1];
      if (frame.branches.any()) {
        const Var v = frame.branches.pop_first();
        frame.candidates.reset(v);
        if (held == kMostHeld) nodes_left_ = -1;
        if (nodes_left_ < 0) return;
        stack[held++] = {frame.candidates & rows[v], {}, frame.pivots, kAbsent};
        continue;
      }
      if (frame.pivot != kAbsent) {
        frame.candidates.reset(frame.pivot);
        ++frame.pivots;
      }
      const Set candidates = frame.candidates;
      const std::uint32_t size = candidates.count();
      std::uint32_t best = 0;
      std::uint32_t degrees = 0;
      Set touched;
      candidates.for_each([&](Var u) {
        const Set around = rows[u] & candidates;
        touched |= around;
        degrees += around.count();
        best = std::max(best, (around.count() << 16) | u);
      });
      --nodes_left_;
      tick_(1 + (W * size));
      if (degrees < 6 || held + 2 >= largest_) {  // there is no triangle, or none that counts
        add_leaves(held--, frame.pivots, 1, size, degrees / 2);
      } else if (degrees == size * (size - 1)) {
        add_leaves(held--, frame.pivots + size, 1, 0, 0);
      } else {
        add_leaves(held, frame.pivots, 0, size - touched.count(), 0);
        frame.pivot = best & 0xffff;
        frame.candidates = touched;
        frame.branches = touched - rows[frame.pivot];
        frame.branches.reset(frame.pivot);
      }
    }
  }

  const Neighbourhoods& parts_;
  std::size_t largest_;
  double patience_;
  std::vector<Var> local_;
  Leaves own_;  // of the neighbourhood at hand
  std::size_t most_held_ = 0, most_pivots_ = 0;
  double nodes_left_ = 0;
  Ticker tick_;
};

// The sum of leaves[p][h] x^h (1 + x)^p by Horner's rule, added to `sizes`.
void expand(const Leaves& leaves, std::size_t largest, std::vector<Natural>& sizes) {
  std::vector<Natural> sum(std::min(largest + 1, leaves.size() + kMostHeld + 3));
  Ticker tick;
  for (std::size_t pivots = leaves.size(); pivots-- > 0;) {
    for (std::size_t k = sum.size(); --k > 0;) tick((sum[k] += sum[k - 1]).limbs().size() + 1);
    for (std::size_t held = 0; held < std::min(sum.size(), leaves[pivots].size()); ++held)
      sum[held] += Natural::from_wide(leaves[pivots][held]);
  }
  sizes.resize(std::max(sizes.size(), sum.size()));
  for (std::size_t k = 0; k < sum.size(); ++k) sizes[k] += sum[k];
}

}  // namespace

CliqueCounts count_cliques(const Neighbourhoods& parts, std::size_t largest, double patience) {
  largest = std::min<std::size_t>(largest, parts.graph().size());
  CliqueCounts result;
  std::mutex mutex;
  std::atomic<std::size_t> next = 0;
  const unsigned threads = threads_for(parts);
  Progress progress(static_cast<double>(parts.graph().edge_count()));
  parallel_for(threads, threads, [&](std::size_t /*thread*/) {
    CliqueCounter counter(parts, largest, patience);
    std::vector<Var> left;
    for (std::size_t i = next++; i < parts.firsts().size(); i = next++) {
      const Var first = parts.firsts()[i];
      const bool is_counted = counter.add(first);
      if (!is_counted) left.push_back(first);
      progress.add(static_cast<double>(parts.later(first).size()));
    }
    const std::scoped_lock lock(mutex);
    expand(counter.leaves, largest, result.sizes);
    result.left.insert(result.left.end(), left.begin(), left.end());
  });
  assert(result.sizes[0].is_zero());
  while (!result.sizes.empty() && result.sizes.back().is_zero()) result.sizes.pop_back();
  return result;
}

}  // namespace wild

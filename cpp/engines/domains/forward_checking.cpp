#include "engines/domains/forward_checking.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstring>
#include <mutex>
#include <set>

#include "base/control.hpp"
#include "base/cpu.hpp"
#include "base/progress.hpp"
#include "base/random.hpp"
#include "base/sorting.hpp"

namespace wild {
namespace {

constexpr std::uint32_t kLanesPerVector = 8;
using Masks = std::uint32_t __attribute__((vector_size(32)));
using Signed = std::int32_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
constexpr Masks kFirstLanes{0, 1, 2, 3, 4, 5, 6, 7};

// Nanoseconds for a node, and more for each lane.
constexpr double kNodeCost = 12;
constexpr double kLaneCost = 0.35;
// Paths for an estimate: they take some milliseconds, and come within a small factor.
constexpr int kPaths = 2000;
// Enough tasks that threads finish at about the same time.
constexpr std::size_t kSubtrees = 512;
// Far above the rounding errors of the weights, and far below any weight.
constexpr float kLeastWeight = 0.01F;

}  // namespace

// The rows of one path down the tree.
class ForwardChecking::Walker {
 public:
  explicit Walker(const ForwardChecking& tables)
      : tables_(tables),
        lanes_(tables.lanes_),
        values_((tables.problem_.domains.size() + 1) * lanes_),
        weights_(values_.size()),
        path_(tables.problem_.domains.size()),
        levels_(path_.size() + 1),
        weighed_(levels_.size(), 0) {
    std::ranges::copy(tables.first_values_, values_.begin());
    std::ranges::copy(tables.first_weights_, weights_.begin());
  }

  // Makes the row at depth + 1. False if a domain is left without a value.
  bool pick(std::size_t depth, std::uint32_t value) {
    const std::uint32_t* before = &values_[depth * lanes_];
    const std::uint32_t* allowed = &tables_.allowed_[value * lanes_];
    std::uint32_t* after = &values_[(depth + 1) * lanes_];
    Masks emptied{};
    Masks single{};  // 1 + the last lane with one value left
    Masks numbers = kFirstLanes + 1;
    for (std::size_t i = 0, end = lanes_; i < end;
         i += kLanesPerVector, numbers += kLanesPerVector) {
      Masks old;
      Masks left;
      std::memcpy(&old, before + i, sizeof old);
      std::memcpy(&left, allowed + i, sizeof left);
      left &= old;
      std::memcpy(after + i, &left, sizeof left);
      emptied -= __builtin_convertvector((left == 0) & (old != 0), Masks);
      single = ((left != 0) & ((left & (left - 1)) == 0)) != 0 ? numbers : single;
    }
    std::uint32_t closed = 0;
    std::uint32_t forced = 0;
    for (std::size_t i = 0; i < kLanesPerVector; ++i) {
      closed += emptied[i];
      forced = std::max<std::uint32_t>(forced, single[i]);
    }
    path_[depth] = value;
    forced_ = forced;
    return closed == tables_.homes_[value];
  }

  // The domain to branch on, with its values. It has none if the path is a model.
  struct Level {
    const std::uint32_t* domain;
    std::uint32_t left;

    std::uint32_t take() {
      const int place = std::countr_zero(left);
      left &= left - 1;
      return domain[place];
    }
  };

  // For the row that was made last.
  Level branching(std::size_t depth) {
    weighed_[depth] = depth == 0 ? 0 : weighed_[depth - 1];
    const std::uint32_t lane = depth > 0 && forced_ != 0 ? forced_ - 1 : best_lane(depth);
    if (lane == kAbsent) return {nullptr, 0};
    return {tables_.problem_.domains[lane].data(), values_[(depth * lanes_) + lane]};
  }

  void follow(const Path& path) {
    for (std::size_t depth = 0; depth < path.size(); ++depth) {
      weighed_[depth] = 0;
      pick(depth, path[depth]);
    }
  }

  // Calls visit(values) for each model below the path, as long as that returns true.
  template <class Visit>
  void search(const Path& start, const Visit& visit) {
    follow(start);
    const std::size_t top = start.size();
    Ticker tick;
    for (std::size_t depth = top;; ++depth) {
      Level level = branching(depth);
      if (level.left == 0 && !visit(std::span(path_).first(depth))) return;
      tick(lanes_);
      while (level.left == 0 || !pick(depth, level.take())) {
        if (level.left != 0) continue;
        if (depth == top) return;
        level = levels_[--depth];
      }
      levels_[depth] = level;
    }
  }

 private:
  // The weights are brought up to date only here, as most forced steps lead to no choice.
  std::uint32_t best_lane(std::size_t depth) {
    constexpr std::uint32_t kLaneBits = 0x3ff;
    const std::size_t since = std::exchange(weighed_[depth], depth);
    Masks best = ~Masks{};
    Masks numbers = kFirstLanes;
    for (std::size_t i = 0; i < lanes_; i += kLanesPerVector, numbers += kLanesPerVector) {
      Floats weights;
      std::memcpy(&weights, &weights_[(since * lanes_) + i], sizeof weights);
      for (std::size_t d = since; d < depth; ++d) {
        Floats less;
        std::memcpy(&less, &tables_.weights_[(path_[d] * lanes_) + i], sizeof less);
        weights -= less;
      }
      std::memcpy(&weights_[(depth * lanes_) + i], &weights, sizeof weights);
      Masks sizes;
      std::memcpy(&sizes, &values_[(depth * lanes_) + i], sizeof sizes);
      sizes -= (sizes >> 1) & 0x55555555;
      sizes = (sizes & 0x33333333) + ((sizes >> 2) & 0x33333333);
      sizes = (((sizes + (sizes >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24;
      const Floats scores =
          __builtin_convertvector(__builtin_convertvector(sizes, Signed) - 1, Floats) / weights;
      // Floats that are not negative compare as their bits do.
      Masks keys;
      std::memcpy(&keys, &scores, sizeof keys);
      keys =
          (keys & (0x7fffffff & ~kLaneBits)) | numbers | __builtin_convertvector(sizes == 0, Masks);
      best = keys < best ? keys : best;
    }
    std::uint32_t least = kAbsent;
    for (std::size_t i = 0; i < kLanesPerVector; ++i)
      least = std::min<std::uint32_t>(least, best[i]);
    return least == kAbsent ? kAbsent : least & kLaneBits;
  }

  const ForwardChecking& tables_;
  std::size_t lanes_;
  Vector<std::uint32_t> values_;
  Vector<float> weights_;
  Path path_;
  std::vector<Level> levels_;
  std::vector<std::size_t> weighed_;  // by depth: the last depth up to it whose weights are known
  std::uint32_t forced_ = 0;          // 1 + a lane with a single value in the last row, or 0
};

ForwardChecking::ForwardChecking(Domains problem)
    : problem_(std::move(problem)),
      lanes_(((problem_.domains.size() / kLanesPerVector) + 1) * kLanesPerVector),
      first_values_(lanes_, 0),
      allowed_(problem_.conflicts.size() * lanes_, kAbsent),
      homes_(problem_.conflicts.size(), 0),
      first_weights_(lanes_, kLeastWeight),
      weights_(allowed_.size(), 0) {
  const Lists& domains = problem_.domains;
  const std::size_t count = problem_.conflicts.size();
  constexpr std::uint32_t kBits = Domains::kMostValues;
  const Lists places = Lists::grouped(count, [&](const auto& add) {
    for (std::uint32_t d = 0; d < domains.size(); ++d) {
      for (std::uint32_t i = 0; i < domains[d].size(); ++i) add(domains[d][i], (d * kBits) + i);
    }
  });
  Ticker tick;
  for (std::uint32_t value = 0; value < count; ++value) {
    std::uint32_t* allowed = &allowed_[value * lanes_];
    for (const std::uint32_t other : problem_.conflicts[value]) {
      tick(places[other].size());
      for (const std::uint32_t p : places[other]) allowed[p / kBits] &= ~(1U << (p % kBits));
    }
    for (const std::uint32_t p : places[value]) {
      first_values_[p / kBits] |= allowed[p / kBits] & (1U << (p % kBits));
      allowed[p / kBits] = 0;
      ++homes_[value];
    }
  }
  // Two domains are tied by the share of their pairs of values that conflict.
  std::vector<float> ties(lanes_);
  for (std::size_t d = 0; d < domains.size(); ++d) {
    std::ranges::fill(ties, 0);
    for (const std::uint32_t value : domains[d]) {
      tick(lanes_);
      for (std::size_t e = 0; e < domains.size(); ++e) {
        const int lost = std::popcount(first_values_[e] & ~allowed_[(value * lanes_) + e]);
        if (e != d && lost > 0)
          ties[e] +=
              static_cast<float>(lost) / static_cast<float>(domains[d].size() * domains[e].size());
      }
    }
    for (std::size_t e = 0; e < lanes_; ++e) first_weights_[e] += ties[e];
    for (const std::uint32_t value : domains[d]) {
      for (std::size_t e = 0; e < lanes_; ++e) weights_[(value * lanes_) + e] += ties[e];
    }
  }
}

// Paths whose subtrees hold all the models, each once.
std::vector<ForwardChecking::Path> ForwardChecking::subtrees() const {
  // A domain that is empty from the start would pass for closed.
  if (std::ranges::count(std::span(first_values_).first(problem_.domains.size()), 0) > 0) return {};
  Walker walker(*this);
  std::vector<Path> paths(1);
  for (bool grew = true; grew && paths.size() < kSubtrees; poll()) {
    grew = false;
    for (Path& path : std::exchange(paths, {})) {
      walker.follow(path);
      Walker::Level level = walker.branching(path.size());
      if (level.left == 0) paths.push_back(path);
      while (level.left != 0) {
        const std::uint32_t value = level.take();
        if (!walker.pick(path.size(), value)) continue;
        paths.emplace_back(path).push_back(value);
        grew = true;
      }
    }
  }
  return paths;
}

double ForwardChecking::estimate() const {
  Walker walker(*this);
  Random random(0);
  double nodes = 0;
  with_best_cpu([&] {
    for (int i = 0; i < kPaths; ++i, poll()) {
      double width = 1;
      for (std::size_t depth = 0;; ++depth) {
        Walker::Level level = walker.branching(depth);
        nodes += width * std::popcount(level.left);
        std::uint32_t alive = 0;
        std::uint32_t chosen = 0;
        while (level.left != 0) {
          const std::uint32_t value = level.take();
          if (walker.pick(depth, value) && random.below(++alive) == 0) chosen = value;
        }
        if (alive == 0) break;
        walker.pick(depth, chosen);
        width *= alive;
      }
    }
  });
  return nodes / kPaths * (kNodeCost + (kLaneCost * static_cast<double>(lanes_)));
}

std::uint64_t ForwardChecking::count() const {
  const std::vector<Path> paths = subtrees();
  // The models come one by one, so this takes centuries to overflow.
  std::atomic<std::uint64_t> total = 0;
  Progress progress(static_cast<double>(paths.size()));
  parallel_for(paths.size(), thread_limit(), [&](std::size_t task) {
    Walker walker(*this);
    std::uint64_t own = 0;
    with_best_cpu([&] {
      walker.search(paths[task], [&](std::span<const std::uint32_t> /*values*/) {
        ++own;
        return true;
      });
    });
    total += own;
    progress.add(1);
  });
  return total;
}

std::optional<Lists> ForwardChecking::members(std::size_t most) const {
  const std::vector<Path> paths = subtrees();
  std::set<Vector<Var>> found;
  std::mutex lock;
  std::atomic<bool> is_full = false;
  const auto add = [&](std::span<const std::uint32_t> values) __attribute__((noinline)) {
    std::vector<Var> flipped;
    for (const std::uint32_t value : values) {
      if (problem_.flips[value] != kAbsent) flipped.push_back(problem_.flips[value]);
    }
    sort_numbers(flipped);
    Vector<Var> member;
    std::ranges::set_symmetric_difference(flipped, problem_.true_at_first,
                                          std::back_inserter(member));
    const std::scoped_lock guard(lock);
    found.insert(std::move(member));
    is_full = found.size() > most;
    return !is_full;
  };
  parallel_for(paths.size(), thread_limit(), [&](std::size_t task) {
    if (is_full) return;
    Walker walker(*this);
    with_best_cpu([&] { walker.search(paths[task], add); });
  });
  if (is_full) return {};
  Lists lists;
  for (const Vector<Var>& member : found) lists.append(member);
  return lists;
}

}  // namespace wild

#include "engines/search/graph_search.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "base/progress.hpp"
#include "base/random.hpp"
#include "engines/search/algebras.hpp"
#include "engines/search/component_cache.hpp"
#include "engines/search/driver.hpp"
#include "engines/search/set_cache.hpp"
#include "engines/search/splitter.hpp"

namespace wild {
namespace {

constexpr double kBranchNanoseconds = 60;  // mostly the miss in the cache of components
constexpr double kVertexNanoseconds = 3;   // for its row, in the survey and in the split
constexpr double kWorthThreads = 5e6;      // nanoseconds: far above their start
constexpr double kBetweenReports = 1e7;    // nanoseconds: smooth enough for a progress bar
// Entries: more take longer to clear than they save.
constexpr double kLargestSharedCache = 1 << 23;
constexpr double kNanosecondsPerEntry = 500;  // of search: a few branches for each stored component
constexpr std::size_t kTasksPerThread = 64;   // their sizes differ widely

// For values that do not fit a SetCache.
template <std::size_t W>
class BoxCache {
 public:
  bool find(const Bitset<W>& key, Boxed::Value& value) const {
    const Boxed::Value* known = cache_.find(key.words);
    if (known != nullptr) value = *known;
    return known != nullptr;
  }
  [[gnu::noinline]] void store(const Bitset<W>& key, const Boxed::Value& value) {
    cache_.store(key.words, value);
  }
  static void prefetch(const Bitset<W>& /*key*/) {}

 private:
  ComponentCache<Boxed::Value> cache_{false};
};

template <std::size_t W, class Cache, class Algebra>
class GraphSpace {
  static constexpr bool kBoxed = std::is_same_v<Algebra, Summing>;

 public:
  using Component = typename Splitter<W>::Component;
  using Value = typename Algebra::Value;

  GraphSpace(const Splitter<W>& splitter, Cache& cache, Algebra& algebra)
      : splitter_(splitter), cache_(cache), algebra_(algebra) {}

  bool open(const Component& parent, Side side, typename Algebra::Product& product,
            std::vector<Component>& pending) {
    typename Splitter<W>::Isolated isolated;
    Component rest = splitter_.survey(splitter_.remainder(parent, side), isolated);
    cache_.prefetch(rest.vertices);
    ++branches_;
    vertices_ += rest.size;
    if (side == Side::kTrue) algebra_.add_one(product, parent.pivot);
    if constexpr (kBoxed) {
      Bitset<W> out = parent.vertices - rest.vertices - isolated.vertices;
      if (side == Side::kTrue) out.reset(parent.pivot);
      out.for_each([&](Var v) { algebra_.add_zero(product, v); });
    }
    if constexpr (Algebra::kNeedsVariables) {
      isolated.vertices.for_each([&](Var v) { algebra_.add_free(product, v); });
    } else {
      algebra_.add_free_count(product, isolated.size);
    }
    while (rest.size > 0) {
      const Component component = splitter_.take_component(rest);
      std::conditional_t<kBoxed, Value, Wide> known{};
      if (count_directly(component, known) || cache_.find(component.vertices, known)) {
        algebra_.multiply(product, static_cast<Value>(std::move(known)));
      } else {
        pending.push_back(component);
      }
    }
    return true;
  }

  void close(bool /*failed*/) {}
  void store(const Component& component, const Value& value) {
    cache_.store(component.vertices, value);
  }
  static bool needs_one_model(const Component& /*component*/) { return false; }
  [[nodiscard]] double work() const {
    return (kBranchNanoseconds * static_cast<double>(branches_)) +
           (kVertexNanoseconds * static_cast<double>(vertices_));
  }

 private:
  // Below five vertices, only the empty set, singletons, non-edges and a claw's leaves count.
  bool count_directly(const Component& component, Wide& count) const {
    if (Algebra::kNeedsVariables || component.size > 4) return false;
    const std::uint32_t n = component.size;
    const bool claw = n == 4 && component.degrees == 6 &&
                      (splitter_.row(component.pivot) & component.vertices).count() == 3;
    count = 1 + n + (((n * (n - 1)) - component.degrees) / 2) + (claw ? 1 : 0);
    return true;
  }

  static bool count_directly(const Component& /*component*/, Boxed::Value& /*sum*/) {
    return false;
  }

  const Splitter<W>& splitter_;
  Cache& cache_;
  Algebra& algebra_;
  std::int64_t branches_ = 0;
  std::int64_t vertices_ = 0;
};

template <std::size_t W, class Cache, class Algebra>
auto run(const Splitter<W>& splitter, Cache& cache, Algebra& algebra, const Bitset<W>& vertices,
         double budget, Progress& progress) {
  GraphSpace<W, Cache, Algebra> space(splitter, cache, algebra);
  Search search(space, algebra, {vertices});
  for (;;) {
    const double before = space.work();
    auto value = search.resume(std::min(before + kBetweenReports, budget));
    progress.add(space.work() - before);
    if (value) return std::move(*value);
    if (space.work() > budget) throw OutOfWork();
  }
}

// Subgraphs whose counts add up to that of the graph.
template <std::size_t W>
std::vector<Bitset<W>> tasks_of(const Splitter<W>& splitter, Var n, std::size_t count) {
  std::vector<Bitset<W>> tasks{Bitset<W>::first_n(n)};
  while (tasks.size() < count) {
    Bitset<W>& largest = *std::ranges::max_element(tasks, {}, &Bitset<W>::count);
    typename Splitter<W>::Isolated isolated;
    auto component = splitter.survey(largest, isolated);
    if (component.size == 0) break;
    component.vertices = largest;
    largest = splitter.remainder(component, Side::kFalse);
    tasks.push_back(splitter.remainder(component, Side::kTrue));
  }
  return tasks;
}

template <class Work>
auto with_splitter(const Graph& graph, const Work& work) {
  assert(graph.size() <= kLargestSearchGraph && graph.loops().empty());
  return with_width<1, 2, 4, 16>(graph.size(),
                                 [&](auto width) { return work(Splitter<width()>(graph)); });
}

}  // namespace

double estimate_graph_search(const Graph& graph, double enough) {
  constexpr int kWalks = 24;  // the planner needs only the order of magnitude
  return with_splitter(graph, [&]<std::size_t W>(const Splitter<W>& splitter) {
    using Component = typename Splitter<W>::Component;
    Random random(graph.size());
    double total = 0;
    std::vector<std::pair<Component, double>> options;
    for (int walk = 0; walk < kWalks && total < kWalks * enough; ++walk) {
      typename Splitter<W>::Isolated isolated;
      Component at = splitter.survey(Bitset<W>::first_n(graph.size()), isolated);
      for (double weight = 1; at.size > 4 && total < kWalks * enough;) {
        total += weight * 2 * (kBranchNanoseconds + (kVertexNanoseconds * at.size));
        // A child is followed in proportion to a guess at the size of its tree.
        const double degree = static_cast<double>(at.degrees) / at.size;
        // At mean degree d, a random graph has about 2^(n log2(d) / d) nodes; the rest is fitted.
        const double bits = std::min(0.25, 0.85 * std::log2(degree + 2) / (degree + 2));
        double sum = 0;
        options.clear();
        for (const Side side : {Side::kFalse, Side::kTrue}) {
          Component rest = splitter.survey(splitter.remainder(at, side), isolated);
          while (rest.size > 0) {
            const Component child = splitter.take_component(rest);
            options.emplace_back(child, std::exp2(bits * child.size));
            sum += options.back().second;
          }
        }
        if (options.empty()) break;
        double dart = sum * random.below(1 << 30) / (1 << 30);
        auto chosen = options.begin();
        for (; chosen + 1 != options.end() && dart > chosen->second; ++chosen)
          dart -= chosen->second;
        at = chosen->first;
        weight *= sum / chosen->second;
      }
      poll();
    }
    return total / kWalks;
  });
}

Natural count_by_graph_search(const Graph& graph, double budget, double estimate) {
  return with_splitter(graph, [&]<std::size_t W>(const Splitter<W>& splitter) {
    SetCache<W> cache(false);
    ShortCounting counting;
    Progress progress(estimate);
    const bool alone = thread_limit() == 1 || budget != kUnlimited || estimate < kWorthThreads;
    const auto tasks =
        tasks_of(splitter, graph.size(), alone ? 1 : kTasksPerThread * thread_limit());
    if (!alone) {
      // The estimate can be far too high, and a large cache takes long to clear.
      try {
        return Natural::from_wide(run(splitter, cache, counting, Bitset<W>::first_n(graph.size()),
                                      kWorthThreads / 5, progress));
      } catch (const OutOfWork&) {
        cache.share(std::min(estimate / kNanosecondsPerEntry, kLargestSharedCache));
      }
    }
    std::vector<Wide> counts(tasks.size());
    parallel_for(tasks.size(), thread_limit(), [&](std::size_t i) {
      counts[i] = run(splitter, cache, counting, tasks[i], budget, progress);
    });
    Natural total;
    for (const Wide count : counts) total += Natural::from_wide(count);
    return total;
  });
}

Boxed::Value sum_by_graph_search(const Graph& graph, const Boxed& semiring,
                                 const WeightsOf<Boxed>& weights, double budget, double estimate) {
  assert(weights.size() == graph.size());
  return with_splitter(graph, [&]<std::size_t W>(const Splitter<W>& splitter) {
    BoxCache<W> cache;
    Summing summing(semiring, weights);
    Progress progress(estimate);
    return run(splitter, cache, summing, Bitset<W>::first_n(graph.size()), budget, progress);
  });
}

Ref compile_by_graph_search(const Graph& graph, Builder& builder, std::span<const Var> names,
                            double budget, double estimate) {
  return with_splitter(graph, [&]<std::size_t W>(const Splitter<W>& splitter) {
    SetCache<W> cache(true);
    Compiling compiling(builder, names);
    Progress progress(estimate);
    return run(splitter, cache, compiling, Bitset<W>::first_n(graph.size()), budget, progress);
  });
}

}  // namespace wild

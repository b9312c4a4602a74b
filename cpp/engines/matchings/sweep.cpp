#include "engines/matchings/sweep.hpp"

#include <algorithm>
#include <bit>

#include "base/control.hpp"
#include "engines/matchings/schedule.hpp"

namespace wild::matchings {
namespace {

// An edge that leaves more blossoms than this would not fit a state.
constexpr std::size_t kMostItems = 62;

// The rules as an exact cover. The items are the vertices, then the blossoms. The options are the
// edges, then the ways to leave a blossom by exposing a vertex.
struct ExactCover {
  explicit ExactCover(const Rules& rules) : optional(rules.optional) {
    const Var n = rules.graph.size();
    optional.resize(n + rules.parents.size());
    for (Var half = 0; half < rules.graph.ends.size(); ++half) {
      options.push(rules.graph.ends[half]);
      rules.for_blossoms_left(half, [&](Var b) { options.push(n + b); });
      if (half % 2 == 1) close();
      if (!fits) return;
    }
    for (Var v = 0; v < n; ++v) {
      if (rules.blossom_of[v] == kAbsent || optional[v] == 0) continue;
      optional[v] = 0;
      options.push(v);
      for (Var b = rules.blossom_of[v]; b != kAbsent; b = rules.parents[b]) options.push(n + b);
      close();
      if (!fits) return;
    }
  }

  void close() {
    options.close();
    fits = options[options.size() - 1].size() <= kMostItems;
  }

  [[nodiscard]] Graph primal_graph() const {
    std::vector<Var> ends;
    for (std::size_t k = 0; k < options.size(); ++k) {
      for (std::size_t i = 1; i < options[k].size(); ++i) {
        for (const Var item : options[k].first(i)) ends.insert(ends.end(), {item, options[k][i]});
      }
    }
    return {optional.size(), ends};
  }

  Flags optional;
  Lists options;
  bool fits = true;
};

// Items are named by their positions. An option is decided at its first item.
class StepWriter {
 public:
  StepWriter(const ExactCover& cover, const Schedule& schedule, bool maximal, Sweep& sweep)
      : cover_(cover),
        schedule_(schedule),
        sweep_(sweep),
        positions_(positions_of(schedule.order)),
        covered_(positions_.size()),
        obliged_(positions_.size()) {
    // From the last item back, so that the states of a dense graph get shorter as it goes.
    for (std::size_t p = covered_.size(); p-- > 0;) {
      State used = 0;
      for (const Var q : schedule.scopes[p]) used |= covered_[q] | obliged_[q];
      covered_[p] = ~used & (used + 1);
      if (maximal) obliged_[p] = covered_[p] << 1;
    }
    starting_ = Lists::grouped(covered_.size(), [&](const auto& add) {
      for (Var k = 0; k < cover.options.size(); ++k)
        add(positions_[std::ranges::min(cover.options[k], {},
                                        [&](Var v) { return positions_[v]; })],
            k);
    });
    all_obliged_ = maximal ? 0xaaaaaaaaaaaaaaaa : 0;
  }

  // Each child but the first gets a table of its own, unless it is a single step.
  void write_tree(Var root) {
    Ticker tick;
    for (std::vector<std::pair<Var, Var>> path{{root, 0}}; !path.empty(); tick(16)) {
      const auto [p, next] = path.back();
      ++path.back().second;
      const std::span<const Var> children = schedule_.children[p];
      if (next > 1 && !is_leaf(children[next - 1])) join(p);
      if (next == children.size()) {
        decide(p);
        path.pop_back();
        continue;
      }
      if (next > 0 && !is_leaf(children[next])) {
        live_.push_back(0);
        is_fresh_ = true;
      }
      path.emplace_back(children[next], 0);
    }
  }

 private:
  [[nodiscard]] bool is_leaf(Var p) const { return schedule_.children[p].empty(); }

  void join(Var p) {
    const State other = live_.back();
    live_.pop_back();
    live_.back() |= other;
    add({.inputs = 2, .moves = {}, .states = schedule_.states[p], .obliged = all_obliged_});
  }

  void decide(Var p) {
    // A leaf has no bits yet; in the table of a sibling, they may be another item's.
    const State own = is_leaf(p) ? 0 : (covered_[p] | obliged_[p]) & live_.back();
    const State covered = own & covered_[p];
    const State before = live_.back() & ~own;
    Step step{.inputs = is_fresh_ ? 0U : 1U, .moves = {}, .states = schedule_.states[p]};
    if (is_leaf(p) && !is_fresh_) step.states = std::max(step.states, sweep_.steps.back().states);
    is_fresh_ = false;
    if (covered != 0) step.moves.push_back({.test = covered, .want = covered});
    Move exposed{.test = own};
    for (const Var k : starting_[p]) {
      Move move{.test = covered, .edge = k < sweep_.edges ? k : kAbsent};
      for (const Var item : cover_.options[k]) {
        const Var q = positions_[item];
        if (q == p) continue;
        move.test |= covered_[q];
        move.set |= covered_[q] | obliged_[q];
        exposed.set |= obliged_[q];
      }
      step.moves.push_back(move);
    }
    if (cover_.optional[schedule_.order[p]] != 0) step.moves.push_back(exposed);
    live_.back() = before;
    for (Move& move : step.moves) {
      move.clear = own;
      move.merged = (own | (move.set & before)) & ~move.test;
      live_.back() |= move.set;
    }
    add(std::move(step));
  }

  void add(Step step) {
    step.bits = static_cast<int>(std::bit_width(live_.back()));
    sweep_.width = std::max(sweep_.width, step.bits);
    sweep_.steps.push_back(std::move(step));
  }

  const ExactCover& cover_;
  const Schedule& schedule_;
  Sweep& sweep_;
  std::vector<Var> positions_;
  std::vector<State> covered_;
  std::vector<State> obliged_;  // also set once covered, so that equal futures have equal states
  State all_obliged_;
  Lists starting_;
  std::vector<State> live_{0};  // the bits in use, for each table on the stack
  bool is_fresh_ = true;        // whether the next step starts a table
};

}  // namespace

Step Step::with_moves(const States& upper) const {
  Step step = *this;
  if (!is_join()) return step;
  step.moves.reserve(upper.size());
  for (const State state : upper) {
    const State set = state & ~sign;
    step.moves.push_back(
        {.test = set & ~obliged, .set = set, .flip = state & sign, .merged = set & obliged});
  }
  return step;
}

std::optional<Sweep> Sweep::of(const Rules& rules, bool maximal, double ceiling) {
  const ExactCover cover(rules);
  if (!cover.fits) return std::nullopt;
  StateHints hints{
      maximal, rules.parents.empty() && std::ranges::count(rules.optional, 1) == 0, {}};
  if (hints.perfect) hints.sides = bipartition(rules.graph);
  const std::optional<Schedule> schedule = find_schedule(cover.primal_graph(), hints, ceiling);
  if (!schedule) return std::nullopt;
  Sweep sweep{rules.graph.edge_count(), {}, 0, schedule->transitions};
  StepWriter writer(cover, *schedule, maximal, sweep);
  for (Var p = 0; p < schedule->order.size(); ++p) {
    if (schedule->scopes[p].empty()) writer.write_tree(p);
  }
  return sweep;
}

}  // namespace wild::matchings

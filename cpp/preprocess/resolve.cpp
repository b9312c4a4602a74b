// Bounded variable elimination (Een and Biere, 2005): a variable's clauses are replaced by their
// resolvents, which projects it away. That keeps the count if the variable is hidden, or a function
// of those that stay. A gate whose output nothing else uses has no resolvents, and just goes.
//
// B+E fixes an independent support first. We ask for each counted variable, when it is cheap to
// eliminate, whether the others define it (as Korhonen and Jarvisalo do, 2023). That is Padoa's
// test without a second copy: it has two values only in a model where its clauses hold without it.
#include <algorithm>
#include <memory>
#include <optional>
#include <queue>

#include "base/bits.hpp"
#include "model/clauses.hpp"
#include "preprocess/gates.hpp"
#include "preprocess/sat.hpp"
#include "preprocess/steps.hpp"

namespace wild {
namespace {

// Pairs of clauses. A variable with more is not looked at.
constexpr std::size_t kMostPairs = 2000;
// Literals in a resolvent. Longer ones hardly ever propagate.
constexpr std::size_t kLongestResolvent = 24;
// Clauses that eliminating a hidden variable may add. The search cannot branch on it to split the
// formula, and tables cannot take it at all, so being rid of it is worth more than a defined one.
constexpr std::size_t kHiddenGrowth = 16;
// Clauses of one literal that are searched for one that subsumes a resolvent.
constexpr std::size_t kLongestSearchedList = 200;
// Of the budget that is left: for all SAT calls, and for one.
constexpr double kSatShare = 0.6;
constexpr double kQuestionShare = 0.03;
// Questions left open before the formula is taken to be too hard for more.
constexpr int kMostUnanswered = 4;

using SortedClause = std::vector<Lit>;

// The literals folded into one word, which rules most inclusions out.
std::uint64_t signature_of(std::span<const Lit> clause) {
  std::uint64_t signature = 0;
  for (const Lit lit : clause) signature |= bit(lit);
  return signature;
}

class Eliminator {
 public:
  Eliminator(Draft& draft, EliminationBounds bounds, Budget& budget)
      : draft_(draft),
        bounds_(bounds),
        budget_(budget),
        sat_budget_(budget, kSatShare),
        gates_(draft.size()),
        occurrences_(2 * std::size_t{draft.size()}),
        counts_(occurrences_.size(), 0),
        is_queued_(draft.size(), 0),
        is_independent_(draft.size(), draft.has(Role::kDefined) ? 1 : 0),
        stamps_(draft.size(), 0) {
    for (std::size_t c = 0; c < draft.clauses.size(); ++c)
      add({draft.clauses[c].begin(), draft.clauses[c].end()});
  }

  void run() {
    while (!budget_.is_spent() && !has_empty_clause_) {
      for (const Var v : std::exchange(touched_, {})) queue_.emplace(pairs(v), v);
      if (queue_.empty()) break;
      const auto [queued_pairs, v] = queue_.top();
      queue_.pop();
      budget_.spend(10);
      if (pairs(v) > queued_pairs) {
        touched_.push_back(v);
        continue;
      }
      if (pairs(v) <= kMostPairs) try_to_eliminate(v);
      is_queued_[v] = 0;
    }
    draft_.clauses = {};
    if (has_empty_clause_) draft_.clauses.close();
    for (const SortedClause& clause : clauses_) {
      if (!clause.empty()) draft_.clauses.append(clause);
    }
  }

 private:
  [[nodiscard]] std::size_t pairs(Var v) const {
    return std::size_t{counts_[literal(v, true)]} * counts_[literal(v, false)];
  }

  void touch(Var v) {
    if (draft_.roles[v] != Role::kKept && std::exchange(is_queued_[v], 1) == 0)
      touched_.push_back(v);
  }

  void add(SortedClause clause) {
    has_empty_clause_ = has_empty_clause_ || clause.empty();
    for (const Lit lit : clause) {
      occurrences_[lit].push_back(static_cast<std::uint32_t>(clauses_.size()));
      ++counts_[lit];
      touch(variable_of(lit));
    }
    budget_.spend(8 + (3 * clause.size()));
    signatures_.push_back(signature_of(clause));
    clauses_.push_back(std::move(clause));
  }

  // It stays in the lists of occurrences until they are next read.
  void remove(std::uint32_t c) {
    for (const Lit lit : std::exchange(clauses_[c], {})) {
      --counts_[lit];
      touch(variable_of(lit));
    }
  }

  const std::vector<std::uint32_t>& holding(Lit lit) {
    std::vector<std::uint32_t>& list = occurrences_[lit];
    budget_.spend(1 + (list.size() / 2));
    if (list.size() != counts_[lit])
      std::erase_if(list, [&](std::uint32_t c) { return clauses_[c].empty(); });
    return list;
  }

  // False for a tautology.
  bool resolve(Var v, std::span<const Lit> a, std::span<const Lit> b, SortedClause& resolvent) {
    budget_.spend(2 + ((a.size() + b.size()) / 2));
    resolvent.clear();
    std::ranges::set_union(a, b, std::back_inserter(resolvent));
    std::erase_if(resolvent, [&](Lit lit) { return variable_of(lit) == v; });
    return !is_tautology(resolvent);
  }

  // Such a clause can always be mended by flipping its hidden literal (Lagniez and Marquis, 2024).
  void remove_blocked_clauses(Lit lit) {
    SortedClause resolvent;
    const std::vector<std::uint32_t>& others = holding(negated(lit));
    for (const std::uint32_t c : holding(lit)) {
      const auto resolves = [&](std::uint32_t d) {
        return resolve(variable_of(lit), clauses_[c], clauses_[d], resolvent);
      };
      if (std::ranges::none_of(others, resolves)) remove(c);
    }
  }

  void try_to_eliminate(Var v) {
    const Role role = draft_.roles[v];
    if (role == Role::kCounted && (is_independent_[v] != 0 || pairs(v) == 0)) return;
    if (role == Role::kHidden) {
      remove_blocked_clauses(literal(v, true));
      remove_blocked_clauses(literal(v, false));
    }
    std::vector<std::uint32_t> ids = holding(literal(v, true));
    const std::size_t positive = ids.size();
    std::ranges::copy(holding(literal(v, false)), std::back_inserter(ids));
    std::vector<GateFinder::Clause> around;
    around.reserve(ids.size());
    for (const std::uint32_t c : ids) around.emplace_back(clauses_[c]);
    const auto has_hidden = [&](GateFinder::Clause clause) {
      return std::ranges::any_of(clause, [&](Lit lit) { return draft_.is_hidden(lit); });
    };
    if (role == Role::kCounted && std::ranges::any_of(around, has_hidden)) return;

    const std::vector<std::uint32_t> gate = gates_.find(v, around, budget_);
    std::optional<std::vector<SortedClause>> found = resolvents(v, around, positive, gate);
    if (!found || (role != Role::kHidden && !keeps_width_low(v, around, *found))) return;
    if (role == Role::kCounted && gate.empty() && !is_defined(v, around)) return;
    for (const std::uint32_t c : ids) remove(c);
    draft_.roles[v] = Role::kHidden;
    for (SortedClause& resolvent : *found) {
      if (!resolvent.empty()) remove_subsumed_by(resolvent);
      add(std::move(resolvent));
    }
  }

  // Nothing if they are too many or too long. The first `positive` clauses hold v, the rest not v.
  std::optional<std::vector<SortedClause>> resolvents(Var v,
                                                      std::span<const GateFinder::Clause> around,
                                                      std::size_t positive,
                                                      std::span<const std::uint32_t> gate) {
    // The resolvents of two clauses outside a gate follow from the others.
    std::vector<std::uint8_t> is_needed(around.size(), gate.empty() ? 1 : 0);
    for (const std::uint32_t place : gate) is_needed[place] = 1;
    const std::size_t most =
        around.size() + (draft_.roles[v] == Role::kHidden ? kHiddenGrowth : bounds_.growth);
    std::vector<SortedClause> found;
    SortedClause resolvent;
    for (std::size_t i = 0; i < positive; ++i) {
      for (std::size_t j = positive; j < around.size(); ++j) {
        if ((is_needed[i] | is_needed[j]) == 0) continue;
        const bool has_resolvent = resolve(v, around[i], around[j], resolvent);
        if (!has_resolvent || is_subsumed(resolvent, found)) continue;
        if (found.size() == most || resolvent.size() > kLongestResolvent) return {};
        found.push_back(resolvent);
      }
    }
    return found;
  }

  // By an earlier resolvent, or by a clause of the formula.
  bool is_subsumed(const SortedClause& clause, std::span<const SortedClause> earlier) {
    const auto is_part = [&](const SortedClause& other) {
      return std::ranges::includes(clause, other);
    };
    budget_.spend(earlier.size());
    if (std::ranges::any_of(earlier, is_part)) return true;
    const std::uint64_t signature = signature_of(clause);
    return std::ranges::any_of(clause, [&](Lit lit) {
      return counts_[lit] <= kLongestSearchedList &&
             std::ranges::any_of(holding(lit), [&](std::uint32_t c) {
               return (signatures_[c] & ~signature) == 0 && is_part(clauses_[c]);
             });
    });
  }

  void remove_subsumed_by(const SortedClause& clause) {
    const Lit rarest = std::ranges::min(clause, {}, [&](Lit lit) { return counts_[lit]; });
    for (const std::uint32_t c : holding(rarest)) {
      if (std::ranges::includes(clauses_[c], clause)) remove(c);
    }
  }

  // Whether the graph that joins the variables of each clause gains few enough edges.
  bool keeps_width_low(Var v, std::span<const GateFinder::Clause> around,
                       std::span<const SortedClause> found) {
    std::vector<Var> neighbours;
    ++stamp_;
    for (const GateFinder::Clause clause : around) {
      for (const Lit lit : clause) {
        const Var u = variable_of(lit);
        if (u != v && std::exchange(stamps_[u], stamp_) != stamp_) neighbours.push_back(u);
      }
    }
    // The last one's own clauses need not be read.
    const auto uses = [&](Var u) { return counts_[literal(u, true)] + counts_[literal(u, false)]; };
    std::ranges::sort(neighbours, {}, [&](Var u) { return std::pair(uses(u), u); });
    double room = bounds_.fill * static_cast<double>(neighbours.size());
    for (std::size_t i = 0; i + 1 < neighbours.size() && room >= 0 && !found.empty(); ++i) {
      ++stamp_;
      for (std::size_t j = 0; j < i; ++j) stamps_[neighbours[j]] = stamp_;
      const std::array signs{literal(neighbours[i], true), literal(neighbours[i], false)};
      for (const Lit sign : signs) {
        for (const std::uint32_t c : holding(sign)) {
          budget_.spend(clauses_[c].size());
          for (const Lit lit : clauses_[c]) stamps_[variable_of(lit)] = stamp_;
        }
      }
      budget_.spend(i + (2 * found.size()));
      for (const SortedClause& clause : found) {
        if (std::ranges::find_first_of(clause, signs) == clause.end()) continue;
        for (const Lit lit : clause)
          room -= std::exchange(stamps_[variable_of(lit)], stamp_) != stamp_ ? 1 : 0;
      }
    }
    return room >= 0;
  }

  // The solver keeps the clauses that the draft began with. On the kept and counted variables that
  // are left, they have the same models as the clauses at hand.
  bool is_defined(Var v, std::span<const GateFinder::Clause> around) {
    if (sat_budget_.is_spent() || unanswered_ > kMostUnanswered) return false;
    if (!sat_) sat_ = std::make_unique<Sat>(draft_.size(), draft_.clauses);
    const Lit asked = literal(sat_->add_variable(), true);
    for (const GateFinder::Clause clause : around) {
      SortedClause without(clause.begin(), clause.end());
      *std::ranges::find(without, v, variable_of) = negated(asked);
      sat_->add(without);
    }
    Budget question(sat_budget_, kQuestionShare);
    const Sat::Answer answer = sat_->solve(std::array{asked}, question);
    unanswered_ += answer == Sat::Answer::kUnknown ? 1 : 0;
    if (answer == Sat::Answer::kModel) note_independent_variables();
    sat_->add({negated(asked)});
    is_independent_[v] = answer == Sat::Answer::kNoModel ? 0 : 1;
    return answer == Sat::Answer::kNoModel;
  }

  // A variable on which no clause relies in this model can be flipped, which spares its question.
  void note_independent_variables() {
    ++stamp_;
    const auto holds = [&](Lit lit) { return sat_->holds(lit); };
    for (const SortedClause& clause : clauses_) {
      const auto first = std::ranges::find_if(clause, holds);
      if (first != clause.end() && std::none_of(first + 1, clause.end(), holds))
        stamps_[variable_of(*first)] = stamp_;
    }
    for (Var v = 0; v < draft_.size(); ++v) is_independent_[v] |= stamps_[v] != stamp_ ? 1 : 0;
    sat_budget_.spend(2 * clauses_.size());
  }

  Draft& draft_;
  EliminationBounds bounds_;
  Budget& budget_;
  Budget sat_budget_;
  GateFinder gates_;
  std::unique_ptr<Sat> sat_;
  std::vector<SortedClause> clauses_;  // empty once removed
  std::vector<std::uint64_t> signatures_;
  std::vector<std::vector<std::uint32_t>> occurrences_;
  std::vector<std::uint32_t> counts_;
  using Candidate = std::pair<std::size_t, Var>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
  std::vector<Var> touched_;
  std::vector<std::uint8_t> is_queued_;
  // Counted variables that stay. All do while some are defined, as those may depend on them.
  std::vector<std::uint8_t> is_independent_;
  std::vector<std::uint64_t> stamps_;
  std::uint64_t stamp_ = 0;
  int unanswered_ = 0;
  bool has_empty_clause_ = false;
};

}  // namespace

void eliminate_variables(Draft& draft, EliminationBounds bounds, Budget& budget) {
  Eliminator(draft, bounds, budget).run();
}

}  // namespace wild

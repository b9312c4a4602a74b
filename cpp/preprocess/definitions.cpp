// Hidden variables that the shown ones define, found gate by gate from the inputs onwards.
//
// Many encodings state only half of each gate (Plaisted and Greenbaum, 1986; sequential counters,
// totalizers): some conditions force h to be true, and nothing forces it to be false. If those
// conditions are over defined variables, we add that h is false unless one of them holds. That
// loses no member, since making such an h false satisfies every clause that it satisfied before.
#include <algorithm>
#include <deque>

#include "model/clauses.hpp"
#include "preprocess/gates.hpp"
#include "preprocess/steps.hpp"

namespace wild {
namespace {

// Clauses. If the missing half takes more, each condition gets a variable of its own.
constexpr std::size_t kLargestExpansion = 4;

class Definer {
 public:
  Definer(Draft& draft, Budget& budget)
      : draft_(draft),
        budget_(budget),
        occurrences_(draft.occurrences()),
        gates_(draft.size()),
        hidden_in_(draft.clauses.size(), 0),
        is_waiting_(draft.size(), 0) {
    for (std::size_t c = 0; c < hidden_in_.size(); ++c) {
      for (const Lit lit : draft.clauses[c]) hidden_in_[c] += draft.is_hidden(lit) ? 1 : 0;
    }
    for (std::uint32_t c = 0; c < hidden_in_.size(); ++c) wake(c);
  }

  void run(bool complete) {
    // Whole gates go first, as they add nothing.
    std::deque<Var> without_gate;
    while (!budget_.is_spent() && (!waiting_.empty() || !without_gate.empty())) {
      const bool is_first_look = !waiting_.empty();
      std::deque<Var>& queue = is_first_look ? waiting_ : without_gate;
      const Var v = queue.front();
      queue.pop_front();
      is_waiting_[v] = 0;
      if (draft_.roles[v] != Role::kHidden) continue;
      const bool is_defined = is_first_look ? has_gate(v) : complete_gate(v);
      if (is_defined) {
        define(v);
      } else if (is_first_look && complete) {
        without_gate.push_back(v);
      }
    }
    for (std::size_t c = 0; c < added_.size(); ++c) draft_.clauses.append(added_[c]);
  }

 private:
  void wake(std::uint32_t c) {
    if (hidden_in_[c] != 1) return;
    for (const Lit lit : draft_.clauses[c]) {
      if (draft_.is_hidden(lit) && std::exchange(is_waiting_[variable_of(lit)], 1) == 0)
        waiting_.push_back(variable_of(lit));
    }
  }

  void define(Var v) {
    draft_.roles[v] = Role::kDefined;
    for (const bool value : {true, false}) {
      for (const std::uint32_t c : occurrences_[literal(v, value)]) {
        --hidden_in_[c];
        wake(c);
      }
    }
  }

  bool has_gate(Var v) {
    std::vector<GateFinder::Clause> usable;
    for (const bool value : {true, false}) {
      budget_.spend(occurrences_[literal(v, value)].size());
      for (const std::uint32_t c : occurrences_[literal(v, value)]) {
        if (hidden_in_[c] == 1) usable.push_back(draft_.clauses[c]);
      }
    }
    return !gates_.find(v, usable, budget_).empty();
  }

  bool complete_gate(Var v) {
    for (const Lit output : {literal(v, true), literal(v, false)}) {
      const auto rules = occurrences_[output];
      budget_.spend(rules.size());
      if (std::ranges::all_of(rules, [&](std::uint32_t c) { return hidden_in_[c] == 1; })) {
        add_converse(output, rules);
        return true;
      }
    }
    return false;
  }

  // The output implies that in one of its clauses all other literals are false.
  void add_converse(Lit output, std::span<const std::uint32_t> rules) {
    std::size_t expansion = 1;
    for (const std::uint32_t c : rules)
      expansion = std::min(expansion * (draft_.clauses[c].size() - 1), kLargestExpansion + 1);
    std::vector<std::vector<Lit>> converse{{negated(output)}};
    for (const std::uint32_t c : rules) {
      std::vector<Lit> condition;
      for (const Lit lit : draft_.clauses[c]) {
        if (lit != output) condition.push_back(negated(lit));
      }
      budget_.spend(20 * condition.size());
      if (expansion > kLargestExpansion && condition.size() > 1) condition = {name(condition)};
      for (std::size_t i = 0, end = converse.size(); i < end; ++i) {
        for (const Lit lit : std::span(condition).subspan(1)) {
          converse.push_back(converse[i]);
          converse.back().push_back(lit);
        }
        converse[i].push_back(condition[0]);
      }
    }
    for (std::vector<Lit>& clause : converse) append_clause(added_, clause);
  }

  // A new variable that is true exactly if all these literals are.
  Lit name(std::span<const Lit> condition) {
    const Lit all = literal(draft_.add_defined_variable(), true);
    for (const Lit lit : condition) added_.append(std::array{lit, negated(all)});
    for (const Lit lit : condition) added_.push(negated(lit));
    added_.append(std::array{all});
    return all;
  }

  Draft& draft_;
  Budget& budget_;
  Lists occurrences_;
  GateFinder gates_;
  std::vector<std::uint32_t> hidden_in_;  // by clause
  std::vector<std::uint8_t> is_waiting_;
  std::deque<Var> waiting_;
  Lists added_;  // without hidden variables
};

}  // namespace

void define_by_gates(Draft& draft, bool complete, Budget& budget) {
  Definer(draft, budget).run(complete && draft.keeps_members());
}

}  // namespace wild

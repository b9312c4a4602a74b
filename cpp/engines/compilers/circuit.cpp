#include "engines/compilers/circuit.hpp"

#include <algorithm>

#include "base/sorting.hpp"
#include "preprocess/bdd.hpp"

namespace wild {
namespace {

using Id = Bdds::Id;
using Constraint = Circuit::Constraint;

// Constraints as functions, given a function for each literal. There is no negation: the two
// literals of a variable have a function each.
class Functions {
 public:
  Functions(std::size_t literals, Budget& budget) : bdds(budget), of(literals), budget_(budget) {}

  void make_input(Var v, std::uint32_t level) {
    of[literal(v, true)] = bdds.node(level, Bdds::kNever, Bdds::kAlways);
    of[literal(v, false)] = bdds.node(level, Bdds::kAlways, Bdds::kNever);
  }

  // Where the constraints hold, if `assumed` does. It may be kAbsent.
  Id all(const std::vector<Constraint>& constraints, std::span<const std::uint32_t> chosen,
         Lit assumed) {
    std::vector<Id> parts;
    for (const std::uint32_t c : chosen) parts.push_back(holds(constraints[c], assumed));
    sort_by_decreasing(parts, [&](Id f) { return bdds.level(f); });
    Id whole = Bdds::kAlways;
    for (const Id part : parts) whole = bdds.both(part, whole);
    return whole;
  }

  Id holds(const Constraint& constraint, Lit assumed) {
    const auto function = [&](Lit lit) {
      if (variable_of(lit) != variable_of(assumed)) return of[lit];
      return lit == assumed ? Bdds::kAlways : Bdds::kNever;
    };
    if (constraint.is_parity) {
      Id odd = Bdds::kNever;
      Id even = Bdds::kAlways;
      for (const Lit lit : constraint.literals) {
        const auto choice = [&](Id if_true, Id if_false) {
          return bdds.either(bdds.both(function(lit), if_true),
                             bdds.both(function(negated(lit)), if_false));
        };
        const Id next_odd = choice(even, odd);
        even = choice(odd, even);
        odd = next_odd;
      }
      return odd;
    }
    std::vector<Id> terms;
    std::vector<Id> opposites;
    for (const Lit lit : constraint.literals) {
      terms.push_back(function(lit));
      opposites.push_back(function(negated(lit)));
    }
    return bdds.both(
        at_least(constraint.lower, terms, constraint.coefficients),
        at_least(constraint.total() - constraint.upper, opposites, constraint.coefficients));
  }

  Bdds bdds;
  std::vector<Id> of;

 private:
  // First the amounts that may still be needed before each term, then a function for each of them.
  Id at_least(std::int64_t bound, std::span<const Id> terms,
              std::span<const std::int64_t> coefficients) {
    std::int64_t left = 0;
    std::vector<std::uint32_t> order;
    for (std::uint32_t i = 0; i < terms.size(); ++i) {
      if (terms[i] == Bdds::kAlways) {
        bound -= coefficients[i];
      } else if (terms[i] != Bdds::kNever) {
        left += coefficients[i];
        order.push_back(i);
      }
    }
    if (bound <= 0 || bound > left) return bound <= 0 ? Bdds::kAlways : Bdds::kNever;
    sort_by(order, [&](std::uint32_t i) { return bdds.level(terms[i]); });
    std::vector<Numbering<std::uint64_t>> needs(order.size() + 1);
    needs[0](bound);
    for (std::size_t k = 0; k < order.size(); ++k) {
      left -= coefficients[order[k]];
      for (const std::uint64_t key : needs[k].keys()) {
        const auto need = static_cast<std::int64_t>(key);
        for (const std::int64_t next : {need, need - coefficients[order[k]]}) {
          if (next > 0 && next <= left) needs[k + 1](next);
        }
        budget_.spend(16);
        if (budget_.is_spent()) throw OutOfWork();
      }
    }
    std::vector<Id> later;
    for (std::size_t k = order.size(); k-- > 0;) {
      const auto rest = [&](std::int64_t need) {
        if (need <= 0) return Bdds::kAlways;
        const std::uint32_t found = needs[k + 1].find(need);
        return found == kAbsent ? Bdds::kNever : later[found];
      };
      std::vector<Id> own;
      for (const std::uint64_t key : needs[k].keys()) {
        const auto need = static_cast<std::int64_t>(key);
        const Id with = bdds.both(terms[order[k]], rest(need - coefficients[order[k]]));
        own.push_back(bdds.either(with, rest(need)));
      }
      later = std::move(own);
    }
    return later[0];
  }

  Budget& budget_;
};

// Visits the literals whose truth can help the constraint to hold.
void for_each_helper(const Constraint& constraint, FunctionRef<void(Lit)> visit) {
  const bool is_capped = constraint.is_parity || constraint.upper < constraint.total();
  for (const Lit lit : constraint.literals) {
    if (constraint.is_parity || constraint.lower > 0) visit(lit);
    if (is_capped) visit(negated(lit));
  }
}

// A diagram does not skip the variables that are free, as a BDD does, so those are filled in.
Diagram as_diagram(const Bdds& bdds, Id root, std::span<const Var> order, Budget& budget) {
  Builder builder(static_cast<Var>(order.size()));
  Vector<Ref> refs(std::max(root, Bdds::kAlways) + 1, kAbsent);
  refs[root] = kNothing;
  for (Id f = root; f > Bdds::kAlways; --f) {
    if (refs[f] == kAbsent) continue;
    for (const bool value : {false, true}) refs[bdds.child(f, bdds.level(f), value)] = kNothing;
  }
  refs[Bdds::kNever] = kNothing;
  refs[Bdds::kAlways] = kEmptySet;
  // By level: all subsets of the 0, 1, 2, ... variables just above it.
  std::vector<std::vector<Ref>> gaps(order.size() + 1, {kEmptySet});
  const auto from_level = [&](std::size_t first, Id f) {
    if (f == Bdds::kNever) return kNothing;
    const std::size_t level = std::min<std::size_t>(bdds.level(f), order.size());
    std::vector<Ref>& gap = gaps[level];
    for (; gap.size() <= level - first; budget.spend(8))
      gap.push_back(builder.join({free_ref(order[level - gap.size()]), gap.back()}));
    return builder.join({gap[level - first], refs[f]});
  };
  for (Id f = Bdds::kAlways + 1; f <= root; ++f) {
    if (refs[f] == kAbsent) continue;
    const std::uint32_t level = bdds.level(f);
    const Ref low = from_level(level + 1, bdds.child(f, level, false));
    const Ref high = from_level(level + 1, bdds.child(f, level, true));
    refs[f] = builder.decide(order[level], low, high);
  }
  return builder.finish(from_level(0, root));
}

}  // namespace

class GateSearch {
 public:
  GateSearch(const Formula& formula, Budget& budget)
      : local_(2 * std::size_t{formula.variables}, budget),
        is_known_(formula.variables, 0),
        is_waiting_(formula.variables, 0),
        last_of_(formula.variables),
        opposed_(formula.variables, 0) {
    circuit_.inputs_ = formula.visible;
    circuit_.conditions_.resize(2 * std::size_t{formula.variables});
    const auto add = [&](std::span<const Lit> literals, bool is_parity) {
      const std::vector<std::int64_t> ones(literals.size(), 1);
      constraints().push_back(
          {{{literals.begin(), literals.end()}, ones, 1, std::ssize(ones)}, is_parity});
      budget.spend(16);
    };
    for (std::size_t c = 0; c < formula.clauses.size(); ++c) add(formula.clauses[c], false);
    for (std::size_t p = 0; p < formula.parities.size(); ++p) add(formula.parities[p], true);
    for (const Linear& linear : formula.linears) constraints().push_back({linear});
    for (Var v = 0; v < formula.variables; ++v) {
      local_.make_input(v, v);
      is_known_[v] = v < formula.visible ? 1 : 0;
    }
    uses_ = Lists::grouped(formula.variables, [&](const auto& add_use) {
      for (std::uint32_t c = 0; c < constraints().size(); ++c) {
        for (const Lit lit : constraints()[c].literals) add_use(variable_of(lit), c);
      }
    });
  }

  std::optional<Circuit> run() && {
    unknowns_.resize(constraints().size());
    is_used_.resize(constraints().size());
    for (std::uint32_t c = 0; c < constraints().size(); ++c) {
      for (const Lit lit : constraints()[c].literals)
        unknowns_[c] += is_known_[variable_of(lit)] ^ 1;
      for_each_helper(constraints()[c], [&](Lit lit) {
        if (!value_of(lit)) ++opposed_[variable_of(lit)];
      });
      if (unknowns_[c] == 1) hand_over(c);
    }
    for (Var v = circuit_.inputs_; v < is_known_.size(); ++v) wake(v);
    for (std::size_t next = 0; next < waiting_.size(); ++next) {
      const Var v = waiting_[next];
      is_waiting_[v] = 0;
      const bool is_gate = define(v);
      if (is_gate) settle(v);
    }
    if (circuit_.inputs_ + circuit_.gates_.size() < is_known_.size()) return {};
    for (std::uint32_t c = 0; c < constraints().size(); ++c) {
      if (is_used_[c] == 0) circuit_.requirements_.push_back(c);
    }
    return std::move(circuit_);
  }

 private:
  using Indices = Circuit::Indices;
  // Constraints of a gate among which those that are no part of it are looked for, each by a BDD.
  static constexpr std::size_t kMostSifted = 64;

  std::vector<Constraint>& constraints() { return circuit_.constraints_; }

  void wake(Var v) {
    if (std::exchange(is_waiting_[v], 1) == 0) waiting_.push_back(v);
  }

  // To its last unknown. A unit clause says what the circuit must give, and not what a gate is.
  void hand_over(std::uint32_t c) {
    const Constraint& constraint = constraints()[c];
    if (constraint.literals.size() == 1 && value_of(constraint.literals[0])) return;
    for (const Lit lit : constraint.literals) {
      const Var v = variable_of(lit);
      if (is_known_[v] != 0) continue;
      last_of_[v].push_back(c);
      for_each_helper(constraint, [&](Lit helper) {
        if (helper == literal(v, false)) --opposed_[v];
      });
      wake(v);
    }
  }

  void settle(Var gate) {
    is_known_[gate] = 1;
    circuit_.gates_.push_back(gate);
    for (const std::uint32_t c : uses_[gate]) {
      if (--unknowns_[c] == 1) hand_over(c);
    }
  }

  struct Verdict {
    bool allows_both, allows_neither;
  };
  Verdict judge(Var v, const Indices& chosen) {
    const Id as_true = local_.all(constraints(), chosen, literal(v, true));
    const Id as_false = local_.all(constraints(), chosen, literal(v, false));
    return {local_.bdds.both(as_true, as_false) != Bdds::kNever,
            local_.bdds.either(as_true, as_false) != Bdds::kAlways};
  }

  bool define(Var v) {
    Indices chosen = last_of_[v];
    Verdict verdict = judge(v, chosen);
    const bool is_function = !verdict.allows_both;
    if (!is_function && opposed_[v] > 0) return false;
    for (std::size_t i = chosen.size(); i-- > 0 && verdict.allows_neither;) {
      if (chosen.size() > kMostSifted) break;
      Indices fewer = chosen;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      // Without a function, only a constraint that does not restrain the gate may go.
      const Lit as_true = literal(v, true);
      const bool is_needed = is_function
                                 ? judge(v, fewer).allows_both
                                 : local_.holds(constraints()[chosen[i]], as_true) != Bdds::kAlways;
      if (is_needed) continue;
      chosen = std::move(fewer);
      verdict = judge(v, chosen);
    }
    for (const std::uint32_t c : chosen) {
      is_used_[c] = verdict.allows_neither ? 0 : 1;
      for (const Lit lit : {literal(v, true), literal(v, false)}) {
        if (local_.holds(constraints()[c], lit) != Bdds::kAlways)
          circuit_.conditions_[lit].push_back(c);
      }
    }
    return true;
  }

  Circuit circuit_;
  Functions local_;  // in which every variable is an input
  Lists uses_;
  std::vector<std::uint8_t> is_known_, is_waiting_, is_used_;
  std::vector<Indices> last_of_;         // the constraints in which a variable is the last unknown
  std::vector<std::uint32_t> opposed_;   // the others that would gain from its being false
  std::vector<std::uint32_t> unknowns_;  // by constraint
  std::vector<Var> waiting_;
};

std::optional<Circuit> Circuit::of(const Formula& formula, Budget& budget) {
  return GateSearch(formula, budget).run();
}

std::vector<std::uint8_t> Circuit::needed_literals() const {
  std::vector<std::uint8_t> is_needed(conditions_.size(), 0);
  const auto mark = [&](const Indices& chosen, Var except) {
    for (const std::uint32_t c : chosen) {
      for_each_helper(constraints_[c], [&](Lit lit) {
        if (variable_of(lit) != except) is_needed[lit] = 1;
      });
    }
  };
  mark(requirements_, kAbsent);
  for (std::size_t i = gates_.size(); i-- > 0;) {
    for (const Lit lit : {literal(gates_[i], true), literal(gates_[i], false)}) {
      if (is_needed[lit] != 0) mark(conditions_[lit], gates_[i]);
    }
  }
  return is_needed;
}

bool Circuit::is_monotone() const {
  const std::vector<std::uint8_t> is_needed = needed_literals();
  for (Var v = 0; v < inputs_; ++v) {
    if (is_needed[literal(v, false)] != 0) return false;
  }
  return true;
}

// What feeds each variable, and in one more list what the requirements read.
Lists Circuit::wires() const {
  Lists wires;
  for (Var v = 0; v <= conditions_.size() / 2; ++v) {
    std::vector<Var> sources;
    const auto read = [&](const Indices& chosen) {
      for (const std::uint32_t c : chosen) {
        for (const Lit lit : constraints_[c].literals) {
          if (variable_of(lit) != v) sources.push_back(variable_of(lit));
        }
      }
    };
    if (v == conditions_.size() / 2) {
      read(requirements_);
    } else {
      read(conditions_[literal(v, true)]);
      read(conditions_[literal(v, false)]);
    }
    sort_distinct(sources);
    wires.append(sources);
  }
  return wires;
}

std::vector<Var> Circuit::ordered_inputs(Walk walk, Budget& budget) const {
  const Lists sources = wires();
  const auto output = static_cast<Var>(sources.size() - 1);
  std::vector<std::uint8_t> is_seen(sources.size(), 0);
  std::vector<std::uint32_t> visited(sources.size(), 0);
  std::uint32_t visit = 0;
  const auto urgency = [&](Var start) {
    std::array<double, 2> below{};  // the inputs that the walk has not met yet, and those it has
    visited[start] = ++visit;
    for (std::vector<Var> stack{start}; !stack.empty(); budget.spend(2)) {
      const Var v = stack.back();
      stack.pop_back();
      if (v < inputs_) ++below[is_seen[v]];
      for (const Var source : sources[v]) {
        if (std::exchange(visited[source], visit) != visit) stack.push_back(source);
      }
    }
    if (budget.is_spent()) throw OutOfWork();
    if (walk == Walk::kSmallest) return -below[0];
    return (below[1] + (1e-3 * below[0])) / (1 + below[0]);  // at first, the largest
  };
  std::vector<Var> order;
  for (std::vector<Var> path{output}; !path.empty();) {
    Var next = kAbsent;
    double highest = -kUnlimited;
    for (const Var source : sources[path.back()]) {
      if (is_seen[source] != 0) continue;
      if (const double own = urgency(source); own > highest) {
        highest = own;
        next = source;
      }
    }
    if (next == kAbsent) {
      path.pop_back();
      continue;
    }
    is_seen[next] = 1;
    (next < inputs_ ? order : path).push_back(next);
  }
  for (Var v = 0; v < inputs_; ++v) {
    if (is_seen[v] == 0) order.push_back(v);
  }
  return order;
}

Diagram Circuit::diagram(Walk walk, Budget& budget) const {
  const std::vector<Var> order = ordered_inputs(walk, budget);
  Functions functions(conditions_.size(), budget);
  for (std::uint32_t level = 0; level < order.size(); ++level)
    functions.make_input(order[level], level);
  const std::vector<std::uint8_t> is_needed = needed_literals();
  for (const Var gate : gates_) {
    for (const Lit lit : {literal(gate, true), literal(gate, false)}) {
      if (is_needed[lit] != 0)
        functions.of[lit] = functions.all(constraints_, conditions_[lit], lit);
    }
  }
  const Id root = functions.all(constraints_, requirements_, kAbsent);
  return as_diagram(functions.bdds, root, order, budget);
}

}  // namespace wild

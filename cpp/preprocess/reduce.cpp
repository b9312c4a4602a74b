#include "preprocess/reduce.hpp"

#include "base/connectivity.hpp"
#include "base/control.hpp"
#include "base/sorting.hpp"
#include "model/clauses.hpp"
#include "preprocess/simplify.hpp"

namespace wild {
namespace {

constexpr Var kBeyondCache = 1 << 16;  // variables: their lists outgrow the second cache

// Planning reads a large component many times, and is several times quicker if neighbours lie
// close.
void number_breadth_first(Component& component) {
  const Lists& clauses = component.formula.clauses;
  std::vector<Var> ends;
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    for (const Lit lit : clauses[c].subspan(1))
      ends.insert(ends.end(), {variable_of(clauses[c][0]), variable_of(lit)});
  }
  const Graph graph(component.names.size(), ends);
  std::vector<Var> number(graph.size(), kAbsent);
  std::vector<Var> queue{0};
  number[0] = 0;
  Ticker tick;
  for (std::size_t i = 0; i < queue.size(); ++i, tick(8)) {
    for (const Var u : graph[queue[i]]) {
      if (number[u] != kAbsent) continue;
      number[u] = static_cast<Var>(queue.size());
      queue.push_back(u);
    }
  }
  for (Var& v : queue) v = component.names[v];
  component.names = std::move(queue);
  Lists renamed;
  append_renamed(clauses, number, renamed);
  component.formula.clauses = std::move(renamed);
}

// `equals` is that of Simplified, or empty if no variable is fixed or tied.
Reduction split(const Formula& formula, std::span<const Lit> equals) {
  Reduction result;
  std::vector<Var> root = numbers_below(formula.variables);
  std::vector<Var> local(formula.variables, kAbsent);
  formula.for_each_scope([&](std::span<const Lit> scope) {
    for (const Lit lit : scope) {
      unite_sets(root, variable_of(scope[0]), variable_of(lit));
      local[variable_of(lit)] = 0;
    }
  });
  std::vector<Var> component_of(formula.variables);
  for (Var v = 0; v < formula.variables; ++v) {
    if (local[v] != kAbsent) {
      component_of[v] =
          root[v] == v ? static_cast<Var>(result.components.size()) : component_of[root[v]];
      Component& component =
          root[v] == v ? result.components.emplace_back() : result.components[component_of[v]];
      local[v] = component.formula.variables++;
      component.formula.visible += v < formula.visible ? 1 : 0;
      component.formula.counted += v < formula.counted ? 1 : 0;
      component.names.push_back(v);
    } else if (v < formula.visible) {
      if (equals.empty() || equals[v] == literal(v, true)) {
        result.free.push_back(v);
      } else if (equals[v] == kTrue) {
        result.ones.push_back(v);
      } else if (equals[v] != kFalse) {
        result.ties.push_back({v, equals[v]});
      }
    }
  }
  // Local numbers keep the order of the variables, and so each constraint's normal form.
  const auto localised = [&](Lit lit) { return literal(local[variable_of(lit)], value_of(lit)); };
  const auto home = [&](Lit lit) -> Formula& {
    return result.components[component_of[variable_of(lit)]].formula;
  };
  for (const auto kind : {&Formula::clauses, &Formula::parities}) {
    const Lists& lists = formula.*kind;
    for (std::size_t c = 0; c < lists.size(); ++c) {
      Lists& target = home(lists[c][0]).*kind;
      for (const Lit lit : lists[c]) target.push(localised(lit));
      target.close();
    }
  }
  for (const Linear& linear : formula.linears) {
    for (Lit& lit : home(linear.literals[0]).linears.emplace_back(linear).literals)
      lit = localised(lit);
  }
  return result;
}

// Whether no literal can be forced and no two variables can be equal.
bool is_monotone_and_binary(const Lists& clauses) {
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    const auto clause = clauses[c];
    if (clause.size() != 2 || value_of(clause[0]) != value_of(clauses[0][0]) ||
        value_of(clause[1]) != value_of(clause[0])) {
      return false;
    }
  }
  return true;
}

}  // namespace

Reduction split(const Formula& formula) { return split(formula, {}); }

Reduction reduce(const Formula& formula) {
  Reduction result;
  if (formula.is_cnf() && is_monotone_and_binary(formula.clauses)) {
    result = split(formula);
  } else {
    const Simplified simplified = simplify(formula);
    result.contradictory = simplified.contradictory;
    if (!result.contradictory) result = split(simplified.formula, simplified.equals);
  }
  for (Component& component : result.components) {
    const Formula& part = component.formula;
    if (part.variables > kBeyondCache && part.visible == part.variables && part.is_cnf())
      number_breadth_first(component);
  }
  return result;
}

}  // namespace wild

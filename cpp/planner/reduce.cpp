#include "planner/reduce.hpp"

#include <algorithm>
#include <numeric>

#include "planner/simplify.hpp"

namespace wild {
namespace {

void split(const Formula& formula, const Lists& clauses, const Simplified* simplified,
           Reduction& result) {
  std::vector<Var> root(formula.variables);
  std::iota(root.begin(), root.end(), 0);
  const auto find = [&](Var v) {
    while (root[v] != v) v = root[v] = root[root[v]];
    return v;
  };
  std::vector<Var> local(formula.variables, kAbsent);
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    for (const Lit lit : clauses[c]) {
      const Var a = find(variable_of(clauses[c][0]));
      const Var b = find(variable_of(lit));
      root[std::max(a, b)] = std::min(a, b);
      local[variable_of(lit)] = 0;
    }
  }
  std::vector<Var> piece_of(formula.variables);
  for (Var v = 0; v < formula.variables; ++v) {
    if (local[v] != kAbsent) {
      piece_of[v] = root[v] == v ? static_cast<Var>(result.pieces.size()) : piece_of[root[v]];
      Piece& piece = root[v] == v ? result.pieces.emplace_back() : result.pieces[piece_of[v]];
      local[v] = piece.formula.variables++;
      piece.formula.visible += v < formula.visible ? 1 : 0;
      piece.formula.counted += v < formula.counted ? 1 : 0;
      piece.names.push_back(v);
    } else if (v < formula.visible) {
      const Lit equals = simplified != nullptr ? simplified->equals[v] : literal(v, true);
      if (equals == literal(v, true)) {
        result.free.push_back(v);
      } else if (equals == kTrue) {
        result.ones.push_back(v);
      } else if (equals != kFalse) {
        result.ties.push_back({v, equals});
      }
    }
  }
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    Lists& target = result.pieces[piece_of[variable_of(clauses[c][0])]].formula.clauses;
    for (const Lit lit : clauses[c]) target.push(literal(local[variable_of(lit)], value_of(lit)));
    target.close();
  }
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

Reduction reduce(const Formula& formula) {
  Reduction result;
  if (is_monotone_and_binary(formula.clauses)) {
    split(formula, formula.clauses, nullptr, result);
    return result;
  }
  const Simplified simplified = simplify(formula);
  result.contradictory = simplified.contradictory;
  if (!result.contradictory) split(formula, simplified.clauses, &simplified, result);
  return result;
}

}  // namespace wild

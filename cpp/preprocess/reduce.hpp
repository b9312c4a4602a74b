// Simplifies a formula without losing a model, and splits it into independent components.
#pragma once

#include <vector>

#include "model/formula.hpp"

namespace wild {

struct Component {
  Formula formula;         // connected; every clause has at least two literals
  std::vector<Var> names;  // of its variables in the whole formula
};

struct Reduction {
  struct Tie {
    Var variable;
    Lit equals;  // of a lesser variable, which is free or in a component
  };

  bool contradictory = false;
  // Of the visible variables only. Those that appear nowhere are false.
  std::vector<Var> ones;
  std::vector<Var> free;
  std::vector<Tie> ties;  // in increasing order
  std::vector<Component> components;
};

Reduction reduce(const Formula& formula);
// Only splits a formula that has no empty clause. Unit clauses stay, and the names increase.
Reduction split(const Formula& formula);

}  // namespace wild

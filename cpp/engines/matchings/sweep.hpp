// A sweep decides the vertices one after another, along a path or up a tree. Its state is a bit for
// each later vertex, "already covered", where the line graph would need one for each edge. For
// maximal matchings a second bit says "must be covered, since a neighbour was left exposed".
// A blossom is one more vertex, which the edges that leave it cover.
#pragma once

#include <optional>

#include "base/function_ref.hpp"
#include "base/memory.hpp"
#include "engines/matchings/rules.hpp"

namespace wild::matchings {

using State = std::uint64_t;
using States = Vector<State>;

struct Move {
  State test = 0;  // it applies if these bits are as in `want`
  State want = 0;
  State clear = 0;
  State set = 0;
  State flip = 0;
  State merged = 0;    // the bits in which two states with one successor can differ
  Var edge = kAbsent;  // that it takes, if any
};

// Steps come in postorder and work on a stack of tables, as those of a Plan do.
struct Step {
  // How many tables it takes off the stack. With none, it starts from a table of the state 0. With
  // two it is a join, and the states of the upper table are its moves.
  std::uint32_t inputs = 1;
  std::vector<Move> moves;
  int bits = 0;       // no state after it is longer
  double states = 1;  // estimated, after it
  State obliged = 0;  // of a join: the bits that both sides may set
  State sign = 0;     // of a join: a bit that adds up modulo 2

  [[nodiscard]] bool is_join() const { return inputs == 2; }
  // A copy, in which a join has its moves.
  [[nodiscard]] Step with_moves(const States& upper) const;
};

struct Sweep {
  // Nothing if no order was found whose states fit a word. `maximal` rules have only optional
  // vertices. The search for an order takes a share of the sweep's cost, or of `ceiling`.
  static std::optional<Sweep> of(const Rules& rules, bool maximal, double ceiling);

  Var edges = 0;
  std::vector<Step> steps;
  int width = 0;           // bits in a state, below 64
  double transitions = 0;  // estimated, over all steps
};

// Some transitions by one move, as places in the tables before and after a step.
struct Arcs {
  std::size_t move;
  std::span<const Var> sources;
  std::span<const Var> targets;
  std::size_t reached;  // no place after the step is as high, so far
};

// The states that the moves of a step reach, in an order that depends on nothing else.
States advance(const Step& step, const States& states, FunctionRef<void(const Arcs&)> visit);

}  // namespace wild::matchings

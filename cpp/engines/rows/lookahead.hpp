// Chooses what to branch on so that the rows are few, by nested rollouts.
//
// The rows of independent parts multiply, and those of two branches add up. Level 0 is a subclass's
// own first guess. Level k tries several branchings, values their parts at level k - 1, keeps the
// best, and goes on below it at level k. A level as high as a part's size solves it exactly. Every
// part always holds a valid choice, so the work may stop at any time.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/lists.hpp"
#include "base/memory.hpp"

namespace wild {

// A subclass names its connected parts, and its choices for a branch, by numbers of its own.
using Part = std::uint32_t;
using Choice = std::uint32_t;
using Halves = std::array<std::vector<Part>, 2>;

class Lookahead {
 public:
  virtual ~Lookahead() = default;

  // Raises the level until the subclass's budget is spent, or nothing more is to be had.
  void improve(std::span<const Part> parts);
  // Of their product, by the choices so far.
  [[nodiscard]] double rows_of(std::span<const Part> parts) const {
    double rows = 1;
    for (const Part part : parts) rows *= best_[part].rows;
    return rows;
  }

 protected:
  struct Branching {
    double rows = 1;
    Choice choice = kAbsent;
    std::uint32_t level = 0;
  };

  // A part with no more than `unbeatable` rows is left as it is.
  explicit Lookahead(double unbeatable) : unbeatable_(unbeatable) {}

  // Its number of variables.
  [[nodiscard]] virtual Var size(Part part) const = 0;
  // The choices that are worth trying.
  virtual std::vector<Choice> candidates(Part part, std::uint32_t level) = 0;
  // The parts that are left on each side.
  virtual Halves split(Part part, Choice choice) = 0;
  // Keeps the branching if it is better. Its halves have `rows` together, unless they merge.
  virtual void offer(Part part, Choice choice, const Halves& halves, double rows);

  Vector<Branching> best_;  // by part

 private:
  double attempt(Part part, Choice choice, std::uint32_t level);
  double refine(Part part, std::uint32_t level);

  double unbeatable_;
};

}  // namespace wild

// Annealed importance sampling (Neal, 2001) of a weighted count, for a formula with a centre.
//
// Let a variable weigh 1 at its value in the centre, and w away from it. At time s, from 0 to 1, it
// weighs (1 + w)^s - 1 instead. So the centre alone counts at first, and the whole sum at the end.
// On this path the logarithm of a free variable's factor is linear in s. Of two competing sets of
// free variables, as the sides of a bipartite graph are, the one that wins in the end thus leads
// from the start. With the usual s * w, a few heavy variables would lead early and trap every run.
//
// A run starts at the centre and sweeps over the variables. It raises one variable's weight,
// multiplies its own weight by the growth of the sum over that variable's allowed values, and draws
// the variable afresh. The mean of a run's weight is exactly the weighted count, however few the
// sweeps; more sweeps only lower the variance.
//
// The 64 runs of a batch are the bits of a word, and share no random bit.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/memory.hpp"
#include "model/formula.hpp"

namespace wild {

class Annealer {
 public:
  static constexpr std::size_t kRuns = 64;

  // A stretch of time, which is crossed in equal steps.
  struct Stage {
    double length;
    std::uint64_t sweeps;
  };
  struct Batch {
    std::array<double, kRuns> log_weights{};
    std::vector<double> variances;  // over the runs, of what each stage added to `log_weights`
    double log_floor = 0;           // a proven lower bound, from the models in which the runs ended
  };

  // `centre` is from find_centre, and rates[v] is log(1 + w) for variable v.
  Annealer(const Formula& formula, std::span<const Lit> centre, std::span<const double> rates);

  // A batch for each seed, on all threads. The lengths of the stages add up to 1.
  [[nodiscard]] std::vector<Batch> run(std::span<const Stage> stages,
                                       std::span<const std::uint64_t> seeds) const;
  // Nanoseconds of counted work for one sweep of one batch.
  [[nodiscard]] double sweep_cost() const;

 private:
  class Runs;

  // A literal's place in a knapsack. The room left there is a number for each run, whose bit b is
  // in word `first + b` of the rooms.
  struct Load {
    std::uint64_t coefficient;
    std::uint32_t first;
    std::uint8_t bits;
    bool is_away;  // whether the literal is true away from the centre
  };

  // Variables are numbered in the order of a sweep, and are true away from the centre.
  std::vector<double> rates_;
  bool is_down_closed_ = true;  // whether any variable of any model may return to the centre
  Lists conflicts_;             // for each literal, those that a clause of two forbids beside it
  Vector<Load> loads_;
  std::vector<std::size_t> first_load_{0};  // of each variable
  Vector<std::uint64_t> rooms_at_centre_;
};

}  // namespace wild

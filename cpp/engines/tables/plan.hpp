// Variable elimination as a list of steps, each of which multiplies two tables and sums out.
#pragma once

#include <span>
#include <vector>

#include "engines/tables/network.hpp"
#include "engines/tables/shape.hpp"
#include "order/elimination.hpp"

namespace wild {

class ContractionTree;

class Plan {
 public:
  struct Step {
    // Earlier steps, each used once; kAbsent stands for the number 1. If b is there, so is a.
    std::uint32_t a, b;
    std::uint32_t shape;
    Var below;  // variables summed out by it and by the steps that it rests on

    [[nodiscard]] std::size_t inputs() const { return a == kAbsent ? 0 : b == kAbsent ? 1 : 2; }
  };

  // The network must be connected. With `fuse`, a large step sums out as many variables as it can
  // at once, so that the tables in between are never stored. Throws OutOfMemory at once if the
  // tables, at `bytes_per_entry`, are far beyond the limit.
  Plan(const Network& network, const Elimination& tree, bool fuse, double bytes_per_entry,
       double longest_group = kLongestGroup);
  // That one subtracts if there are long clauses, and takes no other constraints. This one never
  // does. It throws OutOfWork after `budget` nanoseconds of counted work.
  static Plan with_states(const Network& network, const Elimination& tree, bool fuse,
                          double budget);

  // For terms that another engine has listed. The steps come in postorder, and each sums out one
  // variable of its own, whose value is the choice. For a kernel that finds its terms by itself, a
  // shape needs only its numbers of entries and terms, which may be estimates.
  struct ListedStep {
    Shape shape;
    std::uint32_t inputs;
  };
  static Plan of_listed(std::vector<ListedStep> steps);

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] const Shape& shape(std::size_t step) const { return shapes_[steps_[step].shape]; }
  // Entry i is the variable of bit i in a block's choice.
  [[nodiscard]] std::span<const Var> eliminated(std::size_t step) const {
    return eliminated_[step];
  }
  [[nodiscard]] Var plain_variables() const { return plain_; }

  // In a plan that subtracts, each long clause is one more variable, of weight -1.
  [[nodiscard]] Var variables() const { return static_cast<Var>(eliminated_.item_count()); }
  [[nodiscard]] bool subtracts() const { return variables() > plain_; }
  [[nodiscard]] bool is_used_next(std::size_t step) const {
    return step + 1 < steps_.size() && steps_[step + 1].inputs() > 0;
  }

  // For a backward pass: how often to compute each table so that those kept fit the memory, and
  // where the segments of the steps from `first` up to `last` start.
  [[nodiscard]] int checkpoint_levels(double bytes_per_entry) const;
  [[nodiscard]] std::vector<std::size_t> segments(std::size_t first, std::size_t last,
                                                  int levels) const;

  // A step's part of the time, for showing progress. `grows` is for numbers of any length.
  [[nodiscard]] double work(std::size_t step, bool grows) const {
    constexpr std::size_t kTermsPerEntry = 6;  // to write it costs as much, mostly for fresh pages
    constexpr Var kVariablesPerLimb = 100;
    const Var limbs = grows ? 1 + (steps_[step].below / kVariablesPerLimb) : 1;
    return static_cast<double>(limbs *
                               (shape(step).terms + (kTermsPerEntry * shape(step).entries)));
  }

  [[nodiscard]] double bytes() const;  // of the plan itself
  [[nodiscard]] double terms() const;
  [[nodiscard]] double entries() const;
  [[nodiscard]] double peak_entries() const { return peak_entries_; }

 private:
  explicit Plan(Var plain) : plain_(plain) {}
  void add_step(const Elimination& tree, const ContractionTree& contractions, std::uint32_t id,
                std::uint32_t shape, Var variables, std::vector<std::uint32_t>& step_of);
  void measure_peak();

  Var plain_;
  std::vector<Step> steps_;
  Lists eliminated_;
  std::vector<Shape> shapes_;
  double peak_entries_ = 0;
};

}  // namespace wild

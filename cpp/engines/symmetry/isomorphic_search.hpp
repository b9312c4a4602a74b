// A search that branches, splits components, and expands only one of those that are isomorphic.
//
// It takes the largest component first. All that come later are smaller, so nothing can merge with
// an expanded one any more, and its key is dropped. The result is an arithmetic circuit over the
// kinds of the literals, which serves any semiring.
#pragma once

#include "base/list_numbering.hpp"
#include "engines/symmetry/labeller.hpp"

namespace wild {

class IsomorphicSearch {
 public:
  // A place for a value. The first ones hold the weights of the kinds, and the others start at 0.
  using Slot = std::uint32_t;
  // values[target] += values[left] * values[right]
  struct Gate {
    Slot target, left, right;
  };

  IsomorphicSearch(const Formula& formula, std::span<const Kind> kinds, bool keeps_branches);

  // Goes on until it has finished, or its work in all is past this many nanoseconds.
  bool advance(double budget);

  [[nodiscard]] Slot slots() const { return static_cast<Slot>(is_hidden_.size()); }
  [[nodiscard]] Slot root() const { return root_; }
  // Once it has finished. Each slot is complete before it is read.
  [[nodiscard]] Vector<Gate> gates() const;
  // For drawing members: the branches of the root or of a component, in the numbering of its key.
  // Each is written as the slot of its weight, and then as three lists, each after its length: the
  // fixed literals; the free variables; and the components. A component is its slot, and the list
  // of the literals that its variables are.
  [[nodiscard]] std::span<const std::uint32_t> branches_of(Slot slot) const;

  [[nodiscard]] double work() const { return simplifier_.work() + labeller_.work(); }

 private:
  // The components of one size that wait for their turn.
  struct Layer {
    ListNumbering<std::uint8_t> keys;
    Vector<Slot> slots;
    Vector<std::uint16_t> names;  // of each component in turn
  };

  Slot new_slot(bool is_hidden = false);
  Slot times(Slot left, Slot right);
  Slot either(Kind first, Kind second);
  Slot slot_of(const Remainder& component);
  void add_branch(Slot target, std::span<const Lit> assumed);
  void expand(const Layer& layer, std::uint32_t number);
  void keep(std::uint32_t word);
  void keep_list(std::span<const std::uint32_t> words);
  void close_branches(Slot slot, std::size_t start);

  std::vector<Var> places_;
  std::vector<Layer> layers_;  // by size
  std::uint32_t next_ = 0;     // in the last layer
  Remainder current_;          // its names are its own literals
  std::vector<Lit> names_;     // its literals in the whole formula
  std::vector<Lit> order_;
  Simplifier simplifier_;
  Labeller labeller_;

  Slot root_ = 0;
  Vector<std::uint8_t> is_hidden_;  // by slot: whether only its being 0 matters
  Vector<Gate> weight_gates_;       // for products of weights, in the order in which they run
  Vector<Gate> branch_gates_;       // in the reverse order
  FlatMap<std::uint64_t> products_, eithers_;

  bool keeps_branches_;
  Vector<std::uint32_t> branches_;
  Vector<std::array<std::size_t, 2>> branch_ranges_;  // by slot
};

}  // namespace wild

// Lists the products that a diagram is the union of, depth first, in memory linear in its depth.
#pragma once

#include <span>
#include <vector>

#include "diagram/diagram.hpp"

namespace wild {

class Walker {
 public:
  // The nodes marked in `whole`, which may be empty, are not opened.
  Walker(const Diagram& diagram, std::span<const std::uint8_t> whole)
      : diagram_(diagram), whole_(whole) {}

  // Moves to the next product; false after the last.
  bool advance() {
    if (!std::exchange(started_, true)) {
      if (diagram_.root == kNothing) return false;
      add(diagram_.root);
    } else if (choices_.empty()) {
      return false;
    } else {
      Choice& choice = choices_.back();
      top_ = choice.top;
      cells_.resize(choice.cells);
      factors_.resize(choice.factors);
      const Ref next = *choice.next++;
      if (choice.next == choice.end) choices_.pop_back();
      add(next);
    }
    while (top_ != kAbsent) {
      const std::size_t node = index_of(cells_[top_].node);
      top_ = cells_[top_].below;
      const auto children = diagram_.children(node);
      if (diagram_.is_union[node] != 0) {
        choices_.push_back({children.data() + 1, children.data() + children.size(), top_,
                            cells_.size(), factors_.size()});
        add(children[0]);
      } else {
        for (const Ref child : children) add(child);
      }
    }
    return true;
  }

  // Leaves and whole nodes.
  [[nodiscard]] std::span<const Ref> factors() const { return factors_; }

 private:
  // The nodes still to open are a linked stack, so that going back to a choice restores it.
  struct Cell {
    Ref node;
    std::uint32_t below;
  };
  struct Choice {
    const Ref* next;
    const Ref* end;
    std::uint32_t top;
    std::size_t cells, factors;
  };

  void add(Ref ref) {
    if (is_node(ref) && (whole_.empty() || whole_[index_of(ref)] == 0)) {
      cells_.push_back({ref, top_});
      top_ = static_cast<std::uint32_t>(cells_.size() - 1);
    } else if (ref != kEmptySet) {
      factors_.push_back(ref);
    }
  }

  const Diagram& diagram_;
  std::span<const std::uint8_t> whole_;
  bool started_ = false;
  std::uint32_t top_ = kAbsent;
  std::vector<Cell> cells_;
  std::vector<Choice> choices_;
  std::vector<Ref> factors_;
};

}  // namespace wild

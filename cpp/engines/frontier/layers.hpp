// What a frontier search leaves: a graph in layers, whose paths are the members.
//
// One sum may be left out of its states. A node then stands for a band of cells, one for each value
// that the sum can have so far, and an arc shifts the whole band. That is the textbook's array for
// subset sums and knapsacks, once for each state of the other constraints.
#pragma once

#include <optional>

#include "base/real.hpp"
#include "diagram/diagram.hpp"
#include "model/formula.hpp"

namespace wild {

// The arcs of one step. Option 0 leaves its variables false, and option k makes the k-th true.
struct Layer {
  struct Arc {
    std::uint32_t option, target;
  };
  Vector<std::uint32_t> starts{0};  // of each node's arcs
  Vector<Arc> arcs;

  [[nodiscard]] std::size_t nodes() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const Arc> arcs_of(std::size_t node) const {
    return {arcs.data() + starts[node], arcs.data() + starts[node + 1]};
  }
};

template <class T>
using ByOption = std::vector<std::vector<T>>;  // by step, then by option

class Layers {
 public:
  // There is at least one step, and the last layer's arcs end in node 0.
  Layers(Var variables, Lists steps, std::vector<Layer> layers, const std::optional<Linear>& dense);

  [[nodiscard]] Var variables() const { return variables_; }
  [[nodiscard]] const Lists& steps() const { return steps_; }
  // What one pass reads: the arcs, and the cells that they shift.
  [[nodiscard]] double arcs() const { return arcs_; }
  [[nodiscard]] double shifted_cells() const { return shifted_cells_; }

  // A path weighs the product of its options' weights. These give the total of all paths, and if
  // asked `by_option`, of those through each option.
  Natural sum(const ByOption<Natural>& weights, ByOption<Natural>* by_option) const;
  Real sum(const ByOption<Real>& weights, ByOption<Real>* by_option) const;

  // With `gains`, only the members of the largest total. Their magnitudes add up to less than 2^61.
  [[nodiscard]] Diagram diagram(std::span<const std::int64_t> gains) const;

 private:
  friend class Ranking;
  static constexpr std::size_t kNoCell = ~std::size_t{0};

  struct Band {
    std::int64_t first = 0;  // the sum so far of its first cell
    std::size_t offset = 0;  // of that cell in the layer
  };
  // Consecutive cells, which an option takes to consecutive cells, or with stride 0 all to one.
  struct Run {
    std::uint32_t option;
    std::size_t from, to, length, stride;
  };

  void find_bands(std::int64_t lower, std::int64_t upper);
  [[nodiscard]] std::size_t cells(std::size_t step) const;
  [[nodiscard]] std::size_t cell_of(std::size_t step, std::size_t node, std::int64_t sum) const;
  void add_runs(std::size_t step, std::size_t node, std::vector<Run>& runs) const;
  // Visits the runs of a step, a few hundred at a time.
  void for_all_runs(std::size_t step, FunctionRef<void(std::span<const Run>)> visit) const;
  template <class Table, class Value>
  std::vector<Table> completions(const ByOption<Value>& weights, bool keep) const;
  template <class Table, class Value>
  Value total(const ByOption<Value>& weights, ByOption<Value>* by_option) const;

  Var variables_;
  Lists steps_;
  std::vector<Layer> layers_;
  ByOption<std::int64_t> amounts_;  // added to the dense sum
  // With only an upper bound, a band's first cell also stands for all smaller sums.
  bool saturates_ = false;
  // By step, then by node, and one more for the end. Without a dense sum it is empty, and each node
  // is one cell.
  std::vector<Vector<Band>> bands_;
  double arcs_ = 0, shifted_cells_ = 0;
};

// Natural numbers of one width, side by side.
class LongTable {
 public:
  LongTable() = default;
  // Of ones.
  explicit LongTable(std::size_t cells) : limbs_(cells, 1) {}
  // Makes it zeros, with room for sums of `terms` cells of another table, each times a weight.
  void reset(std::size_t cells, const LongTable& source, std::span<const Natural> weights,
             std::size_t terms);

  // cell[first + i * stride] += weight * source[from + i * source_stride], for i below `length`.
  void add(std::size_t first, std::size_t stride, const Natural& weight, const LongTable& source,
           std::size_t from, std::size_t source_stride, std::size_t length);
  // total += weight * the sum of cell[first + i] * other[from + i * stride].
  void add_dot(Natural& total, const Natural& weight, std::size_t first, const LongTable& other,
               std::size_t from, std::size_t stride, std::size_t length) const;
  Natural operator[](std::size_t i) const { return Natural(cell(i)); }

 private:
  [[nodiscard]] Limbs cell(std::size_t i) const { return {&limbs_[i * width_], width_}; }
  [[nodiscard]] std::size_t bits() const;

  std::size_t width_ = 1;
  std::size_t most_bits_ = 1;  // no cell has more
  Vector<Limb> limbs_;
};

// Numbers the members, each as often as it weighs.
class Ranking {
 public:
  Ranking(const Layers& layers, ByOption<Natural> weights);

  [[nodiscard]] Natural total() const;
  // The rank is below the total.
  [[nodiscard]] std::vector<Var> member(Natural rank) const;
  // For weights that are all 1. Nothing if it is no member.
  [[nodiscard]] std::optional<Natural> rank(std::span<const Var> member) const;

 private:
  const Layers& layers_;
  ByOption<Natural> weights_;
  std::vector<LongTable> completions_;
};

}  // namespace wild

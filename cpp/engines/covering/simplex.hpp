// The linear relaxation of a covering problem, by the dual simplex method on a dense tableau.
//
// A search copies it at each branch, without the rows and columns that no longer matter, so it
// shrinks on the way down. Nothing here needs to be exact: its prices only suggest a bound.
#pragma once

#include <span>

#include "base/budget.hpp"
#include "base/lists.hpp"
#include "base/memory.hpp"

namespace wild {

// A hypergraph in the course of a search.
struct CoverState {
  enum class Choice : std::uint8_t { kOpen, kIn, kOut };

  const Lists& edges;
  std::vector<Choice> choices;      // by element
  std::vector<std::uint32_t> hits;  // by edge: its elements that are in
};

class Simplex {
 public:
  // Of some edges that are not hit yet, and their open elements.
  Simplex(const CoverState& state, std::span<const std::uint32_t> edges,
          std::span<const Var> elements, std::span<const double> costs, Budget& budget);
  // The same after more choices.
  Simplex(const Simplex& earlier, const CoverState& state, Budget& budget);

  // Stops early once the objective has risen by more than `enough`.
  void optimize(double enough, Budget& budget);
  // These leave alone the entries of those whose price, or value, is 0.
  void read_prices(std::span<double> by_edge) const;
  void read_values(std::span<double> by_element) const;

 private:
  // An element, or for the surplus of an edge the number of elements plus that edge.
  using Name = std::uint32_t;
  struct Row {
    Name name;
    double value;
    bool is_fixed;      // the value must become 0, and the variable then goes
    double length = 0;  // 1 plus the squares of its entries; 0 if they have changed since
  };

  double* entries_of(std::size_t row) { return &entries_[row * columns_.size()]; }
  std::size_t leaving_row();
  std::size_t entering_column(std::size_t row);
  std::size_t pivot(std::size_t row, std::size_t column);

  Name elements_;
  // The variable of row i is its value plus the sum of entry (i, j) times the variable of column j.
  std::vector<Row> rows_;
  std::vector<Name> columns_;  // kAbsent for one that has gone
  std::vector<double> reduced_costs_;
  Vector<double> entries_;
};

}  // namespace wild

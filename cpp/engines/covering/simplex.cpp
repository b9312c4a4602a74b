#include "engines/covering/simplex.hpp"

#include <algorithm>
#include <cmath>

#include "base/cpu.hpp"

namespace wild {
namespace {

constexpr double kFeasible = 1e-7;           // how far a value may miss its bound
constexpr double kLeastPivot = 1e-6;         // dividing by less would blow up the rounding errors
constexpr double kRoundingError = 1e-11;     // an entry below this stands for 0
constexpr double kPivotCost = 0.5;           // ns for each entry
constexpr std::size_t kEntriesPerStep = 16;  // of a budget, with vector instructions

}  // namespace

Simplex::Simplex(const CoverState& state, std::span<const std::uint32_t> edges,
                 std::span<const Var> elements, std::span<const double> costs, Budget& budget)
    : elements_(static_cast<Name>(state.choices.size())),
      columns_(elements.begin(), elements.end()) {
  // It does not start what it cannot finish: a pivot for each row or column, and a few branches.
  const auto size = static_cast<double>(edges.size() * elements.size());
  const auto pivots = static_cast<double>(std::min(edges.size(), elements.size()));
  if (budget.left() < kPivotCost * pivots * size) throw OutOfWork();
  budget.spend(edges.size() * elements.size() / kEntriesPerStep);
  entries_.resize(edges.size() * elements.size());
  for (const Var v : elements) reduced_costs_.push_back(costs[v]);
  for (const std::uint32_t e : edges) {
    for (const Var v : state.edges[e]) {
      if (state.choices[v] == CoverState::Choice::kOpen)
        entries_of(rows_.size())[std::ranges::lower_bound(elements, v) - elements.begin()] = 1;
    }
    rows_.push_back({elements_ + e, -1, false});
  }
}

Simplex::Simplex(const Simplex& earlier, const CoverState& state, Budget& budget)
    : elements_(earlier.elements_) {
  using enum CoverState::Choice;
  const auto choice_of = [&](Name name) { return name < elements_ ? state.choices[name] : kOpen; };
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> taken;
  for (std::uint32_t j = 0; j < earlier.columns_.size(); ++j) {
    const Name name = earlier.columns_[j];
    if (name == kAbsent) continue;
    if (choice_of(name) == kIn) taken.push_back(j);
    if (choice_of(name) != kOpen) continue;
    kept.push_back(j);
    columns_.push_back(name);
    reduced_costs_.push_back(earlier.reduced_costs_[j]);
  }
  entries_.resize(earlier.rows_.size() * kept.size());
  for (std::size_t i = 0; i < earlier.rows_.size(); ++i) {
    Row row = earlier.rows_[i];
    if (row.name >= elements_ && state.hits[row.name - elements_] > 0) continue;
    const double* const old = earlier.entries_.data() + (i * earlier.columns_.size());
    for (const std::uint32_t j : taken) row.value += old[j];
    if (!row.is_fixed && choice_of(row.name) == kIn) row.value -= 1;
    row.is_fixed = choice_of(row.name) != kOpen;
    row.length = 0;
    double* const own = entries_.data() + (rows_.size() * kept.size());
    for (std::size_t j = 0; j < kept.size(); ++j) own[j] = old[kept[j]];
    rows_.push_back(row);
  }
  budget.spend(64 + (3 * entries_.size() / kEntriesPerStep));
}

// By the steepest edge. kAbsent if every row is feasible.
std::size_t Simplex::leaving_row() {
  std::size_t best = kAbsent;
  double steepest = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const double miss = rows_[i].is_fixed ? std::abs(rows_[i].value) : -rows_[i].value;
    if (miss < kFeasible || miss * miss <= steepest) continue;
    if (rows_[i].length == 0) {
      const double* const entries = entries_of(i);
      double length = 1;
#pragma omp simd reduction(+ : length)
      for (std::size_t j = 0; j < columns_.size(); ++j) length += entries[j] * entries[j];
      rows_[i].length = length;
    }
    if (miss * miss > steepest * rows_[i].length) {
      steepest = miss * miss / rows_[i].length;
      best = i;
    }
  }
  return best;
}

// The least ratio keeps the prices feasible. Of nearly equal ratios the larger pivot wins.
std::size_t Simplex::entering_column(std::size_t row) {
  const double sign = rows_[row].value < 0 ? 1 : -1;
  const double* const entries = entries_of(row);
  std::size_t best = kAbsent;
  double least = kUnlimited;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double entry = sign * entries[j];
    const double cost = std::max(reduced_costs_[j], 0.0) + kRoundingError;
    if (entry > kLeastPivot && cost < least * entry) {
      least = cost / entry;
      best = j;
    }
  }
  return best;
}

// Returns the number of rows that changed.
std::size_t Simplex::pivot(std::size_t row, std::size_t column) {
  const std::size_t width = columns_.size();
  double* const own = entries_of(row);
  const double inverse = 1 / own[column];
  for (std::size_t j = 0; j < width; ++j) own[j] *= -inverse;
  own[column] = rows_[row].is_fixed ? 0 : inverse;
  const Name leaving = rows_[row].is_fixed ? kAbsent : rows_[row].name;
  rows_[row] = {std::exchange(columns_[column], leaving), -rows_[row].value * inverse, false};
  const auto substitute = [&](double* target) {
    const double factor = std::exchange(target[column], 0);
    if (std::abs(factor) < kRoundingError) return 0.0;
#pragma omp simd
    for (std::size_t j = 0; j < width; ++j) target[j] += factor * own[j];
    return factor;
  };
  substitute(reduced_costs_.data());
  std::size_t changed = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const double factor = i == row ? 0 : substitute(entries_of(i));
    if (factor == 0) continue;
    rows_[i].value += factor * rows_[row].value;
    rows_[i].length = 0;
    ++changed;
  }
  return changed;
}

void Simplex::optimize(double enough, Budget& budget) {
  if (columns_.empty()) return;
  double risen = 0;
  // The limit on the pivots only ends a cycle. The prices are usable at any time.
  for (std::size_t pivots = 0; pivots < 20 * rows_.size() && risen <= enough; ++pivots) {
    const std::size_t changed = with_best_cpu([&]() -> std::size_t {
      const std::size_t row = leaving_row();
      const std::size_t column = row == kAbsent ? kAbsent : entering_column(row);
      if (column == kAbsent) return kAbsent;
      risen -= reduced_costs_[column] * rows_[row].value / entries_of(row)[column];
      return pivot(row, column);
    });
    if (changed == kAbsent) break;
    budget.spend(rows_.size() + ((16 + (3 * changed / 2)) * columns_.size() / kEntriesPerStep));
    if (budget.is_spent()) throw OutOfWork();
  }
}

void Simplex::read_prices(std::span<double> by_edge) const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j] != kAbsent && columns_[j] >= elements_)
      by_edge[columns_[j] - elements_] = reduced_costs_[j];
  }
}

void Simplex::read_values(std::span<double> by_element) const {
  for (const Row& row : rows_) {
    if (row.name < elements_) by_element[row.name] = row.value;
  }
}

}  // namespace wild

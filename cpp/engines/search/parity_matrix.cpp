#include "engines/search/parity_matrix.hpp"

#include <bit>

namespace wild {
namespace {

// Bits. Every branch reads the whole matrix, which takes 20 microseconds at this size.
constexpr std::size_t kLargestMatrix = 1 << 20;

}  // namespace

ParityMatrix::ParityMatrix(const Lists& parities) {
  std::optional<Echelon> echelon = echelon_form(parities, kLargestMatrix);
  // Parities that share no variable force nothing together that they do not force alone.
  if (echelon && echelon->columns.size() < parities.item_count()) rows_ = std::move(*echelon);
}

void ParityMatrix::repivot(std::size_t r) {
  const auto row = rows_.row(r);
  std::size_t w = 0;
  while (w < row.size() && (row[w] & open_[w]) == 0) ++w;
  if (w == row.size()) return;
  rows_.pivots[r] = (64 * w) + std::countr_zero(row[w] & open_[w]);
  for (std::size_t other = 0; other < rows_.size(); ++other) {
    if (other != r) rows_.clear_pivot(other, r, row.size());
  }
  steps_ += static_cast<std::int64_t>(rows_.size() * rows_.width / 8);
}

Lists ParityMatrix::unit_rows(Values values) {
  open_.assign(rows_.width, 0);
  true_.assign(rows_.width, 0);
  for (std::size_t c = 0; c < rows_.columns.size(); ++c) {
    const std::int8_t value = values[literal(rows_.columns[c], true)];
    open_[c / 64] |= value == 0 ? bit(c) : 0;
    true_[c / 64] |= value > 0 ? bit(c) : 0;
  }
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    if ((open_[rows_.pivots[r] / 64] & bit(rows_.pivots[r])) == 0) repivot(r);
  }
  steps_ += static_cast<std::int64_t>((rows_.columns.size() + (rows_.size() * rows_.width)) / 4);
  Lists clauses;
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    const auto words = rows_.row(r);
    const std::size_t pivot = rows_.pivots[r];
    std::uint64_t others_open = 0;
    std::uint64_t others_true = 0;
    for (std::size_t w = 0; w < rows_.width && others_open == 0; ++w) {
      const std::uint64_t others = words[w] & ~(w == pivot / 64 ? bit(pivot) : 0);
      others_open |= others & open_[w];
      others_true ^= others & true_[w];
    }
    if (others_open != 0) continue;
    const Lit forced =
        literal(rows_.columns[pivot], std::popcount(others_true) % 2 != rows_.is_odd[r]);
    if (values[forced] > 0) continue;
    clauses.push(forced);
    rows_.for_each_column(r, [&](std::size_t c) {
      if (c != pivot) clauses.push(literal(rows_.columns[c], (true_[c / 64] & bit(c)) == 0));
    });
    clauses.close();
  }
  steps_ += static_cast<std::int64_t>(clauses.item_count());
  return clauses;
}

}  // namespace wild

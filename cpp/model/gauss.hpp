// Gauss-Jordan elimination of parities, on rows of bits.
#pragma once

#include <optional>

#include "base/bits.hpp"
#include "base/memory.hpp"
#include "model/formula.hpp"

namespace wild {

// Parities with the same solutions as those given. Each row has a pivot that no other row holds.
struct Echelon {
  [[nodiscard]] std::size_t size() const { return pivots.size(); }
  [[nodiscard]] std::span<std::uint64_t> row(std::size_t r) { return {&words[r * width], width}; }
  // In the normal form of Formula::parities.
  [[nodiscard]] Lists parities() const;

  // In increasing order.
  template <class Visit>
  void for_each_column(std::size_t r, const Visit& visit) const {
    for (std::size_t w = 0; w < width; ++w)
      for_each_bit(words[(r * width) + w], [&](std::size_t place) { visit((64 * w) + place); });
  }

  // Clears the pivot of the row `source` from the row `target`, and tells whether it was there. The
  // source has nothing beyond its first `used` words.
  bool clear_pivot(std::size_t target, std::size_t source, std::size_t used) {
    std::uint64_t* const to = &words[target * width];
    if ((to[pivots[source] / 64] & bit(pivots[source])) == 0) return false;
    const std::uint64_t* const from = &words[source * width];
    for (std::size_t w = 0; w < used; ++w) to[w] ^= from[w];
    is_odd[target] ^= is_odd[source];
    return true;
  }

  bool contradictory = false;  // if so, it has no rows
  std::vector<Var> columns;
  std::size_t width = 0;  // words in a row
  Vector<std::uint64_t> words;
  std::vector<std::uint8_t> is_odd;        // by row: the sum of its variables
  std::vector<std::size_t> pivots;         // by row: a column
  std::vector<std::uint32_t> independent;  // as many of the given parities, which imply the rest
};

// Bits. A dense square matrix of this size takes a few seconds; larger systems are sparse in
// practice, and are left to propagation and the tables.
inline constexpr std::size_t kLargestEchelon = 1 << 26;

// A row's pivot is its last variable. Nothing if the matrix has more than `most_bits`.
std::optional<Echelon> echelon_form(const Lists& parities, std::size_t most_bits = kLargestEchelon);

}  // namespace wild

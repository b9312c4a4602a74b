#include "model/gauss.hpp"

#include <algorithm>
#include <bit>

#include "base/control.hpp"
#include "base/sorting.hpp"

namespace wild {

Lists Echelon::parities() const {
  Lists lists;
  std::vector<Lit> parity;
  Ticker tick;
  for (std::size_t r = 0; r < size(); ++r, tick(width + parity.size())) {
    parity.clear();
    for_each_column(r, [&](std::size_t c) { parity.push_back(literal(columns[c], true)); });
    if (is_odd[r] == 0) parity[0] = negated(parity[0]);
    lists.append(parity);
  }
  return lists;
}

std::optional<Echelon> echelon_form(const Lists& parities, std::size_t most_bits) {
  Echelon echelon;
  std::vector<Var>& columns = echelon.columns;
  for (std::size_t p = 0; p < parities.size(); ++p) {
    for (const Lit lit : parities[p]) columns.push_back(variable_of(lit));
  }
  sort_distinct(columns);
  if (parities.size() * columns.size() > most_bits) return {};
  echelon.width = (columns.size() + 63) / 64;
  echelon.words.resize(parities.size() * echelon.width);
  echelon.is_odd.resize(parities.size());

  Ticker tick;
  const auto clear_pivot = [&](std::size_t target, std::size_t source) {
    const std::size_t used = (echelon.pivots[source] / 64) + 1;
    const bool was_there = echelon.clear_pivot(target, source, used);
    tick(was_there ? 1 + (used / 4) : 1);
  };
  for (std::uint32_t p = 0; p < parities.size(); ++p) {
    // A parity that follows from the earlier ones leaves this row empty, for the next one.
    const std::size_t r = echelon.size();
    const auto row = echelon.row(r);
    echelon.is_odd[r] = 1;
    for (const Lit lit : parities[p]) {
      const std::size_t c = std::ranges::lower_bound(columns, variable_of(lit)) - columns.begin();
      row[c / 64] ^= bit(c);
      if (!value_of(lit)) echelon.is_odd[r] ^= 1;
    }
    for (std::size_t earlier = 0; earlier < r; ++earlier) clear_pivot(r, earlier);
    std::size_t used = row.size();
    while (used > 0 && row[used - 1] == 0) --used;
    if (used == 0 && echelon.is_odd[r] != 0) {
      Echelon none;
      none.contradictory = true;
      return none;
    }
    if (used == 0) continue;
    echelon.pivots.push_back((64 * used) - 1 - std::countl_zero(row[used - 1]));
    echelon.independent.push_back(p);
    for (std::size_t earlier = 0; earlier < r; ++earlier) clear_pivot(earlier, r);
  }
  return echelon;
}

}  // namespace wild

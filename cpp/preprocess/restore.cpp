#include "preprocess/restore.hpp"

#include <algorithm>
#include <stdexcept>

#include "preprocess/sat.hpp"

namespace wild {

std::optional<Packed> restore(const Formula& formula, std::span<const Var> given,
                              std::span<const Var> wanted, std::size_t count,
                              std::span<const std::uint8_t> members) {
  const std::size_t width = (given.size() + 7) / 8;
  const auto is_unknown = [&](Var v) { return v >= formula.variables; };
  if (!formula.is_cnf() || members.size() != count * width ||
      std::ranges::any_of(given, is_unknown) || std::ranges::any_of(wanted, is_unknown))
    throw std::invalid_argument("the members do not fit the formula");
  Packed restored(static_cast<Var>(wanted.size()));
  restored.reserve(count);
  Sat sat(formula.variables, formula.clauses);
  Budget budget(kUnlimited);
  std::vector<Lit> values(given.size());
  for (std::size_t m = 0; m < count; ++m) {
    for (std::size_t i = 0; i < given.size(); ++i)
      values[i] = literal(given[i], (members[(m * width) + (i / 8)] & (0x80 >> (i % 8))) != 0);
    const Sat::Answer answer = sat.solve(values, budget);
    if (answer != Sat::Answer::kModel) return {};
    restored.add_empty();
    for (Var i = 0; i < wanted.size(); ++i) {
      if (sat.holds(literal(wanted[i], true))) restored.set_in_last(i);
    }
  }
  return restored;
}

}  // namespace wild

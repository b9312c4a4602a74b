#include "engines/rows/lookahead.hpp"

#include <algorithm>

#include "base/control.hpp"

namespace wild {
namespace {

constexpr Var kSolvedExactly = 10;      // variables: at most 3^10 sub-parts
constexpr std::uint32_t kPatience = 3;  // levels without a gain
// Candidates that get a closer look. They grow with the level, which in the end tries them all.
constexpr std::size_t kTriesPerLevel = 2;

}  // namespace

void Lookahead::improve(std::span<const Part> parts) {
  try {
    std::vector<std::uint32_t> last_gain(parts.size(), 0);
    for (std::uint32_t level = 1, open = 1; open > 0; ++level) {
      open = 0;
      for (std::size_t i = 0; i < parts.size(); ++i) {
        const Var variables = size(parts[i]);
        if (level > (variables <= kSolvedExactly ? variables : last_gain[i] + kPatience)) continue;
        const double before = best_[parts[i]].rows;
        const double after = refine(parts[i], level);
        if (after < before) last_gain[i] = level;
        ++open;
      }
    }
  } catch (const OutOfWork&) {  // NOLINT(bugprone-empty-catch): the choices so far stand
  }
}

void Lookahead::offer(Part part, Choice choice, const Halves& /*halves*/, double rows) {
  Branching& best = best_[part];
  if (rows < best.rows || best.choice == kAbsent) best = {rows, choice, best.level};
}

double Lookahead::attempt(Part part, Choice choice, std::uint32_t level) {
  const Halves halves = split(part, choice);
  double total = 0;
  for (const std::vector<Part>& half : halves) {
    double rows = 1;
    for (const Part each : half) rows *= refine(each, level);
    total += rows;
  }
  offer(part, choice, halves, total);
  return total;
}

double Lookahead::refine(Part part, std::uint32_t level) {
  if (best_[part].level >= level || best_[part].rows <= unbeatable_) return best_[part].rows;
  refine(part, level - 1);
  std::vector<std::pair<double, Choice>> tries;
  for (const Choice choice : candidates(part, level))
    tries.emplace_back(attempt(part, choice, 0), choice);
  std::ranges::sort(tries);
  tries.resize(level == 1 ? 0 : std::min(tries.size(), kTriesPerLevel * level));
  for (const auto& each : tries) attempt(part, each.second, level - 1);
  attempt(part, best_[part].choice, level);
  best_[part].level = level;
  return best_[part].rows;
}

}  // namespace wild

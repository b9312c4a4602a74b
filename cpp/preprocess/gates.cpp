#include "preprocess/gates.hpp"

#include <algorithm>
#include <array>

namespace wild {
namespace {

using Clause = GateFinder::Clause;

// The truth tables of six inputs, which fill one word.
constexpr std::array<std::uint64_t, 6> kInputs{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                               0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                               0xffff0000ffff0000, 0xffffffff00000000};
// Clauses from which a set of inputs is grown, for one output. Each costs a pass over the others.
constexpr std::size_t kMostSeeds = 24;

// The other variables of `seed`, and of clauses that overlap them, as far as there is room.
std::vector<Var> inputs_around(Var output, Clause seed, std::span<const Clause> clauses) {
  std::vector<Var> inputs;
  const auto is_new = [&](Lit lit) {
    return variable_of(lit) != output && std::ranges::count(inputs, variable_of(lit)) == 0;
  };
  const auto take = [&](Clause clause) {
    for (const Lit lit : clause) {
      if (is_new(lit)) inputs.push_back(variable_of(lit));
    }
  };
  take(seed);
  for (const Clause clause : clauses) {
    if (clause.size() > kInputs.size() + 1) continue;
    const auto added = static_cast<std::size_t>(std::ranges::count_if(clause, is_new));
    if (added + 1 < clause.size() && inputs.size() + added <= kInputs.size()) take(clause);
  }
  return inputs;
}

// The output has two values only where its clauses all hold without it.
std::vector<std::uint32_t> function_of(Var output, std::span<const Var> inputs,
                                       std::span<const Clause> clauses) {
  std::vector<std::uint32_t> places;
  std::vector<std::uint64_t> tables;
  for (std::uint32_t i = 0; i < clauses.size(); ++i) {
    std::uint64_t table = 0;
    const bool is_inside = std::ranges::all_of(clauses[i], [&](Lit lit) {
      const auto input = std::ranges::find(inputs, variable_of(lit));
      if (input == inputs.end()) return variable_of(lit) == output;
      const std::uint64_t column = kInputs[static_cast<std::size_t>(input - inputs.begin())];
      table |= value_of(lit) ? column : ~column;
      return true;
    });
    if (!is_inside) continue;
    places.push_back(i);
    tables.push_back(table);
  }
  std::vector<std::uint64_t> before(tables.size() + 1, ~std::uint64_t{0});
  for (std::size_t i = 0; i < tables.size(); ++i) before[i + 1] = before[i] & tables[i];
  std::vector<std::uint32_t> needed;
  std::uint64_t taken = ~std::uint64_t{0};
  for (std::size_t i = tables.size(); before.back() == 0 && i-- > 0;) {
    if ((before[i] & taken) == 0) continue;
    needed.push_back(places[i]);
    taken &= tables[i];
  }
  return needed;
}

}  // namespace

// The output implies each input by a clause of two literals, and one clause says the converse.
std::vector<std::uint32_t> GateFinder::conjunction(Lit output, std::span<const Clause> clauses) {
  const auto note_inputs = [&](bool present) {
    for (std::uint32_t i = 0; i < clauses.size(); ++i) {
      const Clause pair = clauses[i];
      if (pair.size() == 2 && std::ranges::count(pair, negated(output)) != 0)
        places_[pair[0] ^ pair[1] ^ negated(output)] = present ? i : kAbsent;
    }
  };
  note_inputs(true);
  const auto converse = std::ranges::find_if(clauses, [&](Clause clause) {
    return std::ranges::all_of(
        clause, [&](Lit lit) { return lit == output || places_[negated(lit)] != kAbsent; });
  });
  std::vector<std::uint32_t> gate;
  for (const Lit lit : converse == clauses.end() ? Clause() : *converse) {
    gate.push_back(lit == output ? static_cast<std::uint32_t>(converse - clauses.begin())
                                 : places_[negated(lit)]);
  }
  note_inputs(false);
  return gate;
}

std::vector<std::uint32_t> GateFinder::find(Var output, std::span<const Clause> clauses,
                                            Budget& budget) {
  budget.spend(10 + (4 * clauses.size()));
  for (const bool value : {true, false}) {
    auto gate = conjunction(literal(output, value), clauses);
    if (!gate.empty()) return gate;
  }
  std::size_t seeds = 0;
  for (const Clause seed : clauses) {
    if (seed.size() < 3 || seed.size() > kInputs.size() + 1) continue;
    if (++seeds > kMostSeeds) break;
    budget.spend(30 + (8 * clauses.size()));
    auto gate = function_of(output, inputs_around(output, seed, clauses), clauses);
    if (!gate.empty()) return gate;
  }
  return {};
}

}  // namespace wild

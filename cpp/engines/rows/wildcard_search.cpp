#include "engines/rows/wildcard_search.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "base/bits.hpp"
#include "diagram/wildcards.hpp"
#include "engines/rows/branch_sets.hpp"
#include "engines/rows/lookahead.hpp"
#include "engines/rows/simplifier.hpp"
#include "preprocess/reduce.hpp"

namespace wild {
namespace {

// Nanoseconds, measured on formulas of 25 to 1,000 variables.
constexpr double kPartCost = 250;           // to look a part up
constexpr double kKnownSplitCost = 300;     // to recall and value the two sides of a branch
constexpr double kMergedCellCost = 40;      // to write and compare one cell of two rows
constexpr double kWildcardCellCost = 1000;  // to make the nodes for one cell of a wildcard
constexpr double kPlainCellCost = 15;
constexpr std::size_t kSetsPerLevel = 5;  // to try: each costs a greedy descent
// Branches within each other: each takes some 500 bytes of the call stack.
constexpr std::size_t kDeepestBranch = 2000;

// A part is a simplified component of clauses, and a choice is a set of literals in the pool. Side
// 0 of a branch has none of them true, and side 1 some.
class WildcardLookahead final : public Lookahead {
 public:
  // The variable v here is names[v] in the diagram; the names increase.
  WildcardLookahead(std::span<const Var> names, Budget& work, Builder& builder)
      : Lookahead(1),
        names_(names),
        work_(work),
        builder_(builder),
        pool_(static_cast<Var>(names.size())),
        simplifier_(pool_, work),
        sets_(pool_, work) {}

  // What is left on one side of a branch. A contradiction has `fixed` absent.
  struct Side {
    Clause fixed = kAbsent;
    std::uint32_t first = 0, last = 0;  // of its parts, in `side_parts_`
  };

  Side root(const Lists& clauses) {
    // Choosing a set looks at all pairs of clauses, and one descent chooses about once a clause.
    const auto count = static_cast<double>(clauses.size());
    if (count * count * count > work_.limit) throw OutOfWork();
    std::vector<Clause> all;
    for (std::size_t c = 0; c < clauses.size(); ++c) {
      work_.charge(static_cast<double>(kPartCost + (4 * pool_.words())));
      LiteralSet literals = pool_.empty_set();
      for (const Lit lit : clauses[c]) literals[lit / 64] |= bit(lit);
      all.push_back(pool_.add(literals));
    }
    return side_of(simplifier_.of_clauses(all));
  }

  // They last until the next side is made.
  [[nodiscard]] std::span<const Part> parts_of(const Side& side) const {
    return {side_parts_.data() + side.first, side_parts_.data() + side.last};
  }
  [[nodiscard]] std::vector<Part> copy_parts(const Side& side) const {
    return {parts_of(side).begin(), parts_of(side).end()};
  }

  [[nodiscard]] double rows_on(const Side& side) const {
    return side.fixed == kAbsent ? 0 : rows_of(parts_of(side));
  }

  // The product of a side, within the variables whose literals are `scope`.
  Ref node(const LiteralSet& scope, const Side& side) {
    if (rows_on(side) == 0) return kNothing;
    std::vector<Ref> factors;
    for (const Cell& cell : plain_cells(scope, side))
      factors.push_back(cell.symbol == '1' ? one(cell.variable) : free_ref(cell.variable));
    work_.charge(kPlainCellCost * static_cast<double>(factors.size()));
    for (const Part part : copy_parts(side)) factors.push_back(node(part));
    return builder_.join(factors);
  }

  [[nodiscard]] LiteralSet all_variables() const {
    LiteralSet scope = pool_.empty_set();
    for (Lit lit = 0; lit < 2 * names_.size(); ++lit) scope[lit / 64] |= bit(lit);
    return scope;
  }

 protected:
  [[nodiscard]] Var size(Part part) const override {
    Var literals = 0;
    for (const Word word : variables_of(part)) literals += count_literals(word);
    return literals / 2;
  }

  std::vector<Clause> candidates(Part part, std::uint32_t level) override {
    return sets_.most_promising(clauses_of(part), kSetsPerLevel * level);
  }

  Halves split(Part part, Clause set) override {
    const auto [none, some] = sides_of(part, set);
    return {copy_parts(none), copy_parts(some)};
  }

  // It counts the rows itself, since a side may be a contradiction.
  void offer(Part part, Clause set, const Halves& halves, double /*rows*/) override {
    const auto [none, some] = sides_of(part, set);
    const std::array rows{rows_on(none), rows_on(some)};
    double total = rows[0] + rows[1];
    if (rows[0] == 1 && rows[1] == 1 && best_[part].rows > 1 && may_be_one_row(part, set)) {
      auto row = merge(row_of(part, none), row_of(part, some));
      if (row) {
        merged_[part] = std::move(*row);
        total = 1;
      }
    }
    Lookahead::offer(part, set, halves, total);
  }

 private:
  [[nodiscard]] std::span<const Clause> clauses_of(Part part) const { return parts_[part]; }

  // With both literals of each.
  [[nodiscard]] LiteralSet variables_of(Part part) const {
    LiteralSet scope = pool_.empty_set();
    for (const Clause c : clauses_of(part)) {
      for (std::size_t i = 0; i < scope.size(); ++i) scope[i] |= both_signs(pool_[c][i]);
    }
    return scope;
  }

  [[nodiscard]] bool is_wildcard(Part part) const {
    return clauses_of(part).size() == 1 && !pool_.is_mixed(clauses_of(part)[0]);
  }

  // Two rows merge along one variable, and all that then results has a clause of two literals.
  [[nodiscard]] bool may_be_one_row(Part part, Clause set) const {
    const auto is_binary = [&](Clause c) { return pool_.length(c) == 2; };
    return pool_.length(set) == 1 && std::ranges::any_of(clauses_of(part), is_binary);
  }

  // A new part gets a greedy choice, and so do all below it. If the budget ends before that, no
  // finished split leads to it, and the diagram is made of finished splits alone.
  Part part_of(const std::vector<Clause>& component) {
    work_.charge(kPartCost);
    const auto [part, is_new] = parts_(component);
    if (!is_new) return part;
    best_.emplace_back();
    if (!is_wildcard(part)) {
      if (++depth_ > kDeepestBranch) throw OutOfWork();
      best_[part].rows = kUnlimited;
      offer(part, sets_.most_promising(component, 1)[0], {}, 0);
      --depth_;
    }
    return part;
  }

  Side side_of(const std::optional<Simplification>& remainder) {
    if (!remainder) return {};
    std::vector<Part> parts;
    for (const std::vector<Clause>& component : remainder->components) {
      parts.push_back(part_of(component));
      if (best_[parts.back()].rows == 0) return {};
    }
    const auto first = static_cast<std::uint32_t>(side_parts_.size());
    side_parts_.insert(side_parts_.end(), parts.begin(), parts.end());
    return {remainder->fixed, first, static_cast<std::uint32_t>(side_parts_.size())};
  }

  std::array<Side, 2> sides_of(Part part, Clause set) {
    work_.charge(kKnownSplitCost);
    const std::uint64_t key = (std::uint64_t{part} << 32) | set;
    if (const auto known = split_index_.find(key); known != kAbsent) return splits_[known];
    const Side none = side_of(simplifier_.with_none(clauses_of(part), set));
    const Side some = side_of(simplifier_.with_some(clauses_of(part), set));
    splits_.push_back({none, some});
    split_index_[key] = static_cast<std::uint32_t>(splits_.size() - 1);
    return splits_.back();
  }

  // The 1s and 2s of a side.
  [[nodiscard]] SparseRow plain_cells(LiteralSet scope, const Side& side) const {
    const LiteralView fixed = pool_[side.fixed];
    for (const Part part : parts_of(side)) {
      const LiteralSet inner = variables_of(part);
      for (std::size_t i = 0; i < scope.size(); ++i) scope[i] &= ~inner[i];
    }
    for (std::size_t i = 0; i < scope.size(); ++i) scope[i] &= kPositiveBits & ~opposites(fixed[i]);
    SparseRow row;
    for_each_literal(scope, [&](Lit lit) {
      row.push_back({names_[variable_of(lit)], (fixed[lit / 64] & bit(lit)) != 0 ? '1' : '2'});
    });
    return row;
  }

  // Of a side that is one row.
  SparseRow row_of(Part whole, const Side& side) {
    SparseRow row = plain_cells(variables_of(whole), side);
    for (const Part part : copy_parts(side)) {
      const SparseRow cells = row_of(part);
      row.insert(row.end(), cells.begin(), cells.end());
    }
    std::ranges::sort(row, {}, &Cell::variable);
    work_.charge(kMergedCellCost * static_cast<double>(8 + row.size()));
    return row;
  }

  // Of a part that is one row.
  SparseRow row_of(Part part) {
    if (const auto known = merged_.find(part); known != merged_.end()) return known->second;
    if (!is_wildcard(part)) {
      const auto [none, some] = sides_of(part, best_[part].choice);
      return row_of(part, rows_on(none) == 0 ? some : none);
    }
    SparseRow row;
    for_each_literal(pool_[clauses_of(part)[0]], [&](Lit lit) {
      const Var v = names_[variable_of(lit)];
      row.push_back({v, value_of(lit) ? 'e' : 'n', row.empty() ? v : row[0].variable});
    });
    return row;
  }

  Ref node(Part part) {
    if (const auto known = nodes_.find(part); known != kAbsent) return known;
    if (is_wildcard(part)) {
      work_.charge(kWildcardCellCost * pool_.length(clauses_of(part)[0]));
      return nodes_[part] = expand(row_of(part), builder_);
    }
    const auto [none, some] = sides_of(part, best_[part].choice);
    const LiteralSet scope = variables_of(part);
    return nodes_[part] = builder_.unite({node(scope, none), node(scope, some)});
  }

  std::span<const Var> names_;
  Budget& work_;
  Builder& builder_;
  ClausePool pool_;
  ClauseSimplifier simplifier_;
  BranchSets sets_;
  ListNumbering<Clause> parts_;
  Vector<std::array<Side, 2>> splits_;
  Vector<Part> side_parts_;
  FlatMap<std::uint64_t> split_index_, nodes_;
  std::unordered_map<Part, SparseRow> merged_;  // the parts whose two sides make one row
  std::size_t depth_ = 0;
};

}  // namespace

Diagram compile_by_wildcards(const Formula& formula, double budget, double per_row,
                             double lookahead) {
  if (!formula.is_cnf() || formula.visible != formula.variables)
    throw std::invalid_argument("only clauses over visible variables are allowed");
  Builder builder(formula.variables);
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    if (formula.clauses[c].empty()) return builder.finish(kNothing);
  }
  const Reduction parts = split(formula);  // so that each gets bitsets of its own width
  std::vector<Ref> factors(formula.variables, kEmptySet);  // each at its first variable
  for (const Var v : parts.free) factors[v] = free_ref(v);
  auto literals_left = static_cast<double>(formula.clauses.item_count());
  for (const auto& [component, names] : parts.components) {
    const Lists& clauses = component.clauses;
    Budget work(budget);
    WildcardLookahead search(names, work, builder);
    const WildcardLookahead::Side root = search.root(clauses);
    if (search.rows_on(root) == 0) return builder.finish(kNothing);
    budget -= std::exchange(work.used, 0);

    const auto literals = static_cast<double>(clauses.item_count());
    work.limit = std::min(lookahead * literals / literals_left, per_row * search.rows_on(root));
    search.improve(search.copy_parts(root));
    lookahead -= std::min(std::exchange(work.used, 0), work.limit);
    literals_left -= literals;

    work.limit = budget;
    factors[names[0]] = search.node(search.all_variables(), root);
    budget -= work.used;
  }
  return builder.finish(builder.join(factors));
}

}  // namespace wild

#include "preprocess/draft.hpp"

#include <algorithm>
#include <cassert>

#include "base/sorting.hpp"
#include "model/clauses.hpp"
#include "preprocess/simplify.hpp"

namespace wild {
namespace {

// What simplify() costs, in steps per literal.
constexpr std::size_t kNormalizingSteps = 40;

}  // namespace

Draft::Draft(const Formula& formula, std::span<const Var> kept)
    : clauses(formula.clauses),
      roles(formula.variables, Role::kHidden),
      names_(numbers_below(formula.variables)) {
  if (!formula.is_cnf()) throw std::invalid_argument("only plain clauses can be preprocessed");
  std::fill_n(roles.begin(), formula.counted, Role::kDefined);
  std::fill_n(roles.begin(), formula.visible, Role::kCounted);
  for (const Var v : kept) {
    if (v >= formula.visible) throw std::invalid_argument("a kept variable must be visible");
    roles[v] = Role::kKept;
  }
  for (Var v = 0; v < size(); ++v) {
    if (roles[v] == Role::kKept) kept_.push_back(v);
  }
  keeps_members_ = kept_.size() == formula.visible;
}

void Draft::count_defined_variables() {
  if (!keeps_members_) std::ranges::replace(roles, Role::kDefined, Role::kCounted);
}

bool Draft::has(Role role) const { return std::ranges::find(roles, role) != roles.end(); }

Var Draft::add_defined_variable() {
  roles.push_back(Role::kDefined);
  names_.push_back(kAbsent);
  return size() - 1;
}

Lists Draft::occurrences() const { return occurrences_in(clauses, 2 * std::size_t{size()}); }

void Draft::normalize(Budget& budget) {
  // Keeps the variables that are in a clause, in the order of their roles.
  const auto renumber = [&] {
    std::vector<Var> number(size(), kAbsent);
    for (std::size_t c = 0; c < clauses.size(); ++c) {
      for (const Lit lit : clauses[c]) number[variable_of(lit)] = 0;
    }
    std::vector<Var> names;
    std::vector<Role> new_roles;
    for (const Role role : {Role::kKept, Role::kCounted, Role::kDefined, Role::kHidden}) {
      for (Var v = 0; v < size(); ++v) {
        if (roles[v] != role) continue;
        if (number[v] != kAbsent) {
          number[v] = static_cast<Var>(names.size());
          names.push_back(names_[v]);
          new_roles.push_back(role);
        } else if (role == Role::kCounted) {
          free_.push_back(names_[v]);
        }
      }
    }
    append_renamed(std::exchange(clauses, {}), number, clauses);
    names_ = std::move(names);
    roles = std::move(new_roles);
  };
  budget.spend(size() + (kNormalizingSteps * clauses.item_count()));
  // Of equal variables the least one stays, which is then the one with the foremost role.
  renumber();
  Formula formula;
  formula.variables = formula.visible = formula.counted = size();
  formula.clauses = std::move(clauses);
  Simplified simplified = simplify(formula);
  clauses = std::move(simplified.formula.clauses);
  if (simplified.contradictory) {
    clauses = {};
    clauses.close();
    std::ranges::fill(roles, Role::kHidden);
  }
  for (Var v = 0; v < size() && !simplified.contradictory; ++v) {
    const Lit equals = simplified.equals[v];
    if (equals == literal(v, true)) continue;
    if (std::exchange(roles[v], Role::kHidden) != Role::kKept) continue;
    const Lit own = literal(names_[v], true);
    if (equals >= kTrue) {
      settled_.append(std::array{equals == kTrue ? own : negated(own)});
    } else {
      assert(roles[variable_of(equals)] == Role::kKept);
      const Lit other = literal(names_[variable_of(equals)], value_of(equals));
      settled_.append(std::array{own, negated(other)});
      settled_.append(std::array{negated(own), other});
    }
  }
  renumber();
}

Formula Draft::finish(std::vector<Var>& sources) const {
  sources = kept_;
  sources.insert(sources.end(), free_.begin(), free_.end());
  std::vector<Var> by_name(kept_.empty() ? 0 : kept_.back() + 1, kAbsent);
  for (Var i = 0; i < kept_.size(); ++i) by_name[kept_[i]] = i;
  Formula formula;
  formula.variables = static_cast<Var>(sources.size());
  std::vector<Var> number(size());
  for (const Role role : {Role::kKept, Role::kCounted, Role::kDefined, Role::kHidden}) {
    if (role == Role::kDefined) formula.visible = formula.variables;
    if (role == Role::kHidden) formula.counted = formula.variables;
    for (Var v = 0; v < size(); ++v) {
      if (roles[v] != role) continue;
      number[v] = role == Role::kKept ? by_name[names_[v]] : formula.variables++;
      if (role == Role::kCounted) sources.push_back(names_[v]);
    }
  }
  assert(std::ranges::count(sources, kAbsent) == 0);
  append_renamed(clauses, number, formula.clauses);
  append_renamed(settled_, by_name, formula.clauses);
  return formula;
}

}  // namespace wild

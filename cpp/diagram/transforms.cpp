#include "diagram/transforms.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "diagram/fold.hpp"

namespace wild {
namespace {

template <class Number>
struct Heaviest {
  struct Value {
    Number weight{};
    Ref ref = kNothing;
  };

  [[nodiscard]] Value leaf(Ref ref) const {
    if (tag_of(ref) == Tag::kConstant) return {{}, ref};
    const Number& weight = weights[index_of(ref)];
    if (tag_of(ref) == Tag::kOne || weight == Number{}) return {weight, ref};
    return weight < Number{} ? Value{{}, kEmptySet} : Value{weight, one(index_of(ref))};
  }

  Value node(std::size_t node, const auto& value_of) {
    const bool is_union = diagram.is_union[node] != 0;
    Number total{};
    kept.clear();
    for (const Ref child : diagram.children(node)) {
      const Value& value = value_of(child);
      if (!is_union) {
        total += value.weight;
      } else if (kept.empty() || total < value.weight) {
        total = value.weight;
        kept.clear();
      } else if (value.weight < total) {
        continue;
      }
      kept.push_back(value.ref);
    }
    return {total, is_union ? builder.unite(kept) : builder.join(kept)};
  }

  const Diagram& diagram;
  const std::vector<Number>& weights;
  Builder builder{diagram.variables};
  std::vector<Ref> kept{};
};

template <class Number>
std::pair<Diagram, Number> keep_heaviest(const Diagram& diagram,
                                         const std::vector<Number>& weights) {
  Heaviest<Number> rule{diagram, weights};
  const auto best = Fold(diagram, rule, false).root();
  return {rule.builder.finish(best.ref), best.weight};
}

auto size_ranges(const Diagram& diagram) {
  const auto unit = [](Var /*v*/) { return 1; };
  return WeightRange<decltype(unit)>{diagram, unit};
}

// The variables that a branch lacks matter only if being out has an effect. Each node carries
// those it mentions, as a stretch of bits: numbered by first appearance, they lie close together.
class Substitution {
 public:
  struct Value {
    Ref ref = kNothing;
    std::size_t first_word = 0;
    Vector<std::uint64_t> words;
  };

  Substitution(const Diagram& diagram, Var variables, const Lists& effects)
      : diagram_(diagram), builder_(variables), place_(diagram.variables, kAbsent) {
    std::vector<Ref> leaves;
    std::vector<bool> caused(variables, false);
    for (Var v = 0; v < diagram.variables; ++v) {
      for (const bool value : {false, true}) {
        leaves.clear();
        for (const Lit lit : effects[v]) {
          if (value_of(lit) != value) continue;
          if (variable_of(lit) >= variables || caused[variable_of(lit)]) {
            throw std::invalid_argument("a new variable is out of range or has two causes");
          }
          caused[variable_of(lit)] = true;
          leaves.push_back(one(variable_of(lit)));
        }
        (value ? if_true_ : if_false_).push_back(builder_.join(leaves));
      }
    }
  }

  Value leaf(Ref ref) {
    if (tag_of(ref) == Tag::kConstant) return {ref, 0, {}};
    const Var v = index_of(ref);
    Value value{if_true_[v], 0, {}};
    if (tag_of(ref) == Tag::kFree) value.ref = builder_.unite({if_false_[v], if_true_[v]});
    if (if_false_[v] != kEmptySet) {
      if (place_[v] == kAbsent) {
        place_[v] = static_cast<Var>(placed_.size());
        placed_.push_back(v);
      }
      value.first_word = place_[v] / 64;
      value.words.push_back(std::uint64_t{1} << (place_[v] % 64));
    }
    return value;
  }

  Value node(std::size_t node, const auto& value_of) {
    const auto children = diagram_.children(node);
    Value all{kNothing, kAbsent, {}};
    std::size_t end = 0;
    for (const Ref child : children) {
      const Value& value = value_of(child);
      if (value.words.empty()) continue;
      all.first_word = std::min(all.first_word, value.first_word);
      end = std::max(end, value.first_word + value.words.size());
    }
    all.words.resize(end == 0 ? 0 : end - all.first_word);
    std::vector<Ref> refs;
    for (const Ref child : children) {
      const Value& value = value_of(child);
      for (std::size_t i = 0; i < value.words.size(); ++i) {
        all.words[value.first_word - all.first_word + i] |= value.words[i];
      }
      refs.push_back(value.ref);
    }
    if (diagram_.is_union[node] == 0) {
      all.ref = builder_.join(refs);
      return all;
    }
    for (std::size_t i = 0; i < refs.size(); ++i) refs[i] = completed(value_of(children[i]), all);
    // The empty set goes first, where the builder looks for it to make a free cell.
    if (refs.size() == 2 && refs[1] == kEmptySet) std::swap(refs[0], refs[1]);
    all.ref = builder_.unite(refs);
    return all;
  }

  Diagram finish(Ref root) {
    std::vector<Ref> factors{root};
    for (Var v = 0; v < diagram_.variables; ++v) {
      if (place_[v] == kAbsent) factors.push_back(if_false_[v]);
    }
    return builder_.finish(builder_.join(factors));
  }

 private:
  Ref completed(const Value& branch, const Value& all) {
    std::vector<Ref> factors{branch.ref};
    for (std::size_t word = all.first_word; word < all.first_word + all.words.size(); ++word) {
      std::uint64_t missing = all.words[word - all.first_word];
      if (word >= branch.first_word && word - branch.first_word < branch.words.size()) {
        missing &= ~branch.words[word - branch.first_word];
      }
      for (; missing != 0; missing &= missing - 1) {
        factors.push_back(if_false_[placed_[(64 * word) + std::countr_zero(missing)]]);
      }
    }
    return builder_.join(factors);
  }

  const Diagram& diagram_;
  Builder builder_;
  std::vector<Ref> if_false_, if_true_;
  std::vector<Var> place_, placed_;
};

// A node for each size that a node can have and that can lead to the wanted total.
class SizeSplit {
 public:
  struct Value {
    std::int64_t least = 0;
    Vector<Ref> refs;
  };

  SizeSplit(const Diagram& diagram, std::int64_t size)
      : diagram_(diagram),
        sizes_(size_ranges(diagram)),
        ranges_(diagram, sizes_, true),
        wanted_(diagram.size(), {size + 1, -1}),
        builder_(diagram.variables) {
    if (diagram.size() > 0) wanted_[index_of(diagram.root)] = {size, size};
    for (std::size_t node = diagram.size(); node-- > 0;) {
      const Range own = ranges_[node_ref(node)];
      Range& want = wanted_[node];
      want = {std::max(want.least, own.least), std::min(want.greatest, own.greatest)};
      for (const Ref child : diagram.children(node)) {
        if (!is_node(child) || want.least > want.greatest) continue;
        const Range others = diagram.is_union[node] != 0 ? Range{} : without(own, child);
        Range& target = wanted_[index_of(child)];
        target = {std::min(target.least, want.least - others.greatest),
                  std::max(target.greatest, want.greatest - others.least)};
      }
    }
  }

  static Value leaf(Ref ref) {
    if (tag_of(ref) == Tag::kFree) return {0, {kEmptySet, one(index_of(ref))}};
    return {tag_of(ref) == Tag::kOne ? 1 : 0, {ref}};
  }

  Value node(std::size_t node, const auto& value_of) {
    const Range want = wanted_[node];
    if (want.least > want.greatest) return {};
    if (diagram_.is_union[node] != 0) {
      return tabulate(want, [&](std::int64_t size) {
        for (const Ref child : diagram_.children(node)) terms_.push_back(at(value_of(child), size));
      });
    }
    Value total = leaf(kEmptySet);
    Range rest = ranges_[node_ref(node)];
    for (const Ref child : diagram_.children(node)) {
      const Value& factor = value_of(child);
      rest = without(rest, child);
      const Range useful{std::max(total.least + factor.least, want.least - rest.greatest),
                         std::min(last(total) + last(factor), want.greatest - rest.least)};
      total = tabulate(useful, [&](std::int64_t size) {
        const std::int64_t end = std::min(last(factor), size - total.least);
        for (auto k = std::max(factor.least, size - last(total)); k <= end; ++k) {
          terms_.push_back(builder_.join({at(total, size - k), at(factor, k)}));
        }
      });
    }
    return total;
  }

  Diagram finish(const Value& root, std::int64_t size) { return builder_.finish(at(root, size)); }

 private:
  using Sizes = decltype(size_ranges(std::declval<const Diagram&>()));
  using Range = Sizes::Value;

  static std::int64_t last(const Value& value) { return value.least + std::ssize(value.refs) - 1; }
  static Ref at(const Value& value, std::int64_t size) {
    return size < value.least || size > last(value) ? kNothing : value.refs[size - value.least];
  }
  [[nodiscard]] Range without(const Range& all, Ref child) const {
    const Range own = is_node(child) ? ranges_[child] : sizes_.leaf(child);
    return {all.least - own.least, all.greatest - own.greatest};
  }
  Value tabulate(const Range& range, const auto& add_terms) {
    Value value{range.least, {}};
    for (std::int64_t size = range.least; size <= range.greatest; ++size) {
      terms_.clear();
      add_terms(size);
      value.refs.push_back(builder_.unite(terms_));
    }
    return value;
  }

  const Diagram& diagram_;
  Sizes sizes_;
  Fold<Sizes> ranges_;
  Vector<Range> wanted_;
  Builder builder_;
  std::vector<Ref> terms_;
};

}  // namespace

std::pair<Diagram, Integer> heaviest(const Diagram& diagram, const std::vector<Integer>& weights) {
  if (weights.size() != diagram.variables)
    throw std::invalid_argument("one weight per variable is needed");
  std::vector<std::int64_t> small;
  for (const Integer& weight : weights) {
    if (weight.magnitude.bit_length() > 32) return keep_heaviest(diagram, weights);
    const auto value = static_cast<std::int64_t>(weight.magnitude.remainder(Limb{1} << 32));
    small.push_back(weight.negative ? -value : value);
  }
  auto [best, weight] = keep_heaviest(diagram, small);
  return {std::move(best), Integer::from(weight)};
}

Diagram conditioned(const Diagram& diagram, std::span<const Lit> literals) {
  // Only a member that satisfies them all scores as many points as there are positive literals.
  std::vector<std::int64_t> points(diagram.variables, 0);
  std::int64_t perfect = 0;
  for (const Lit lit : literals) {
    if (variable_of(lit) >= points.size()) throw std::invalid_argument("a literal is out of range");
    points[variable_of(lit)] += value_of(lit) ? 1 : 0;
    perfect += value_of(lit) ? 1 : 0;
  }
  for (const Lit lit : literals) {
    if (!value_of(lit)) points[variable_of(lit)] = -1;
  }
  auto [best, score] = keep_heaviest(diagram, points);
  return score == perfect ? std::move(best) : Builder(diagram.variables).finish(kNothing);
}

Diagram of_size(const Diagram& diagram, std::size_t size) {
  const auto wanted = static_cast<std::int64_t>(std::min(size, std::size_t{diagram.variables} + 1));
  SizeSplit split(diagram, wanted);
  return split.finish(Fold(diagram, split, false).root(), wanted);
}

Diagram substitute(const Diagram& diagram, Var variables, const Lists& effects) {
  if (effects.size() != diagram.variables)
    throw std::invalid_argument("one effect per variable is needed");
  Substitution substitution(diagram, variables, effects);
  return substitution.finish(Fold(diagram, substitution, false).root().ref);
}

void check_structure(const Diagram& diagram) {
  const auto require = [](bool holds) {
    if (!holds) throw std::invalid_argument("the nodes do not make a diagram");
  };
  require(diagram.starts.size() == diagram.size() + 1 && diagram.starts[0] == 0 &&
          diagram.starts.back() == diagram.edges.size() && std::ranges::is_sorted(diagram.starts));
  Vector<std::uint64_t> largest;
  const auto largest_member = [&](Ref ref) -> std::uint64_t {
    if (tag_of(ref) == Tag::kConstant) {
      require(ref == kEmptySet);
      return 0;
    }
    require(index_of(ref) < (is_node(ref) ? largest.size() : diagram.variables));
    return is_node(ref) ? largest[index_of(ref)] : 1;
  };
  for (std::size_t node = 0; node < diagram.size(); ++node) {
    std::uint64_t size = 0;
    for (const Ref child : diagram.children(node)) {
      const std::uint64_t own = largest_member(child);
      require(own > 0 || diagram.is_union[node] != 0);
      size = diagram.is_union[node] != 0 ? std::max(size, own) : size + own;
    }
    require(diagram.children(node).size() >= 2 && size >= 1 && size <= diagram.variables);
    largest.push_back(size);
  }
  if (diagram.root != kNothing) largest_member(diagram.root);
  require(diagram.size() == 0 || diagram.root == node_ref(diagram.size() - 1));
}

}  // namespace wild

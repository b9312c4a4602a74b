// The numbers of a diagram: counts, size counts, weighted counts, marginals, ranks and samples.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/natural.hpp"
#include "diagram/fold.hpp"
#include "diagram/packed.hpp"
#include "semiring/integers.hpp"
#include "semiring/semiring.hpp"

namespace wild {

// The sum with all weights 1, tuned: a free variable is a shift.
struct CountRule {
  using Value = Natural;
  static constexpr std::size_t kLongProduct = 64;  // factors: more are multiplied in a tree

  static Natural leaf(Ref ref) {
    if (ref == kNothing) return 0;
    return tag_of(ref) == Tag::kFree ? 2 : 1;
  }
  [[nodiscard]] Natural node(std::size_t node, const auto& value_of) const {
    const auto children = diagram.children(node);
    if (diagram.is_union[node] != 0) {
      Natural sum;
      for (const Ref child : children) sum += value_of(child);
      return sum;
    }
    std::size_t doublings = 0;
    Natural product = 1;
    std::vector<Natural> many;
    for (const Ref child : children) {
      if (!is_node(child)) {
        doublings += tag_of(child) == Tag::kFree ? 1 : 0;
      } else if (children.size() > kLongProduct) {
        many.push_back(value_of(child));
      } else {
        product = product == 1 ? value_of(child) : product * value_of(child);
      }
    }
    if (!many.empty()) product = Natural::product(std::move(many));
    return std::move(product <<= doublings);
  }

  const Diagram& diagram;
};

Natural count(const Diagram& diagram);

// Nothing if there are 2^127 members or more.
std::optional<std::vector<Natural>> short_size_counts(const Diagram& diagram);

// Independent draws, each member in proportion to the product of every variable's weight for being
// out or in. The weights are not negative. Nothing if every member weighs 0.
std::optional<Packed> weighted_sample(const Diagram& diagram, const PerValue<Integer>& weights,
                                      std::size_t draws, std::span<const std::uint32_t> seed);

// The count of every node, kept for the questions that need them all.
class NodeCounts {
 public:
  explicit NodeCounts(const Diagram& diagram);

  [[nodiscard]] const Natural& total() const { return counts_.root(); }
  // Twice the number of members that hold each variable.
  [[nodiscard]] std::vector<Natural> doubled_marginals() const;
  // The family must not be empty.
  [[nodiscard]] Packed sample(std::size_t draws, std::span<const std::uint32_t> seed) const;
  // Ranks follow the order of MemberStream.
  [[nodiscard]] std::vector<Var> member(Natural rank) const;
  [[nodiscard]] std::optional<Natural> rank(const std::vector<Var>& member) const;

 private:
  template <class Choose>
  void descend(const Choose& choose, std::vector<Var>& ones, std::vector<Var>& free) const;
  [[nodiscard]] const Natural& count_of(Ref ref) const {
    if (is_node(ref)) return counts_[ref];
    return tag_of(ref) == Tag::kFree ? two_ : one_;
  }

  const Diagram& diagram_;
  CountRule rule_;
  Fold<CountRule> counts_;
  Natural one_ = 1, two_ = 2;
};

// As the template in sums.hpp, but quicker where all weights are 1.
Marginals<Integer> marginals_of(const Diagram& diagram, const Integers& ring,
                                const WeightsOf<Integers>& weights, const std::vector<bool>& both);

bool contains(const Diagram& diagram, const std::vector<Var>& member);

}  // namespace wild

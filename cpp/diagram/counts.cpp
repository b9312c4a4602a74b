#include "diagram/counts.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <queue>

#include "base/generator.hpp"
#include "diagram/sums.hpp"
#include "diagram/transforms.hpp"
#include "semiring/integers.hpp"

namespace wild {
namespace {

// The sum of short polynomials, tuned: most leaves are a shift.
struct SizeRule {
  struct Value {
    std::size_t least = 0;  // the size that counts[0] belongs to
    Vector<Wide> counts;
  };

  static Value leaf(Ref ref) {
    if (ref == kNothing) return {};
    return {tag_of(ref) == Tag::kOne ? 1U : 0U, Vector<Wide>(tag_of(ref) == Tag::kFree ? 2 : 1, 1)};
  }

  [[nodiscard]] Value node(std::size_t node, const auto& value_of) {
    const auto children = diagram.children(node);
    std::size_t least = 0;
    if (diagram.is_union[node] != 0) {
      least = kAbsent;
      for (const Ref child : children) least = std::min(least, value_of(child).least);
      total.clear();
      for (const Ref child : children) {
        const Value& term = value_of(child);
        total.resize(std::max(total.size(), term.least - least + term.counts.size()));
        for (std::size_t k = 0; k < term.counts.size(); ++k)
          total[term.least - least + k] += term.counts[k];
      }
      return {least, total};
    }
    total.assign(1, 1);
    for (const Ref child : children) {
      if (tag_of(child) == Tag::kOne) {
        ++least;
      } else if (tag_of(child) == Tag::kFree) {
        total.push_back(0);
        for (std::size_t k = total.size(); --k > 0;) total[k] += total[k - 1];
      } else {
        const Value& factor = value_of(child);
        least += factor.least;
        product.assign(total.size() + factor.counts.size() - 1, 0);
        for (std::size_t i = 0; i < total.size(); ++i) {
          if (total[i] == 0) continue;
          for (std::size_t j = 0; j < factor.counts.size(); ++j)
            product[i + j] += total[i] * factor.counts[j];
          tick(factor.counts.size());
        }
        total.swap(product);
      }
    }
    return {least, total};
  }

  const Diagram& diagram;
  Vector<Wide> total{};
  Vector<Wide> product{};
  Ticker tick{};
};

// Draws go down the diagram in batches, so that a node is read once for all that reach it. The mass
// of a union is that of its children. Only the first `variables` are reported.
template <class Mass>
class BatchSampler {
 public:
  BatchSampler(const Diagram& diagram, Var variables, Generator& random, const Mass& mass)
      : diagram_(diagram),
        variables_(variables),
        random_(random),
        mass_(mass),
        packed_(variables) {}

  Packed draw(std::size_t draws) {
    packed_.reserve(draws);
    const auto batch = std::clamp<std::size_t>(kRoom / (1 + diagram_.variables), 1, kLargestBatch);
    while (packed_.count < draws) {
      first_ = packed_.count;
      const std::size_t size = std::min(batch, draws - first_);
      members_.resize(size);
      std::iota(members_.begin(), members_.end(), 0);
      for (std::size_t i = 0; i < size; ++i) packed_.add_empty();
      for (send(diagram_.root, 0, size); !waiting_.empty();) open_next();
    }
    return std::move(packed_);
  }

 private:
  static constexpr std::size_t kRoom = 1 << 23;      // for a batch times the variables
  static constexpr std::size_t kLargestBatch = 256;  // draws: a place among them is one byte

  // A stretch of members_ that has reached a node.
  struct Group {
    Ref node;
    std::size_t begin, end;
    bool operator<(const Group& other) const {
      return std::pair(node, begin) < std::pair(other.node, other.begin);
    }
  };

  void send(Ref ref, std::size_t begin, std::size_t end) {
    if (begin == end || tag_of(ref) == Tag::kConstant) return;
    if (is_node(ref)) {
      waiting_.push({ref, begin, end});
    } else if (const Var v = index_of(ref); v < variables_) {
      const Limbs ways = mass_(ref).limbs();
      for (std::size_t i = begin; i < end; ++i) {
        const bool in = tag_of(ref) == Tag::kOne || !is_below(ways, kOut);
        packed_.bytes[((first_ + members_[i]) * packed_.width) + (v / 8)] |=
            (in ? 0x80 : 0) >> (v % 8);
      }
    }
  }

  // Whether a draw below `total` is below `share`.
  bool is_below(Limbs total, Limbs share) {
    if (total.size() == 1 && share.size() == 1) return random_.below(total[0]) < share[0];
    return compare_limbs(trimmed(random_.below(total)), share) < 0;
  }

  // Parents come after their children, so all the groups for the last node have arrived.
  void open_next() {
    const Ref node = waiting_.top().node;
    std::size_t begin = members_.size();
    for (; !waiting_.empty() && waiting_.top().node == node; waiting_.pop()) {
      for (std::size_t i = waiting_.top().begin; i < waiting_.top().end; ++i)
        members_.push_back(members_[i]);
    }
    const std::size_t end = members_.size();
    const auto children = diagram_.children(index_of(node));
    tick_((end - begin) * children.size());
    if (diagram_.is_union[index_of(node)] == 0) {
      for (const Ref child : children) send(child, begin, end);
      return;
    }
    Natural rest = mass_(node);
    for (const Ref child : children.first(children.size() - 1)) {
      const Natural share = mass_(child);
      std::size_t middle = begin;
      for (std::size_t i = begin; i < end; ++i) {
        std::swap(members_[i], members_[middle]);
        middle += is_below(rest.limbs(), share.limbs()) ? 1 : 0;
      }
      send(child, std::exchange(begin, middle), middle);
      if (begin == end) return;
      rest -= share;
    }
    send(children.back(), begin, end);
  }

  static constexpr std::array<Limb, 1> kOut{1};  // the mass of a free variable that is out
  const Diagram& diagram_;
  Var variables_;
  Generator& random_;
  const Mass& mass_;
  Packed packed_;
  std::size_t first_ = 0;
  Vector<std::uint8_t> members_;  // places in the batch
  std::priority_queue<Group> waiting_;
  Ticker tick_;
};

// Scores a member by how much of `member` it holds, less what else it holds.
auto agreement(const Diagram& diagram, const std::vector<Var>& member) {
  std::vector<int> weights(diagram.variables, -1);
  for (const Var v : member) {
    if (v >= weights.size() || std::exchange(weights[v], 1) == 1) {
      throw std::invalid_argument("a member holds distinct variables");
    }
  }
  const auto weight = [weights = std::move(weights)](Var v) { return weights[v]; };
  return WeightRange<decltype(weight)>{diagram, weight};
}

}  // namespace

Natural count(const Diagram& diagram) {
  CountRule rule{diagram};
  return Fold(diagram, rule, false).root();
}

std::optional<std::vector<Natural>> short_size_counts(const Diagram& diagram) {
  if (diagram.variables >= 127 && count(diagram).bit_length() > 127) return {};
  SizeRule rule{diagram};
  const Fold sizes(diagram, rule, false);
  std::vector<Natural> counts(sizes.root().least);
  for (const Wide count : sizes.root().counts) counts.push_back(Natural::from_wide(count));
  return counts;
}

Diagram with_absences(const Diagram& diagram, std::span<const Var> absent) {
  const Lists effects = Lists::grouped(diagram.variables, [&](const auto& add) {
    for (Var v = 0; v < diagram.variables; ++v) add(v, literal(v, true));
    for (Var i = 0; i < absent.size(); ++i) add(absent[i], literal(diagram.variables + i, false));
  });
  return substitute(diagram, diagram.variables + static_cast<Var>(absent.size()), effects);
}

std::optional<Packed> weighted_sample(const Diagram& diagram, const PerValue<Integer>& weights,
                                      std::size_t draws, std::span<const std::uint32_t> seed) {
  for (const auto& weight : weights) {
    if (weight[0].negative || weight[1].negative)
      throw std::invalid_argument("a weight is negative");
  }
  const Integers ring;
  SumRule<Integers> rule(diagram, ring, weights);
  const Fold masses(rule.diagram(), rule, true);
  if (masses.root().magnitude.is_zero()) return {};
  Generator random(seed);
  Natural leaf;
  const auto mass = [&](Ref ref) -> const Natural& {
    return is_node(ref) ? masses[ref].magnitude : leaf = rule.leaf(ref).magnitude;
  };
  return BatchSampler(rule.diagram(), diagram.variables, random, mass).draw(draws);
}

Marginals<Integer> marginals_of(const Diagram& diagram, const Integers& ring,
                                const WeightsOf<Integers>& weights,
                                const std::vector<bool>& /*both*/) {
  Marginals<Integer> result;
  if (weights == WeightsOf<Integers>(diagram.variables, {Integers::one(), Integers::one()})) {
    const NodeCounts counts(diagram);
    result.total = {counts.total()};
    for (Natural& doubled : counts.doubled_marginals())
      result.parts.push_back({Integer(), Integer{std::move(doubled >>= 1)}});
  } else {
    result = marginals_of<Integers>(diagram, ring, weights, {});
  }
  for (auto& [if_false, if_true] : result.parts) if_false = plus(ring, -if_true, result.total);
  return result;
}

bool contains(const Diagram& diagram, const std::vector<Var>& member) {
  auto rule = agreement(diagram, member);
  return diagram.root != kNothing &&
         std::cmp_equal(Fold(diagram, rule, true).root().greatest, member.size());
}

NodeCounts::NodeCounts(const Diagram& diagram)
    : diagram_(diagram), rule_{diagram}, counts_(diagram, rule_, true) {}

std::vector<Natural> NodeCounts::doubled_marginals() const {
  std::vector<Natural> doubled(diagram_.variables);
  // For each node, the number of ways to complete one of its members.
  Vector<Natural> outside(diagram_.size());
  Ticker tick;
  const auto pass_down = [&](Ref ref, const Natural& ways) {
    tick(4 + ways.limbs().size());
    if (is_node(ref)) {
      outside[index_of(ref)] += ways;
    } else if (tag_of(ref) != Tag::kConstant) {
      (doubled[index_of(ref)] += ways) += ways;
    }
  };
  pass_down(diagram_.root, 1);
  std::vector<Natural> after;
  for (std::size_t node = diagram_.size(); node-- > 0;) {
    Natural ways = std::move(outside[node]);
    const auto children = diagram_.children(node);
    if (diagram_.is_union[node] != 0) {
      for (const Ref child : children) pass_down(child, ways);
      continue;
    }
    const Natural members =
        std::ranges::all_of(children, is_node) ? 0 : ways * counts_[node_ref(node)];
    after.assign(1, 1);
    std::size_t doublings = 0;
    for (std::size_t i = children.size(); i-- > 0;) {
      if (is_node(children[i])) {
        after.push_back(after.back() * counts_[children[i]]);
      } else if (tag_of(children[i]) == Tag::kOne) {
        pass_down(children[i], members);
      } else {
        doubled[index_of(children[i])] += members;
        ++doublings;
      }
      tick(members.limbs().size());
    }
    ways <<= doublings;
    for (const Ref child : children) {
      if (!is_node(child)) continue;
      after.pop_back();
      pass_down(child, ways * after.back());
      if (after.size() > 1) ways *= counts_[child];
    }
  }
  return doubled;
}

Packed NodeCounts::sample(std::size_t draws, std::span<const std::uint32_t> seed) const {
  if (total().is_zero()) throw std::invalid_argument("the family is empty");
  Generator random(seed);
  const auto mass = [&](Ref ref) -> const Natural& { return count_of(ref); };
  return BatchSampler(diagram_, diagram_.variables, random, mass).draw(draws);
}

// Follows one path of the Walker. choose(children, unit) picks the child of a union, where each
// member of a child stands for `unit` members of the family.
template <class Choose>
void NodeCounts::descend(const Choose& choose, std::vector<Var>& ones,
                         std::vector<Var>& free) const {
  struct Waiting {
    Ref node;
    Natural below;  // the product of the counts of the nodes that wait longer
  };
  std::vector<Waiting> stack;
  Ticker tick;
  const auto add = [&](Ref ref) {
    if (is_node(ref)) {
      stack.push_back({ref, stack.empty() ? 1 : stack.back().below * counts_[stack.back().node]});
      tick(stack.back().below.limbs().size());
    } else if (tag_of(ref) != Tag::kConstant) {
      (tag_of(ref) == Tag::kOne ? ones : free).push_back(index_of(ref));
    }
  };
  for (add(diagram_.root); !stack.empty();) {
    Waiting top = std::move(stack.back());
    stack.pop_back();
    const auto children = diagram_.children(index_of(top.node));
    if (diagram_.is_union[index_of(top.node)] != 0) {
      add(choose(children, top.below <<= free.size()));
    } else {
      for (const Ref child : children) add(child);
    }
  }
}

std::vector<Var> NodeCounts::member(Natural rank) const {
  if (rank >= total()) throw std::out_of_range("no member has this rank");
  std::vector<Var> ones;
  std::vector<Var> free;
  const auto choose = [&](std::span<const Ref> children, const Natural& unit) {
    for (const Ref child : children.first(children.size() - 1)) {
      const Natural members = unit * count_of(child);
      if (rank < members) return child;
      rank -= members;
    }
    return children.back();
  };
  descend(choose, ones, free);
  assert(rank.bit_length() <= free.size());
  for (std::size_t i = 0; i < rank.bit_length(); ++i) {
    if ((rank.limbs()[i / 64] >> (i % 64) & 1) != 0) ones.push_back(free[i]);
  }
  return ones;
}

std::optional<Natural> NodeCounts::rank(const std::vector<Var>& member) const {
  auto rule = agreement(diagram_, member);
  const Fold scores(diagram_, rule, true);
  if (total().is_zero() || std::cmp_not_equal(scores.root().greatest, member.size())) return {};
  Natural rank;
  std::vector<Var> ones;
  std::vector<Var> free;
  const auto choose = [&](std::span<const Ref> children, const Natural& unit) {
    const auto best = std::ranges::max_element(children, {}, [&](Ref child) {
      return (is_node(child) ? scores[child] : rule.leaf(child)).greatest;
    });
    for (auto child = children.begin(); child != best; ++child) rank += unit * count_of(*child);
    return *best;
  };
  descend(choose, ones, free);
  std::vector<Limb> within((free.size() + 63) / 64);
  for (std::size_t i = 0; i < free.size(); ++i) {
    if (rule.weight(free[i]) > 0) within[i / 64] |= Limb{1} << (i % 64);
  }
  return std::move(rank += Natural(Limbs(within)));
}

}  // namespace wild

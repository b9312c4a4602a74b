#include "diagram/set_operations.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "base/budget.hpp"
#include "base/flat_map.hpp"
#include "base/sorting.hpp"

namespace wild {
namespace {

using Node = std::uint32_t;
constexpr Node kNone = 0;
constexpr Node kUnit = 1;
constexpr Node kLastResult = kAbsent;  // as an operand: what the task before has given
// The time of one step of an operation, which is mostly a miss of the processor's cache.
constexpr double kStepNanoseconds = 40;

class Zdd {
 public:
  explicit Zdd(Var variables, double budget = kUnlimited)
      : level_of_(variables, kAbsent), budget_(budget) {}

  // The nodes of a diagram from tables follow the elimination order, so the variables that appear
  // first belong at the bottom.
  void order_by(const Diagram& first, const Diagram& second) {
    for (const Diagram* diagram : {&first, &second}) {
      for (const Ref ref : diagram->edges) place(ref);
      place(diagram->root);
    }
    std::ranges::reverse(variable_at_);
    for (Var level = 0; level < variable_at_.size(); ++level)
      level_of_[variable_at_[level]] = level;
  }

  Node insert(const Diagram& diagram) {
    Vector<Node> nodes;
    const auto node_of = [&](Ref ref) {
      if (tag_of(ref) == Tag::kConstant) return ref == kEmptySet ? kUnit : kNone;
      if (is_node(ref)) return nodes[index_of(ref)];
      return make(level_of_[index_of(ref)], tag_of(ref) == Tag::kFree ? kUnit : kNone, kUnit);
    };
    std::vector<Node> operands;
    for (std::size_t node = 0; node < diagram.size(); ++node) {
      operands.clear();
      for (const Ref child : diagram.children(node)) operands.push_back(node_of(child));
      // From the bottom up, each operand is copied once.
      sort_by_decreasing(operands, [&](Node n) { return nodes_[n].level; });
      const Operation operation =
          diagram.is_union[node] != 0 ? Operation::kUnion : Operation::kProduct;
      Node total = operands[0];
      for (const Node operand : std::span(operands).subspan(1))
        total = apply(operation, operand, total);
      nodes.push_back(total);
    }
    return node_of(diagram.root);
  }

  Node apply(Operation operation, Node first, Node second) {
    tasks_.assign(1, {first, second, false});
    while (!tasks_.empty()) {
      budget_.charge(kStepNanoseconds);
      const Task task = tasks_.back();
      tasks_.pop_back();
      const Node f = task.first == kLastResult ? pop_result() : task.first;
      const bool may_skip = operation == Operation::kDifference && !task.expanded;
      const Node g = may_skip ? descended(task.second, nodes_[f].level) : task.second;
      const Triple key{static_cast<std::uint32_t>(operation), f, g};
      const Var level = std::min(nodes_[f].level, nodes_[g].level);
      if (task.expanded) {
        const Node high = pop_result();
        results_.back() = make(level, results_.back(), high);
        memo_[key] = results_.back();
        continue;
      }
      Node known = shortcut(operation, f, g);
      if (known == kAbsent) known = memo_.find(key);
      if (known != kAbsent) {
        results_.push_back(known);
        continue;
      }
      const auto branches = [&](Node n) -> std::array<Node, 2> {
        if (nodes_[n].level == level) return {nodes_[n].low, nodes_[n].high};
        return {n, operation == Operation::kProduct ? n : kNone};
      };
      const auto [f0, f1] = branches(f);
      const auto [g0, g1] = branches(g);
      // In reverse. Only a member with this variable can hold one without it, so a filter meets one
      // side with both sides of the other operand.
      tasks_.push_back({f, g, true});
      if (operation == Operation::kNonSupersets) tasks_.push_back({kLastResult, g0, false});
      tasks_.push_back({f1, g1, false});
      if (operation == Operation::kNonSubsets) tasks_.push_back({kLastResult, g1, false});
      tasks_.push_back({f0, g0, false});
    }
    return pop_result();
  }

  Node extremal(Node root, Extreme extreme, bool monotone) {
    const Vector<std::uint8_t> reached = reached_from(root);
    Vector<Node> best(reached.size(), kNone);
    best[kUnit] = kUnit;
    for (Node n = kUnit + 1; n <= root; ++n) {
      if (reached[n] == 0) continue;
      const auto [level, low, high] = nodes_[n];
      if (extreme == Extreme::kMinimal) {
        best[n] = make(level, best[low],
                       monotone ? apply(Operation::kDifference, best[high], low)
                                : apply(Operation::kNonSupersets, best[high], best[low]));
      } else {
        best[n] = make(level,
                       monotone ? apply(Operation::kDifference, best[low], high)
                                : apply(Operation::kNonSubsets, best[low], best[high]),
                       best[high]);
      }
    }
    return best[root];
  }

  Diagram finish(Node root) {
    const Vector<std::uint8_t> reached = reached_from(root);
    Vector<Ref> refs(reached.size(), kNothing);
    refs[kUnit] = kEmptySet;
    Builder builder(static_cast<Var>(level_of_.size()));
    for (Node n = kUnit + 1; n <= root; ++n) {
      const auto [level, low, high] = nodes_[n];
      if (reached[n] != 0) refs[n] = builder.decide(variable_at_[level], refs[low], refs[high]);
    }
    return builder.finish(refs[root]);
  }

 private:
  struct Decision {
    Var level;
    Node low, high;
  };
  struct Task {
    Node first, second;
    bool expanded;
  };

  // Drops members with a variable above that level, which a difference has no use for. This takes
  // no memo, so it stops at the end of a band of levels, lest a long path be walked many times.
  [[nodiscard]] Node descended(Node node, Var level) const {
    constexpr Var kBand = 32;  // levels: walking them costs about one miss in the memo
    const Var band = nodes_[node].level / kBand;
    while (nodes_[node].level < level && nodes_[node].level / kBand == band)
      node = nodes_[node].low;
    return node;
  }

  Node pop_result() {
    const Node result = results_.back();
    results_.pop_back();
    return result;
  }

  [[nodiscard]] Vector<std::uint8_t> reached_from(Node root) const {
    Vector<std::uint8_t> reached(std::max(root, kUnit) + 1, 0);
    reached[root] = 1;
    for (Node n = root; n > kUnit; --n) {
      if (reached[n] != 0) reached[nodes_[n].low] = reached[nodes_[n].high] = 1;
    }
    return reached;
  }

  void place(Ref leaf) {
    if (is_node(leaf) || tag_of(leaf) == Tag::kConstant || level_of_[index_of(leaf)] != kAbsent)
      return;
    level_of_[index_of(leaf)] = static_cast<Var>(variable_at_.size());
    variable_at_.push_back(index_of(leaf));
  }

  static Node shortcut(Operation operation, Node f, Node g) {
    if (operation == Operation::kProduct) {
      if (f == kNone || g == kNone) return kNone;
      return f == kUnit || g == kUnit ? std::max(f, g) : kAbsent;
    }
    // The empty set lies in every member.
    if (operation == Operation::kNonSupersets && g == kUnit) return kNone;
    if (operation == Operation::kNonSubsets && f == kUnit && g != kNone) return kNone;
    if (f != g && f != kNone && g != kNone) return kAbsent;
    if (operation == Operation::kUnion) return std::max(f, g);
    if (operation == Operation::kIntersection) return std::min(f, g);
    return f == g ? kNone : f;
  }

  Node make(Var level, Node low, Node high) {
    if (high == kNone) return low;
    Node& node = unique_[{level, low, high}];
    if (node == kAbsent) {
      if (nodes_.size() + 1 >= kAbsent) throw OutOfMemory();
      node = static_cast<Node>(nodes_.size());
      nodes_.push_back({level, low, high});
    }
    return node;
  }

  std::vector<Var> level_of_, variable_at_;
  Vector<Decision> nodes_ = Vector<Decision>(2, {kAbsent, kNone, kNone});
  FlatMap<Triple> unique_, memo_;
  std::vector<Task> tasks_;
  std::vector<Node> results_;
  Budget budget_;
};

}  // namespace

Diagram combine(Operation operation, const Diagram& first, const Diagram& second) {
  if (first.variables != second.variables) throw std::invalid_argument("the variables differ");
  Zdd zdd(first.variables);
  const bool first_leads = first.size() >= second.size();
  zdd.order_by(first_leads ? first : second, first_leads ? second : first);
  const Node left = zdd.insert(first);
  return zdd.finish(zdd.apply(operation, left, zdd.insert(second)));
}

std::optional<Diagram> extremal(const Diagram& diagram, Extreme extreme, bool monotone,
                                double budget) {
  try {
    Zdd zdd(diagram.variables, budget);
    zdd.order_by(diagram, Diagram());
    return zdd.finish(zdd.extremal(zdd.insert(diagram), extreme, monotone));
  } catch (const OutOfWork&) {
    return {};
  }
}

}  // namespace wild

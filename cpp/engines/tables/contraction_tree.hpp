// An elimination tree as steps of at most two inputs, before the steps have shapes.
#pragma once

#include <algorithm>
#include <iterator>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "order/elimination.hpp"

namespace wild {

// Variables are positions in the order.
struct Contraction {
  std::uint32_t a = kAbsent, b = kAbsent;
  std::uint32_t eliminated = 0;
  float log_states = 0;
};

class ContractionTree {
 public:
  // Tables over the same `chained_width` or more variables are multiplied in a chain.
  ContractionTree(const Elimination& tree, std::uint32_t most_fused,
                  std::size_t chained_width = kAbsent)
      : most_fused_(most_fused), chained_width_(chained_width) {
    const auto n = static_cast<Var>(tree.order.size());
    const Lists children = Lists::grouped(n, [&](const auto& add) {
      for (Var p = 0; p + 1 < n; ++p) add(tree.parent(p), p);
    });
    std::vector<std::uint32_t> result(n);
    std::vector<std::uint32_t> inputs;
    std::vector<Var> bag;
    Ticker tick;
    nodes.reserve(n);
    for (Var p = 0; p < n; ++p) {
      tick(8);
      bag.assign(1, p);
      bag.insert(bag.end(), tree.scopes[p].begin(), tree.scopes[p].end());
      bits_per_variable_ = (tree.log_states[p] + 1) / static_cast<float>(bag.size());
      inputs.clear();
      for (const Var child : children[p]) inputs.push_back(result[child]);
      merge_down_to_two(inputs);
      inputs.resize(2, kAbsent);
      bool is_fused = false;
      if (tree.log_states[p] >= kSmallestFusedBits)
        is_fused = fuse_into(inputs[0], inputs[1], bag.size());
      result[p] = is_fused ? inputs[0] : add(inputs[0], inputs[1], bag, 1);
    }
    root = result.back();
  }

  [[nodiscard]] std::span<const Var> scope(std::uint32_t node) const {
    return node == kAbsent ? std::span<const Var>() : bags[node].subspan(nodes[node].eliminated);
  }

  // Children before parents, and the wider child first, so that few tables wait at a time.
  [[nodiscard]] std::vector<std::uint32_t> schedule() const {
    std::vector<std::uint32_t> order;
    for (std::vector<std::uint32_t> stack{root}; !stack.empty();) {
      order.push_back(stack.back());
      stack.pop_back();
      const Contraction& node = nodes[order.back()];
      for (const std::uint32_t input : {node.a, node.b}) {
        if (input != kAbsent) stack.push_back(input);
      }
    }
    std::ranges::reverse(order);
    return order;
  }

  std::vector<Contraction> nodes;
  Lists bags;
  std::uint32_t root = 0;

 private:
  static constexpr double kSmallestFusedBits = 9;       // leaves groups for the threads to share
  static constexpr std::size_t kMostPartnersTried = 8;  // to try all takes quadratic time

  std::uint32_t add(std::uint32_t a, std::uint32_t b, std::span<const Var> bag, Var eliminated) {
    nodes.push_back({a, b, eliminated, bits_per_variable_ * static_cast<float>(bag.size())});
    bags.append(bag);
    return static_cast<std::uint32_t>(nodes.size() - 1);
  }

  const std::vector<Var>& union_of(std::uint32_t a, std::uint32_t b) {
    union_.clear();
    std::ranges::set_union(scope(a), scope(b), std::back_inserter(union_));
    return union_;
  }

  std::uint32_t multiply(std::uint32_t a, std::uint32_t b) { return add(a, b, union_of(a, b), 0); }

  // Leaves the wider input first.
  void merge_down_to_two(std::vector<std::uint32_t>& inputs) {
    const auto wider = [&](std::uint32_t a, std::uint32_t b) {
      if (scope(a).size() != scope(b).size()) return scope(a).size() > scope(b).size();
      if (std::ranges::equal(scope(a), scope(b)))
        return scope(a).size() < chained_width_ ? a > b : a < b;
      return std::ranges::lexicographical_compare(scope(a), scope(b));
    };
    // Narrow tables go first, and among equals the oldest, which balances long products.
    std::ranges::make_heap(inputs, wider);
    while (inputs.size() > 2) {
      std::ranges::pop_heap(inputs, wider);
      const std::uint32_t narrowest = inputs.back();
      inputs.pop_back();
      auto partner = inputs.begin();
      if (inputs.size() <= kMostPartnersTried) {
        partner = std::ranges::min_element(
            inputs, {}, [&](std::uint32_t other) { return union_of(narrowest, other).size(); });
        *partner = multiply(*partner, narrowest);
        std::ranges::make_heap(inputs, wider);
      } else {
        std::ranges::pop_heap(inputs, wider);
        inputs.back() = multiply(inputs.back(), narrowest);
        std::ranges::push_heap(inputs, wider);
      }
    }
    std::ranges::sort(inputs, wider);
  }

  // Lets the step `main` sum out its first remaining variable too. The table `other` must then
  // be multiplied into one of main's inputs, which pays only if that stays small.
  bool fuse_into(std::uint32_t main, std::uint32_t other, std::size_t bag_size) {
    if (scope(main).size() != bag_size || nodes[main].eliminated >= most_fused_) return false;
    if (other != kAbsent) {
      const Contraction step = nodes[main];
      const std::size_t with_a = union_of(step.a, other).size();
      const std::size_t with_b = union_of(step.b, other).size();
      if (step.b == kAbsent || std::min(with_a, with_b) + 1 > bag_size) return false;
      const std::uint32_t product = multiply(with_a < with_b ? step.a : step.b, other);
      (with_a < with_b ? nodes[main].a : nodes[main].b) = product;
    }
    ++nodes[main].eliminated;
    return true;
  }

  std::uint32_t most_fused_;
  std::size_t chained_width_;
  float bits_per_variable_ = 1;
  std::vector<Var> union_;
};

}  // namespace wild

// A family of sets as a circuit of disjoint unions and products over disjoint variables.
//
// It is a d-DNNF with zeros suppressed: a variable that a branch does not mention is out.
// That keeps the diagrams of sparse sets small and spares every traversal a smoothing step.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "base/control.hpp"
#include "base/lists.hpp"
#include "base/memory.hpp"

namespace wild {

// An index shifted left by two, and a tag.
using Ref = std::uint32_t;
enum class Tag : std::uint8_t { kNode, kOne, kFree, kConstant };

constexpr Tag tag_of(Ref ref) { return static_cast<Tag>(ref & 3); }
constexpr std::uint32_t index_of(Ref ref) { return ref >> 2; }
constexpr bool is_node(Ref ref) { return tag_of(ref) == Tag::kNode; }
constexpr Ref node_ref(std::size_t index) { return static_cast<Ref>(index << 2); }
constexpr Ref one(Var v) { return (v << 2) | 1; }       // {{v}}
constexpr Ref free_ref(Var v) { return (v << 2) | 2; }  // {{}, {v}}
inline constexpr Ref kNothing = 3;                      // no member; only ever a root
inline constexpr Ref kEmptySet = 7;                     // {{}}

struct Diagram {
  Var variables = 0;
  Ref root = kNothing;
  // Children come before their parents, and every node has at least two.
  Vector<std::uint8_t> is_union;
  Vector<std::uint32_t> starts{0};
  Vector<Ref> edges;

  [[nodiscard]] std::size_t size() const { return is_union.size(); }
  [[nodiscard]] std::span<const Ref> children(std::size_t node) const {
    return {edges.data() + starts[node], edges.data() + starts[node + 1]};
  }
};

// Makes each distinct node once.
class Builder {
 public:
  explicit Builder(Var variables) { diagram_.variables = variables; }

  // The children must share no variable.
  Ref join(std::span<const Ref> children);
  Ref join(std::initializer_list<Ref> children) { return join({children.begin(), children.end()}); }
  // The children must share no member.
  Ref unite(std::span<const Ref> children);
  Ref unite(std::initializer_list<Ref> children) {
    return unite({children.begin(), children.end()});
  }
  // The members of `low`, and those of `high` with v added.
  Ref decide(Var v, Ref low, Ref high);
  // Copies a diagram in, with variable v renamed to names[v] unless `names` is empty.
  Ref insert(const Diagram& diagram, std::span<const Var> names = {});

  [[nodiscard]] std::size_t size() const { return diagram_.size(); }
  [[nodiscard]] bool knows(Ref ref) const {
    if (tag_of(ref) == Tag::kConstant) return ref == kNothing || ref == kEmptySet;
    return index_of(ref) < (is_node(ref) ? size() : diagram_.variables);
  }
  // What `root` reaches.
  [[nodiscard]] Diagram finish(Ref root) const;

 private:
  Ref close_node(bool is_union);
  void grow_slots();

  Diagram diagram_;
  Vector<std::uint64_t> slots_;  // half of the hash, then the node's index + 1
  Ticker tick_;
};

// A copy of `diagram` inside `builder`, with each leaf replaced by leaf(ref).
template <class Leaf>
Ref rebuild(const Diagram& diagram, Builder& builder, const Leaf& leaf) {
  Vector<Ref> copies(diagram.size());
  const auto copy = [&](Ref ref) -> Ref {
    if (tag_of(ref) == Tag::kConstant) return ref;
    return is_node(ref) ? copies[index_of(ref)] : leaf(ref);
  };
  std::vector<Ref> children;
  for (std::size_t node = 0; node < diagram.size(); ++node) {
    children.clear();
    for (const Ref child : diagram.children(node)) children.push_back(copy(child));
    copies[node] = diagram.is_union[node] != 0 ? builder.unite(children) : builder.join(children);
  }
  return copy(diagram.root);
}

}  // namespace wild

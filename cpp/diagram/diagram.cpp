#include "diagram/diagram.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/random.hpp"

namespace wild {

Ref Builder::join(std::span<const Ref> children) {
  if (std::ranges::find(children, kNothing) != children.end()) return kNothing;
  for (const Ref child : children) {
    if (child != kEmptySet) diagram_.edges.push_back(child);
  }
  return close_node(false);
}

Ref Builder::unite(std::span<const Ref> children) {
  if (children.size() == 2 && children[0] == kEmptySet && tag_of(children[1]) == Tag::kOne) {
    return free_ref(index_of(children[1]));
  }
  for (const Ref child : children) {
    if (child != kNothing) diagram_.edges.push_back(child);
  }
  return close_node(true);
}

Ref Builder::decide(Var v, Ref low, Ref high) {
  return low == high ? join({free_ref(v), low}) : unite({low, join({one(v), high})});
}

Ref Builder::close_node(bool is_union) {
  auto& edges = diagram_.edges;
  const std::span<const Ref> children(edges.begin() + diagram_.starts.back(), edges.end());
  const auto settle_for = [&](Ref ref) {
    edges.resize(diagram_.starts.back());
    return ref;
  };
  tick_(1 + children.size());
  if (children.empty()) return is_union ? kNothing : kEmptySet;
  if (children.size() == 1) return settle_for(children[0]);

  if (2 * size() >= slots_.size()) grow_slots();
  std::uint64_t hash = is_union ? 1 : 0;
  for (const Ref child : children) hash = hash_step(hash, child);
  hash >>= 32;
  std::size_t slot = hash & (slots_.size() - 1);
  for (; slots_[slot] != 0; slot = (slot + 1) & (slots_.size() - 1)) {
    const std::size_t node = static_cast<std::uint32_t>(slots_[slot]) - 1;
    if (slots_[slot] >> 32 == hash && (diagram_.is_union[node] != 0) == is_union &&
        std::ranges::equal(diagram_.children(node), children)) {
      return settle_for(node_ref(node));
    }
  }
  if (size() + 1 >= (std::size_t{1} << 30) || edges.size() >= kAbsent) throw OutOfMemory();
  diagram_.is_union.push_back(is_union ? 1 : 0);
  diagram_.starts.push_back(static_cast<std::uint32_t>(edges.size()));
  slots_[slot] = (hash << 32) | size();
  return node_ref(size() - 1);
}

void Builder::grow_slots() {
  Vector<std::uint64_t> grown(std::max<std::size_t>(64, 2 * slots_.size()));
  for (const std::uint64_t entry : slots_) {
    tick_();
    if (entry == 0) continue;
    std::size_t slot = (entry >> 32) & (grown.size() - 1);
    while (grown[slot] != 0) slot = (slot + 1) & (grown.size() - 1);
    grown[slot] = entry;
  }
  slots_ = std::move(grown);
}

Ref Builder::insert(const Diagram& diagram, std::span<const Var> names) {
  const auto in_range = [&](Var v) { return v < diagram_.variables; };
  if (names.empty() ? diagram.variables > diagram_.variables
                    : names.size() < diagram.variables || !std::ranges::all_of(names, in_range)) {
    throw std::invalid_argument("the diagram's variables are out of range");
  }
  return rebuild(diagram, *this, [&](Ref leaf) {
    return names.empty() ? leaf : (names[index_of(leaf)] << 2) | (leaf & 3);
  });
}

Diagram Builder::finish(Ref root) const {
  Diagram result;
  result.variables = diagram_.variables;
  result.root = root;
  if (!is_node(root)) return result;
  Ticker tick;
  Vector<std::uint32_t> renamed(index_of(root) + 1, kAbsent);
  renamed.back() = 0;
  std::size_t nodes = 0;
  std::size_t edges = 0;
  for (std::size_t node = renamed.size(); node-- > 0;) {
    tick();
    if (renamed[node] == kAbsent) continue;
    ++nodes;
    for (const Ref child : diagram_.children(node)) {
      ++edges;
      if (is_node(child)) renamed[index_of(child)] = 0;
    }
  }
  result.is_union.reserve(nodes);
  result.starts.reserve(nodes + 1);
  result.edges.reserve(edges);
  for (std::size_t node = 0; node < renamed.size(); ++node) {
    tick();
    if (renamed[node] == kAbsent) continue;
    renamed[node] = static_cast<std::uint32_t>(result.size());
    for (const Ref child : diagram_.children(node)) {
      result.edges.push_back(is_node(child) ? node_ref(renamed[index_of(child)]) : child);
    }
    result.is_union.push_back(diagram_.is_union[node]);
    result.starts.push_back(static_cast<std::uint32_t>(result.edges.size()));
  }
  result.root = node_ref(result.size() - 1);
  return result;
}

}  // namespace wild

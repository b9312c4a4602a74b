#include "engines/polynomials/chain.hpp"

#include <algorithm>

#include "base/connectivity.hpp"
#include "base/sorting.hpp"

namespace wild::polynomials {
namespace {

constexpr std::size_t kMostLinks = 16;  // by then the memory costs next to nothing

std::size_t group_at(const Shape& shape, std::uint32_t entry) {
  const auto after = std::ranges::upper_bound(shape.groups, entry, {}, &Shape::Group::out);
  return after - shape.groups.begin() - 1;
}

}  // namespace

bool Chain::extend(std::uint32_t step) {
  const Shape& before = plan_->shape(last());
  const Shape& shape = plan_->shape(step);
  const std::uint32_t side = plan_->steps()[step].b;
  const std::size_t side_entries =
      side_entries_ + (side == kAbsent ? 0 : plan_->shape(side).entries);
  if (before.entries <= kCachedEntries || side_entries > before.entries) return false;
  if (links_.size() == kMostLinks) return false;
  if (part_of_.empty()) {
    part_of_.push_back(numbers_below(before.groups.size()));
    room_.resize(before.groups.size());
  }

  // The parts so far, and then the new groups, which join the parts that they read.
  const auto old_parts = static_cast<Var>(room_.size());
  std::vector<Var> parents = numbers_below(old_parts + shape.groups.size());
  Ticker tick;
  for (Var g = 0; g < shape.groups.size(); ++g) {
    for (std::uint32_t i = shape.groups[g].first_block; i < shape.groups[g].end_block; ++i) {
      const Shape::Block& block = shape.blocks[i];
      if (block.a_length == kAbsent) return false;  // a table with states does not know it
      for (std::size_t read = group_at(before, block.a);
           read < before.groups.size() && before.groups[read].out < block.a + block.a_length;
           ++read)
        unite_sets(parents, old_parts + g, part_of_.back()[read]);
      tick(8);
    }
  }
  std::vector<Var> renamed(parents.size());
  Var parts = 0;
  for (Var i = 0; i < parents.size(); ++i)
    renamed[i] = find_root(parents, i) == i ? parts++ : renamed[find_root(parents, i)];

  std::vector<std::size_t> room(parts);
  std::vector<std::size_t> newly_buffered(parts);
  for (Var part = 0; part < old_parts; ++part) room[renamed[part]] += room_[part];
  for (std::size_t g = 0; g < before.groups.size(); ++g) {
    const Var part = renamed[part_of_.back()[g]];
    newly_buffered[part] += before.groups[g].length;
    room[part] = std::max(room[part], newly_buffered[part]);
    if (room[part] > kCachedEntries) return false;
  }
  if (std::ranges::any_of(room, [](std::size_t each) { return each > kCachedEntries; }))
    return false;

  for (std::vector<Var>& of_link : part_of_) {
    for (Var& part : of_link) part = renamed[part];
  }
  part_of_.emplace_back(renamed.begin() + old_parts, renamed.end());
  room_ = std::move(room);
  side_entries_ = side_entries;
  links_.push_back({step, {}, {}, {}});
  return true;
}

// A part's groups keep their order in the buffer, so a block that reads several finds them in a
// row.
void Chain::finish() {
  for (std::size_t k = 0; links_.size() > 1 && k < links_.size(); ++k) {
    Link& link = links_[k];
    const Shape& shape = plan_->shape(link.step);
    link.groups = Lists::grouped(room_.size(), [&](const auto& add) {
      for (Var g = 0; g < shape.groups.size(); ++g) add(part_of_[k][g], g);
    });
    std::vector<std::uint32_t> filled(room_.size());
    for (std::size_t g = 0; k + 1 < links_.size() && g < shape.groups.size(); ++g) {
      link.outs.push_back(filled[part_of_[k][g]]);
      filled[part_of_[k][g]] += shape.groups[g].length;
    }
    for (std::size_t i = 0; k > 0 && i < shape.blocks.size(); ++i) {
      const Shape& before = plan_->shape(links_[k - 1].step);
      const std::size_t read = group_at(before, shape.blocks[i].a);
      link.inputs.push_back(links_[k - 1].outs[read] + shape.blocks[i].a - before.groups[read].out);
    }
    poll();
  }
  part_of_ = {};
  room_ = {};
}

}  // namespace wild::polynomials

// Numbers distinct lists in the order in which they come, and keeps each of them once.
#pragma once

#include <algorithm>
#include <cstring>

#include "base/flat_map.hpp"

namespace wild {

template <class Item>
std::uint64_t hash_of_list(std::span<const Item> list) {
  constexpr std::size_t kPerWord = 8 / sizeof(Item);
  std::uint64_t hash = 0;
  for (; list.size() >= kPerWord; list = list.subspan(kPerWord)) {
    std::uint64_t word = 0;
    std::memcpy(&word, list.data(), sizeof word);
    hash = hash_step(hash, word);
  }
  for (const Item item : list) hash = hash_step(hash, item);
  return hash;
}

template <class Item>
class ListNumbering {
 public:
  using List = std::span<const Item>;

  // The number, and whether it is new. The list must not lie in this object.
  std::pair<std::uint32_t, bool> operator()(List list) {
    const auto [key, known] = look_up(list);
    if (known != kAbsent) return {known, false};
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(items_.size());
    numbers_[key] = size() - 1;
    return {size() - 1, true};
  }
  // kAbsent if it has none.
  [[nodiscard]] std::uint32_t find(List list) const { return look_up(list).second; }

  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(starts_.size() - 1);
  }
  // These two last until the next list is added. The second has all the lists, end to end.
  List operator[](std::uint32_t number) const {
    return {items_.data() + starts_[number], items_.data() + starts_[number + 1]};
  }
  [[nodiscard]] const Item* items() const { return items_.data(); }

 private:
  // Its key and its number. The key is its hash, or after a clash the next one that is not taken.
  [[nodiscard]] std::pair<std::uint64_t, std::uint32_t> look_up(List list) const {
    for (std::uint64_t key = hash_of_list(list);; ++key) {
      const std::uint32_t number = numbers_.find(key);
      if (number == kAbsent || std::ranges::equal((*this)[number], list)) return {key, number};
    }
  }

  FlatMap<std::uint64_t> numbers_;
  Vector<Item> items_;
  Vector<std::size_t> starts_{0};
};

}  // namespace wild

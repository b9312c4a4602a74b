// Many short lists in two flat arrays.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace wild {

using Var = std::uint32_t;
inline constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

// For each variable, a value for false and one for true.
template <class T>
using PerValue = std::vector<std::array<T, 2>>;

class Lists {
 public:
  // emit(add) must call add(list, item) for every item, and is run twice.
  template <class Emit>
  static Lists grouped(std::size_t count, const Emit& emit) {
    Lists lists;
    lists.starts_.assign(count + 2, 0);
    emit([&](std::size_t list, std::uint32_t /*item*/) { ++lists.starts_[list + 2]; });
    for (std::size_t i = 2; i < count + 2; ++i) lists.starts_[i] += lists.starts_[i - 1];
    lists.items_.resize(lists.starts_.back());
    emit([&](std::size_t list, std::uint32_t item) {
      lists.items_[lists.starts_[list + 1]++] = item;
    });
    lists.starts_.pop_back();
    return lists;
  }

  void push(std::uint32_t item) { items_.push_back(item); }
  void close() { starts_.push_back(items_.size()); }
  void append(std::span<const std::uint32_t> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    close();
  }
  void reserve(std::size_t lists, std::size_t items) {
    starts_.reserve(lists + 1);
    items_.reserve(items);
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t item_count() const { return items_.size(); }
  std::span<const std::uint32_t> operator[](std::size_t i) const {
    return {items_.data() + starts_[i], items_.data() + starts_[i + 1]};
  }

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> items_;
};

}  // namespace wild

// Members as rows of bits. Variable 0 is the highest bit of a row's first byte, as in NumPy.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "base/control.hpp"
#include "base/lists.hpp"
#include "base/memory.hpp"

namespace wild {

struct Packed {
  explicit Packed(Var variables) : width((std::size_t{variables} + 7) / 8) {}

  void reserve(std::size_t members) {
    if (static_cast<double>(members) * static_cast<double>(width + 1) > memory_left())
      throw OutOfMemory();
    bytes.reserve(members * width);
  }
  void add_empty() {
    bytes.resize(bytes.size() + width);
    ++count;
  }
  void set_in_last(Var v) { bytes[bytes.size() - width + (v / 8)] |= 0x80 >> (v % 8); }

  std::size_t width;
  std::size_t count = 0;
  Vector<std::uint8_t> bytes;
};

// Visits the variables of one packed member in increasing order.
template <class Visit>
void for_each_packed(std::span<const std::uint8_t> member, const Visit& visit) {
  for (std::size_t first = 0; first < member.size(); first += 8) {
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < 8 && first + i < member.size(); ++i) {
      word |= std::uint64_t{member[first + i]} << (56 - (8 * i));
    }
    while (word != 0) {
      const int bit = std::countl_zero(word);
      visit(static_cast<Var>((8 * first) + bit));
      word ^= (std::uint64_t{1} << 63) >> bit;
    }
  }
}

}  // namespace wild

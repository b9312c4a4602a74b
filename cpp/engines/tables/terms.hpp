// The terms of chosen entries of a table: what a backward pass for members reads.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <span>

#include "base/control.hpp"
#include "base/lists.hpp"
#include "base/sorting.hpp"
#include "engines/tables/shape.hpp"

namespace wild {

struct Term {
  std::uint32_t choice, a, b;
  bool operator==(const Term&) const = default;
};

// For each of a list of entries, its terms in the order of the shape.
struct Terms {
  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  std::span<const Term> operator[](std::size_t i) const {
    return {terms.data() + starts[i], terms.data() + starts[i + 1]};
  }

  Vector<std::uint32_t> starts{0};
  Vector<Term> terms;
};

// Lists the distinct entries that `items` name, in increasing order, and renumbers the items by it.
template <class Items, class Entry>
Vector<std::uint32_t> renumber(Items& items, std::size_t entries, const Entry& entry_of) {
  Vector<std::uint32_t> distinct;
  if (entries == 1) return Vector<std::uint32_t>(items.empty() ? 0 : 1, 0);
  constexpr std::size_t kEntriesPerSortedItem =
      1024;  // with more, a bitmap costs more than sorting
  if (kEntriesPerSortedItem * items.size() < entries) {
    for (auto& item : items) distinct.push_back(entry_of(item));
    sort_numbers(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    for (auto& item : items)
      entry_of(item) = std::ranges::lower_bound(distinct, entry_of(item)) - distinct.begin();
    return distinct;
  }
  struct Word {
    std::uint64_t bits = 0;
    std::uint32_t before = 0;
  };
  Vector<Word> words((entries + 63) / 64);
  for (auto& item : items) {
    assert(entry_of(item) < entries);
    words[entry_of(item) / 64].bits |= std::uint64_t{1} << (entry_of(item) % 64);
  }
  distinct.reserve(std::min<std::size_t>(entries, items.size()));
  for (std::size_t w = 0; w < words.size(); ++w) {
    words[w].before = static_cast<std::uint32_t>(distinct.size());
    for (std::uint64_t bits = words[w].bits; bits != 0; bits &= bits - 1)
      distinct.push_back(static_cast<std::uint32_t>((64 * w) + std::countr_zero(bits)));
  }
  for (auto& item : items) {
    const Word& word = words[entry_of(item) / 64];
    entry_of(item) =
        word.before + std::popcount(word.bits & ((std::uint64_t{1} << (entry_of(item) % 64)) - 1));
  }
  return distinct;
}

class TermReader {
 public:
  // `wanted` increases. test(choice) gives a function keep(i, a, b) for the terms with that choice,
  // where i is the place of the term's entry in `wanted`.
  template <class Test>
  Terms read(const Shape& shape, std::span<const std::uint32_t> wanted, const Test& test) {
    Terms result;
    result.starts.reserve(wanted.size() + 1);
    for (std::size_t first = 0; first < wanted.size();) {
      const Shape::Group& group =
          *(std::ranges::upper_bound(shape.groups, wanted[first], {}, &Shape::Group::out) - 1);
      std::size_t last = first;
      while (last < wanted.size() && wanted[last] - group.out < group.length) ++last;
      assert(last > first);
      found_.clear();
      for (std::uint32_t i = group.first_block; i < group.end_block; ++i)
        read_block(shape, group, i, wanted, first, last, test(shape.blocks[i].choice));
      append_by_entry(result, first, last);
      first = last;
    }
    return result;
  }

 private:
  // A search in a pattern costs as much as walking past this many terms.
  static constexpr std::size_t kTermsPerSearch = 12;

  struct Found {
    std::uint32_t place;
    Term term;
  };

  template <class Keep>
  void read_block(const Shape& shape, const Shape::Group& group, std::uint32_t index,
                  std::span<const std::uint32_t> wanted, std::size_t first, std::size_t last,
                  const Keep& keep) {
    const Shape::Block& block = shape.blocks[index];
    const auto pattern = shape.pattern(block);
    const bool searches = kTermsPerSearch * (last - first) < pattern.size();
    auto at = pattern.begin();
    for (std::size_t i = first; i < last && at != pattern.end(); ++i) {
      const std::uint32_t out = wanted[i] - group.out;
      if (shape.covers(group, index)) {
        at = pattern.begin() + out;
      } else if (searches) {
        at = std::ranges::lower_bound(at, pattern.end(), out, {}, &Shape::Index::out);
      }
      for (; at != pattern.end() && at->out <= out; ++at) {
        if (at->out == out && keep(i, block.a + at->a, block.b + at->b)) {
          found_.push_back(
              {static_cast<std::uint32_t>(i), {block.choice, block.a + at->a, block.b + at->b}});
        }
      }
    }
    tick_(4 * (last - first));
  }

  void append_by_entry(Terms& result, std::size_t first, std::size_t last) {
    if (result.terms.size() + found_.size() >= kAbsent) throw OutOfMemory();
    // Each start first stands one place late, and moves up to the next as its terms come in.
    result.starts.resize(last + 1, 0);
    for (const Found& found : found_) ++result.starts[found.place + 1];
    auto start = static_cast<std::uint32_t>(result.terms.size());
    for (std::size_t i = first; i < last; ++i) start += std::exchange(result.starts[i + 1], start);
    result.terms.resize(start);
    for (const Found& found : found_) result.terms[result.starts[found.place + 1]++] = found.term;
  }

  Vector<Found> found_;
  Ticker tick_;
};

}  // namespace wild

// Sets of literals, each stored once as a bitset and known by its number. Bit l stands for the
// literal l, so a variable has two adjacent bits.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "base/list_numbering.hpp"
#include "model/formula.hpp"

namespace wild {

using Clause = std::uint32_t;
using Word = std::uint64_t;
using LiteralSet = std::vector<Word>;
using LiteralView = std::span<const Word>;

inline constexpr Word kPositiveBits = 0x5555555555555555;
// The negations of the literals in a word.
constexpr Word opposites(Word word) {
  return ((word & kPositiveBits) << 1) | ((word >> 1) & kPositiveBits);
}
// Both literals of each variable in a word.
constexpr Word both_signs(Word word) { return word | opposites(word); }
// Without a call into the compiler's library, which std::popcount is in a portable build.
constexpr Var count_literals(Word word) {
  word -= (word >> 1) & kPositiveBits;
  word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
  return static_cast<Var>((((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

template <class Visit>
void for_each_literal(LiteralView literals, const Visit& visit) {
  for (std::size_t i = 0; i < literals.size(); ++i) {
    for (Word word = literals[i]; word != 0; word &= word - 1)
      visit(static_cast<Lit>((64 * i) + std::countr_zero(word)));
  }
}

class ClausePool {
 public:
  explicit ClausePool(Var variables) : words_((variables + 31) / 32) {}

  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] LiteralSet empty_set() const { return LiteralSet(words_, 0); }
  // The literals must not lie in the pool itself.
  Clause add(LiteralView literals);
  Clause add_unit(Lit lit);

  // It lasts until the next clause is added.
  LiteralView operator[](Clause c) const { return {bits_.items() + (c * words_), words_}; }
  [[nodiscard]] Var length(Clause c) const { return summaries_[c].length; }
  // Whether it has literals of both signs.
  [[nodiscard]] bool is_mixed(Clause c) const { return summaries_[c].is_mixed; }
  // Its variables folded into one word, which rules most inclusions and overlaps out.
  [[nodiscard]] Word signature(Clause c) const { return summaries_[c].signature; }
  [[nodiscard]] bool share_a_variable(Clause c, Clause d) const;

 private:
  struct Summary {
    Word signature = 0;
    Var length = 0;
    bool is_mixed = false;
  };

  std::size_t words_;
  ListNumbering<Word> bits_;
  Vector<Summary> summaries_;
};

inline bool ClausePool::share_a_variable(Clause c, Clause d) const {
  if ((signature(c) & signature(d)) == 0) return false;
  if (words_ <= 2) return true;  // the signature of 64 variables is exact
  const LiteralView first = (*this)[c];
  const LiteralView second = (*this)[d];
  for (std::size_t i = 0; i < words_; ++i) {
    if ((both_signs(first[i]) & second[i]) != 0) return true;
  }
  return false;
}

}  // namespace wild

#include "engines/rows/clause_pool.hpp"

#include "base/bits.hpp"

namespace wild {

Clause ClausePool::add(LiteralView literals) {
  const auto [clause, is_new] = bits_(literals);
  if (!is_new) return clause;
  Summary summary;
  Word signs = 0;
  for (std::size_t i = 0; i < words_; ++i) {
    summary.signature |= (both_signs(literals[i]) & kPositiveBits) << (i % 2);
    summary.length += count_literals(literals[i]);
    signs |= literals[i];
  }
  summary.is_mixed = (signs & kPositiveBits) != 0 && (signs & ~kPositiveBits) != 0;
  summaries_.push_back(summary);
  return clause;
}

Clause ClausePool::add_unit(Lit lit) {
  LiteralSet literals = empty_set();
  literals[lit / 64] = bit(lit);
  return add(literals);
}

}  // namespace wild

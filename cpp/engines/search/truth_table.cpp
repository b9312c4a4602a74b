#include "engines/search/truth_table.hpp"

#include <algorithm>
#include <bit>

#include "base/bits.hpp"
#include "base/cpu.hpp"

namespace wild {
namespace {

// Places. The table then takes 32 KiB, and stays in the first cache.
constexpr std::size_t kWidest = 18;
// The places that vary within a block. Hidden variables come later, so whole blocks fold them away.
constexpr std::size_t kInBlock = 8;
constexpr std::uint32_t kBlockPlaces = (1U << kInBlock) - 1;

// For each set of places within a block, the assignments in which one of them has the value.
constexpr auto assignments_with_any(bool value) {
  std::array<std::array<std::uint64_t, 4>, 256> tables{};
  for (std::uint32_t place = 1; place < 256; place *= 2) {
    for (std::uint32_t i = 0; i < 256; ++i) {
      if (((i & place) != 0) == value) tables[place][i / 64] |= bit(i);
    }
  }
  for (std::uint32_t places = 1; places < 256; ++places) {
    for (std::size_t w = 0; w < 4; ++w)
      tables[places][w] = tables[places & (places - 1)][w] | tables[places & (0 - places)][w];
  }
  return tables;
}
constexpr auto kAnyTrue = assignments_with_any(true);
constexpr auto kAnyFalse = assignments_with_any(false);

}  // namespace

bool TruthTable::start(std::span<const Var> variables, std::size_t counted) {
  counted_ = std::max(counted, kInBlock);
  unused_ = counted_ - counted;
  width_ = unused_ + variables.size();
  if (width_ > kWidest) return false;
  for (std::size_t i = 0; i < variables.size(); ++i)
    places_[variables[i]] = static_cast<std::uint8_t>(unused_ + i);
  clauses_.clear();
  table_.resize(std::max(table_.size(), std::size_t{1} << (width_ - kInBlock)));
  return true;
}

// Only the blocks in which its later literals are all false are touched.
void TruthTable::apply(Clause clause, std::uint32_t blocks) {
  Block allowed = kAnyTrue[clause.positive & kBlockPlaces];
  for (std::size_t w = 0; w < 4; ++w) allowed[w] |= kAnyFalse[clause.negative & kBlockPlaces][w];
  Block* const first = &table_[clause.negative >> kInBlock];
  const std::uint32_t others = (blocks - 1) & ~((clause.negative | clause.positive) >> kInBlock);
  for (std::uint32_t i = others;; i = (i - 1) & others) {
    for (std::size_t w = 0; w < 4; ++w) first[i][w] &= allowed[w];
    if (i == 0) break;
  }
  steps_ += 2 + ((1 << std::popcount(others)) / 8);
}

// The table doubles with each variable, and takes a clause as soon as it has all its variables.
std::uint64_t TruthTable::count() {
  const auto level = [](Clause clause) {
    return static_cast<std::size_t>(
        std::bit_width((clause.negative | clause.positive) >> kInBlock));
  };
  std::array<std::size_t, kWidest + 2> ends{};
  for (const Clause clause : clauses_) ++ends[level(clause) + 1];
  for (std::size_t i = 1; i < ends.size(); ++i) ends[i] += ends[i - 1];
  by_last_place_.resize(clauses_.size());
  for (const Clause clause : clauses_) by_last_place_[ends[level(clause)]++] = clause;
  return with_best_cpu([&] {
    table_[0].fill(~std::uint64_t{0});
    std::uint32_t blocks = 1;
    for (std::size_t i = 0, next = 0;; ++i, blocks *= 2) {
      for (; next < ends[i]; ++next) apply(by_last_place_[next], blocks);
      if (kInBlock + i == width_) break;
      std::copy_n(table_.begin(), blocks, table_.begin() + blocks);
    }
    steps_ += 10 + (blocks / 4);
    for (std::size_t place = width_; place > counted_; --place) {
      blocks /= 2;
      for (std::uint32_t i = 0; i < blocks; ++i) {
        for (std::size_t w = 0; w < 4; ++w) table_[i][w] |= table_[blocks + i][w];
      }
    }
    std::uint64_t total = 0;
    for (const Block& block : std::span(table_).first(blocks)) {
      for (const std::uint64_t word : block)
        total += static_cast<std::uint64_t>(std::popcount(word));
    }
    return total >> unused_;
  });
}

}  // namespace wild

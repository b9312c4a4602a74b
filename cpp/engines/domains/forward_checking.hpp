// Goes through the models of a problem of domains by forward checking (Haralick and Elliott, 1980),
// branching where values are fewest for the weight of the open constraints (Bessiere and Regin,
// 1996). It learns nothing and caches nothing. In return a node is a few vector instructions, some
// hundred times quicker than one of the search over clauses, which wins on dense problems.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/memory.hpp"
#include "engines/domains/domains.hpp"

namespace wild {

class ForwardChecking {
 public:
  explicit ForwardChecking(Domains problem);

  // Nanoseconds for a whole search, from seeded random paths (Knuth, 1975).
  [[nodiscard]] double estimate() const;
  // The models, which are the members unless some variables are projected away.
  [[nodiscard]] std::uint64_t count() const;
  // The distinct members in increasing order, or nothing if there are more than `most`.
  [[nodiscard]] std::optional<Lists> members(std::size_t most) const;

 private:
  class Walker;
  using Path = std::vector<std::uint32_t>;  // of values
  [[nodiscard]] std::vector<Path> subtrees() const;

  Domains problem_;
  std::size_t lanes_;  // one for each domain, and closed ones to fill the last vector
  // Rows of lanes. A lane holds the values that a domain has left, or 0 once it is closed.
  std::vector<std::uint32_t> first_values_;
  Vector<std::uint32_t> allowed_;     // by value; 0 in its own domains
  std::vector<std::uint32_t> homes_;  // by value: how many those are
  // How strongly each domain is tied to the open ones, and what picking each value takes off.
  std::vector<float> first_weights_;
  Vector<float> weights_;
};

}  // namespace wild

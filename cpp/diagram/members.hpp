// From a diagram to its members, and back.
#pragma once

#include <vector>

#include "diagram/packed.hpp"
#include "diagram/walker.hpp"

namespace wild {

class MemberStream {
 public:
  explicit MemberStream(const Diagram& diagram);

  // Up to `count` members; fewer only at the end. It never stops early, so keep `count` modest.
  Packed next(std::size_t count);

 private:
  struct Bit {
    std::uint32_t word;
    std::uint64_t mask;
  };

  bool start_product();
  bool count_up();

  Var variables_;
  Walker walker_;
  std::vector<std::uint64_t> member_;  // in the byte order of a packed row
  std::vector<Bit> free_;              // a binary counter, lowest bit first
  bool has_member_ = false;
};

// Distinct members. Neighbours that begin alike share that beginning.
Diagram diagram_of_members(Var variables, const Lists& members);

}  // namespace wild

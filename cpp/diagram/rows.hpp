// The rows of a diagram. A union that amounts to a single row is not opened.
#pragma once

#include <unordered_map>
#include <vector>

#include "diagram/walker.hpp"
#include "diagram/wildcards.hpp"

namespace wild {

class RowStream {
 public:
  explicit RowStream(const Diagram& diagram);

  // False after the last row. The cells come in no particular order.
  bool next(SparseRow& row);

 private:
  void append(Ref ref, SparseRow& row);
  bool merge_union(std::uint32_t node);

  const Diagram& diagram_;
  Vector<std::uint8_t> is_one_row_;
  std::unordered_map<std::uint32_t, SparseRow> merged_;
  std::vector<Ref> stack_;
  Walker walker_;
  Ticker tick_;
};

}  // namespace wild

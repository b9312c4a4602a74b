// The search for a good elimination order, in rounds of growing effort.
//
// The rounds depend on the graph alone, and a caller gets the first one that is good enough for
// it. So an answer never depends on the clock, the threads or what was asked before.
#pragma once

#include <memory>
#include <vector>

#include "order/elimination.hpp"

namespace wild {

class OrderSearch {
 public:
  // `hint` is empty, or an order that is known to be good.
  OrderSearch(Graph graph, std::size_t max_width, std::vector<Var> hint = {});

  // The best order for a job of `weight` times the cost of a count, or null if all are too wide.
  // Planning takes a share of the job's cost, less if that is far above the cost of a `rival`, and
  // at most `most_planning` nanoseconds.
  std::shared_ptr<const Elimination> best(double weight, double rival, double most_planning);
  // An order to guide a search that takes about `ceiling` nanoseconds, or long if that is infinite.
  std::shared_ptr<const Elimination> guide(double ceiling);

 private:
  struct Round {
    std::shared_ptr<const Elimination> best;
    double spent = 0;  // nanoseconds, this round and all before
  };

  [[nodiscard]] double price_of_round(std::size_t index) const;
  void add_round();
  void consider(std::vector<Var> order, std::shared_ptr<const Elimination>& best) const;

  Graph graph_;
  std::size_t max_width_;
  std::vector<Var> hint_;
  std::vector<Round> rounds_;
};

}  // namespace wild

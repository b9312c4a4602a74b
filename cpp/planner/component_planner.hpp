// Chooses an engine for one connected component, from estimates in nanoseconds of counted work.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "base/control.hpp"
#include "base/job.hpp"
#include "base/natural.hpp"
#include "diagram/diagram.hpp"
#include "engines/tables/plan.hpp"
#include "order/order_search.hpp"
#include "preprocess/reduce.hpp"
#include "semiring/boxed.hpp"

namespace wild {

enum class Engine : std::uint8_t { kAuto, kSearch, kTables };

struct Choice {
  std::shared_ptr<const Elimination> tables;  // null for the search
  double cost = 0;                            // infinite if unknown
};

class ComponentPlanner {
 public:
  // `hint` is empty, or gives each variable of the whole formula its place in a good order.
  ComponentPlanner(Component component, Engine engine, std::span<const Var> hint);

  [[nodiscard]] const Component& component() const { return component_; }

  // `ceiling` is the most that the caller would pay; it bounds the planning.
  Choice choose(const Job& job, double ceiling);
  // The race. It gives the plan if tables win. Else it gives null, and search(trial) has run to its
  // end; that is to throw OutOfWork past the trial's budget. So does each of these past `budget`.
  using Search = std::function<void(double)>;
  std::shared_ptr<const Plan> plan_or_search(const Job& job, double budget, const Search& search);
  Job polynomial_job();
  // The diagram is over the component's own visible variables.
  std::variant<std::shared_ptr<const Plan>, Diagram> plan_or_diagram(const Job& job, double budget);
  Boxed::Value sum_by_search(const Boxed& semiring, const WeightsOf<Boxed>& weights, double budget);
  // An order that may be far too wide for tables, to guide a search of that length. May be null.
  std::shared_ptr<const Elimination> wide_order(double ceiling);
  // The variable that is worth the most to fix, or kAbsent if all are hidden.
  Var split_variable(double most_planning);

  Natural count(double budget);
  // Throws OutOfWork unless it fits `budget`, and takes what it used off it.
  Ref compile(Builder& builder, std::span<const Var> names, double& budget);

 private:
  [[nodiscard]] bool is_small_graph() const { return graph_.size() > 0; }
  [[nodiscard]] std::vector<Var> own_names() const;
  bool needs_turns(const Job& look);
  bool may_fit(const Job& look, double turn);
  bool wins_trial(const Job& job, const Search& search, double budget);
  std::shared_ptr<const Plan> run_favourite(const Job& job, Choice favourite, double budget,
                                            const Search& search);
  Ref compile_long_constraints(Builder& builder, std::span<const Var> names, double budget);
  std::optional<Choice> take_turns(const Job& job, double budget, const Search& search);
  [[nodiscard]] bool tables_apply() const;
  [[nodiscard]] bool needs_states(const Job& job) const;
  OrderSearch& orders();  // made, with the network, when first needed
  Choice choose_tables(const Job& job, double ceiling);
  bool are_tables_cheap(Job job, double ceiling);
  // Null if tables with states take more than `budget` to list.
  std::shared_ptr<const Plan> plan(const Choice& choice, const Job& job, double budget);
  std::shared_ptr<const Plan> polynomial_plan(const Elimination& for_count, const Job& job,
                                              double budget);
  std::vector<double> bonus(double ceiling);
  Natural count_by_search(double budget);
  Ref compile_by_search(Builder& builder, std::span<const Var> names, double budget);

  Component component_;
  Engine engine_;
  Graph graph_;  // of a small component whose clauses are all conflicts
  std::vector<Var> hint_;
  bool is_two_cnf_ = false;
  std::optional<double> search_estimate_, guide_price_;
  double outlasted_by_count_ = 0;  // the longest trial that the search for a count has lost
  struct KeptPlan {
    std::shared_ptr<const Elimination> tree;
    bool fuses = false, has_states = false;
    double budget = 0;  // in which it was made, or else was not
    std::shared_ptr<const Plan> plan;
  } kept_;
  std::unique_ptr<Network> network_;
  std::unique_ptr<OrderSearch> orders_;
  std::unique_ptr<OrderSearch> primal_orders_;
};

}  // namespace wild

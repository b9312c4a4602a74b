#include "planner/component_planner.hpp"

#include <algorithm>
#include <numeric>

#include "base/progress.hpp"
#include "base/sorting.hpp"
#include "base/tuning.hpp"
#include "diagram/counts.hpp"
#include "engines/polynomials/chain.hpp"
#include "engines/polynomials/order.hpp"
#include "engines/search/algebras.hpp"
#include "engines/search/clause_search.hpp"
#include "engines/search/cover.hpp"
#include "engines/search/graph_search.hpp"
#include "engines/tables/optima.hpp"
#include "engines/tables/states.hpp"
#include "engines/tables/tables.hpp"

namespace wild {

using namespace tuning;

namespace {

template <class Work>
bool finishes(const Work& work) {
  try {
    work();
    return true;
  } catch (const OutOfWork&) {
    return false;
  }
}

// Nanoseconds at the least, for the order that guides the search. Each constraint is a clique in
// its graph. The search for exact covers takes no guide.
double price_of_guide(const Formula& formula) {
  if (ExactCover::of(formula)) return kUnlimited;
  double pairs = 0;
  formula.for_each_scope([&](std::span<const Lit> scope) {
    const auto size = static_cast<double>(std::min(scope.size(), kWidestGuide));
    pairs += size * (size - 1) / 2;
  });
  return kGuidePair * pairs;
}

}  // namespace

ComponentPlanner::ComponentPlanner(Component component, Engine engine, std::span<const Var> hint)
    : component_(std::move(component)), engine_(engine) {
  const Formula& formula = component_.formula;
  is_two_cnf_ = formula.is_cnf() && formula.clauses.item_count() == 2 * formula.clauses.size();
  if (formula.variables <= kLargestSearchGraph && formula.is_conflict_graph()) {
    graph_ = formula.primal_graph();
  }
  if (!hint.empty()) {
    hint_ = numbers_below(formula.variables);
    sort_by(hint_, [&](Var v) { return hint[component_.names[v]]; });
  }
}

bool ComponentPlanner::tables_apply() const {
  return engine_ != Engine::kSearch && component_.formula.counted == component_.formula.variables;
}

bool ComponentPlanner::needs_states(const Job& job) const {
  return !is_two_cnf_ && (job.needs_members || !component_.formula.is_cnf());
}

OrderSearch& ComponentPlanner::orders() {
  if (!orders_) {
    network_ = std::make_unique<Network>(component_.formula);
    Graph graph = is_small_graph() ? graph_ : network_->graph();
    std::vector<Var> owners = is_two_cnf_ ? std::vector<Var>() : network_->owners(graph);
    orders_ =
        std::make_unique<OrderSearch>(std::move(graph), kWidestBag - 1, std::move(owners), hint_);
  }
  return *orders_;
}

Choice ComponentPlanner::choose_tables(const Job& job, double ceiling) {
  if (!tables_apply()) return {nullptr, kUnlimited};
  const bool has_states = needs_states(job);
  Effort effort = job.on_tables;
  if (has_states) effort.entries += 2 * kStateTerm / kState;
  auto tree = orders().best(effort, has_states ? std::min(ceiling, kMostStateWork) : ceiling);
  double cost = tree ? tree->cost_for(job.on_tables) : kUnlimited;
  if (tree && has_states) {
    const double listing = estimate_states(*network_, *tree);
    cost = listing > kMostStateWork ? kUnlimited : cost + listing;
  }
  return cost < kLongestRun ? Choice{std::move(tree), cost} : Choice{nullptr, kUnlimited};
}

// Whether they cost less than it takes to estimate the search on a graph.
bool ComponentPlanner::are_tables_cheap(Job job, double ceiling) {
  // Nanoseconds for each cubed vertex: a walk of the estimate reads the matrix at each depth.
  constexpr double kEstimate = 0.2;
  const double price = std::max(kNegligible, kEstimate * std::pow(graph_.size(), 3));
  job.on_tables.most_planning = std::min(job.on_tables.most_planning, kPlanningShare * price);
  return choose_tables(job, ceiling).cost < price;
}

Choice ComponentPlanner::choose(const Job& job, double ceiling) {
  const Var n = component_.formula.variables;
  if (engine_ == Engine::kAuto && is_small_graph() && n <= kAlwaysSearched)
    return {nullptr, std::min(job.on_search, 10.0) * kSmallSearch * n * n};
  if (!is_small_graph() || engine_ == Engine::kTables || job.on_search == kUnlimited) {
    Choice tables = choose_tables(job, std::min(ceiling, kLongestRun));
    if (tables.tables || !is_small_graph() || job.on_search == kUnlimited) return tables;
  }
  if (job.search_up_to == 0 && are_tables_cheap(job, ceiling)) return choose_tables(job, ceiling);
  if (!search_estimate_) {
    const auto first = tables_apply() ? orders().best({.ordered = true}, 0) : nullptr;
    const double enough =
        first ? std::clamp(kFarBehind * first->cost, kCheapDiagram, kBeyondReach) : kBeyondReach;
    search_estimate_ = estimate_graph_search(graph_, enough);
  }
  Choice search{nullptr, job.on_search * *search_estimate_};
  if (search.cost < job.search_up_to) return search;
  Choice tables = choose_tables(job, std::min({ceiling, search.cost, kLongestRun}));
  if (tables.cost < search.cost) return tables;
  if (job.on_tables.most_planning == kUnlimited) note_estimate(search.cost, 0);
  return search;
}

Job ComponentPlanner::polynomial_job() {
  Job job = polynomial(component_.formula.variables);
  if (component_.formula.variables <= kLongPolynomial) return job;
  if (const Choice look = choose_tables(Job::forecast(kFirstLook), kUnlimited); look.tables) {
    const Elimination tree = polynomial_order(network_->graph(), *look.tables, kWidestBag - 1);
    const double counts = polynomial_cost(tree) / look.tables->cost_for({.digits = 0});
    // A count's order is only the start of a polynomial's, so it is worth little of that cost.
    constexpr double kShareForCountsOrder = 0.04;
    job.on_tables.entries = std::clamp(kShareForCountsOrder * counts, 1.0, job.on_tables.entries);
  }
  return job;
}

std::shared_ptr<const Plan> ComponentPlanner::polynomial_plan(const Elimination& for_count,
                                                              const Job& job, double budget) {
  const Graph graph = network_->graph();
  Elimination tree = polynomial_order(graph, for_count, kWidestBag - 1);
  if (!needs_states(job)) {
    tree = refined_for_polynomial(graph, std::move(tree), kWidestBag - 1);
    return std::make_shared<Plan>(*network_, tree, job.fuses, job.bytes_per_entry,
                                  polynomials::kLongestChainedGroup);
  }
  // An order knows nothing of the constraints' states, which may be far more in the new one.
  const auto cost = [&](const Elimination& each) {
    return polynomial_cost(each) * estimate_states(*network_, each) / each.states;
  };
  std::shared_ptr<const Plan> plan;
  const auto attempt = [&](const Elimination& each) {
    return finishes([&] {
      plan = std::make_shared<Plan>(
          Plan::with_states(*network_, each, job.fuses, std::min(budget, kMostStateWork)));
    });
  };
  if (cost(tree) < cost(for_count) && attempt(tree)) return plan;
  attempt(for_count);
  return plan;
}

std::shared_ptr<const Plan> ComponentPlanner::plan(const Choice& choice, const Job& job,
                                                   double budget) {
  if (job.is_polynomial) return polynomial_plan(*choice.tables, job, budget);
  const bool has_states = needs_states(job);
  budget = has_states ? std::min(budget, kMostStateWork) : 0;
  if (kept_.tree == choice.tables && kept_.fuses == job.fuses && kept_.has_states == has_states) {
    // Whether a budget is enough must not depend on what a larger one has found.
    if (kept_.plan ? budget >= kept_.budget : budget <= kept_.budget) return kept_.plan;
  }
  kept_ = {};
  std::shared_ptr<const Plan> plan;
  if (has_states) {
    finishes([&] {
      plan =
          std::make_shared<Plan>(Plan::with_states(*network_, *choice.tables, job.fuses, budget));
    });
  } else {
    plan = std::make_shared<Plan>(*network_, *choice.tables, job.fuses, job.bytes_per_entry);
  }
  if (!plan || plan->bytes() < kKeptPlan)
    kept_ = {choice.tables, job.fuses, has_states, budget, plan};
  return plan;
}

Var ComponentPlanner::split_variable(double most_planning) {
  const Formula& formula = component_.formula;
  if (formula.visible == 0) return kAbsent;
  std::vector<double> worth(formula.variables, 0);
  formula.for_each_scope([&](std::span<const Lit> literals) {
    for (const Lit lit : literals) worth[variable_of(lit)] += 1;
  });
  if (const Choice choice = choose(Job::forecast(most_planning), kUnlimited); choice.tables) {
    const Elimination& tree = *choice.tables;
    for (Var p = 0; p < tree.order.size(); ++p) {
      for (const Var q : tree.scopes[p]) {
        if (tree.order[q] < formula.visible) worth[tree.order[q]] += std::exp2(tree.log_states[p]);
      }
    }
  }
  return static_cast<Var>(std::max_element(worth.begin(), worth.begin() + formula.visible) -
                          worth.begin());
}

std::shared_ptr<const Elimination> ComponentPlanner::wide_order(double ceiling) {
  if (!primal_orders_) {
    primal_orders_ = std::make_unique<OrderSearch>(component_.formula.primal_graph(), kWidestGuide);
  }
  return primal_orders_->guide(ceiling);
}

std::vector<double> ComponentPlanner::bonus(double ceiling) {
  const Formula& formula = component_.formula;
  if (!guide_price_) guide_price_ = price_of_guide(formula);
  const bool is_guided = *guide_price_ < std::min(ceiling, kLongestRun);
  return branching_bonus(is_guided ? wide_order(ceiling).get() : nullptr, formula.variables);
}

Natural ComponentPlanner::count_by_search(double budget) {
  if (is_small_graph()) {
    try {
      return count_by_graph_search(graph_, budget, search_estimate_.value_or(0));
    } catch (const CountOverflow&) {
      std::vector<Var> names = numbers_below(graph_.size());
      Builder builder(graph_.size());
      return wild::count(builder.finish(compile_by_graph_search(graph_, builder, names, budget)));
    }
  }
  return count_by_clause_search(component_.formula, bonus(budget), budget);
}

bool ComponentPlanner::wins_trial(const Job& job, const Search& search, double budget) {
  // What a count has outlasted, any other sum would. Ordered results heed no earlier question.
  if (!job.on_tables.ordered && budget <= outlasted_by_count_) return false;
  const bool finished = finishes([&] { search(budget); });
  if (!finished && job.on_search == 1) outlasted_by_count_ = std::max(outlasted_by_count_, budget);
  return finished;
}

// The search over clauses has no estimate, so it and the planning of the tables take turns at
// growing budgets. Returns the tables once they are due, and nothing if the search has finished.
std::optional<Choice> ComponentPlanner::take_turns(const Job& job, double budget,
                                                   const Search& search) {
  Job look = job;
  double last_cost = 0;
  bool has_tables = false;
  // Tables may fit where the search's cache does not. An order must not depend on that.
  const auto wins = [&](double trial) {
    try {
      return wins_trial(job, search, trial);
    } catch (const OutOfMemory&) {
      if (!has_tables || job.on_tables.ordered) throw;
      return false;
    }
  };
  for (double turn = kFirstLook / kBudgetGrowth;; turn *= kBudgetGrowth) {
    // The first turn is short, since it often suffices. No later one falls just short of the last.
    if (turn > budget || (turn >= kFirstLook && turn * kBudgetGrowth > budget)) turn = budget;
    // Where no better order is likely to shorten this trial, planning waits for it to fail.
    const bool searches_first =
        kTrialShare * last_cost > kPlanningLuck * turn && std::min(last_cost, budget) < kUnlimited;
    if (searches_first) {
      if (wins(turn)) return {};
    }
    look.on_tables.most_planning = kTurnPlanning * turn;
    Choice choice = choose(look, kTurnHorizon * turn);
    const double trial = std::min(turn, kTrialShare * choice.cost);
    has_tables = choice.tables != nullptr;
    if (choice.tables && trial < kNegligible) return choice;
    const bool is_search_alone = !choice.tables && turn > kFirstLook && turn < budget;
    if (is_search_alone && !may_fit(look, turn)) {
      if (wins_trial(job, search, budget)) return {};
      throw OutOfWork();
    }
    if (!searches_first) {
      if (wins(trial)) return {};
    }
    if (trial < turn) return choice;
    if (turn == budget) throw OutOfWork();
    last_cost = choice.cost;
  }
}

// Tables with states that are too large so far may yet fit after more planning.
bool ComponentPlanner::may_fit(const Job& look, double turn) {
  if (!needs_states(look) || !orders_ || turn > kMostStateWork) return false;
  const auto tree = orders_->best(look.on_tables, kMostStateWork);
  return tree && estimate_states(*network_, *tree) < kTurnHorizon * turn;
}

bool ComponentPlanner::needs_turns(const Job& look) {
  if (is_small_graph() || engine_ != Engine::kAuto) return false;
  // Propagation gains nothing on two-literal clauses that tables do not gain too.
  return !is_two_cnf_ || !choose(look, kUnlimited).tables;
}

std::shared_ptr<const Plan> ComponentPlanner::plan_or_search(const Job& job, double budget,
                                                             const Search& search) {
  Job look = job;
  look.on_tables.most_planning = budget;
  const std::optional<Choice> due =
      needs_turns(look) ? take_turns(job, budget, search) : choose(look, kUnlimited);
  if (!due) return nullptr;
  if (due->cost == kUnlimited) {
    search(budget);
    return nullptr;
  }
  if (due->cost > budget) throw OutOfWork();
  return run_favourite(job, choose(job, kUnlimited), budget, search);
}

// A favourite that runs far past its estimate takes turns with the other engine from then on.
std::shared_ptr<const Plan> ComponentPlanner::run_favourite(const Job& job, Choice favourite,
                                                            double budget, const Search& search) {
  double turn = kFirstLook + (kOverrun * favourite.cost);
  if (!favourite.tables) {
    // Only a search without a budget takes all threads.
    const Choice other = favourite.cost < kFirstLook ? Choice{nullptr, kUnlimited}
                                                     : choose_tables(job, favourite.cost);
    const bool is_alone = other.cost > kFarBehind * turn;
    const bool wants_threads =
        job.on_search == 1 && thread_limit() > 1 && favourite.cost > kFirstLook;
    if (is_alone) turn = wants_threads ? kUnlimited : std::max(turn, budget);
    if (wins_trial(job, search, turn)) return nullptr;
    favourite = other;
  }
  for (turn = std::min(turn, budget);; turn = std::min(turn * kBudgetGrowth, budget)) {
    if (favourite.tables && favourite.cost <= turn) {
      if (auto tables = plan(favourite, job, turn)) return tables;
    }
    const bool are_tables_out = needs_states(job) && turn >= kMostStateWork;
    if (engine_ != Engine::kTables || are_tables_out) {
      if (wins_trial(job, search, are_tables_out ? budget : turn)) return nullptr;
    }
    if (are_tables_out || turn == budget) throw OutOfWork();
  }
}

Natural ComponentPlanner::count(double budget) {
  Natural found;
  const auto tables =
      plan_or_search({}, budget, [&](double trial) { found = count_by_search(trial); });
  return tables ? count_by_tables(*tables) : found;
}

std::variant<std::shared_ptr<const Plan>, Diagram> ComponentPlanner::plan_or_diagram(
    const Job& job, double budget) {
  Diagram found;
  auto tables = plan_or_search(job, budget, [&](double trial) {
    Builder builder(component_.formula.visible);
    found = builder.finish(compile_by_search(builder, own_names(), trial));
  });
  if (tables) return tables;
  return found;
}

Ref ComponentPlanner::compile_by_search(Builder& builder, std::span<const Var> names,
                                        double budget) {
  if (is_small_graph())
    return compile_by_graph_search(graph_, builder, names, budget, search_estimate_.value_or(0));
  return compile_by_clause_search(component_.formula, bonus(budget), builder, names, budget / 2);
}

Boxed::Value ComponentPlanner::sum_by_search(const Boxed& semiring, const WeightsOf<Boxed>& weights,
                                             double budget) {
  if (is_small_graph())
    return sum_by_graph_search(graph_, semiring, weights, budget, search_estimate_.value_or(0));
  return sum_by_clause_search(component_.formula, bonus(budget), semiring, weights, budget / 2);
}

std::vector<Var> ComponentPlanner::own_names() const {
  std::vector<Var> names(component_.formula.variables, kAbsent);
  std::iota(names.begin(), names.begin() + component_.formula.visible, 0);
  return names;
}

Ref ComponentPlanner::compile_long_constraints(Builder& builder, std::span<const Var> names,
                                               double budget) {
  Ref found = kNothing;
  const auto search = [&](double trial) {
    if (kSearchPerVariable * component_.formula.variables > budget) throw OutOfWork();
    found = compile_by_search(builder, names, trial);
  };
  // The search gives long clauses fewer rows than tables with states, so it has a head start.
  if (engine_ != Engine::kTables) {
    const double head_start = std::min(2 * kCheapDiagram, budget / 2);
    if (wins_trial(kCompile, search, head_start)) return found;
    if (budget / kCompile.on_search <= head_start) throw OutOfWork();
  }
  // Both engines may use up this budget, and their nodes are counted afterwards.
  const auto tables = plan_or_search(kCompile, budget / kCompile.on_search, search);
  return tables ? compile_by_tables(*tables, builder, names) : found;
}

Ref ComponentPlanner::compile(Builder& builder, std::span<const Var> names, double& budget) {
  if (!is_two_cnf_) return compile_long_constraints(builder, names, budget);
  if (budget < kUnlimited) {
    // A diagram's order is planned for longer than a whole backward pass takes, so it must be
    // likely to fit with the order that such a pass would settle for.
    const Choice look = choose(kMembers, budget);
    if (look.tables && look.cost > kNegligible &&
        kDiagramMargin * look.tables->cost_for(kCompile.on_tables) > budget &&
        kCompile.on_search * search_estimate_.value_or(kUnlimited) > budget)
      throw OutOfWork();
  }
  const Choice choice = choose(kCompile, budget);
  if (choice.cost < kUnlimited) {
    // The cache may save a search on a graph far more than the estimate says.
    const bool worth_a_try = !choice.tables && choice.cost < kCacheLuck * budget;
    if (choice.cost > budget && !worth_a_try) throw OutOfWork();
    const double search_budget = budget / kCompile.on_search;
    budget -= std::min(choice.cost, budget / 2);
    if (!choice.tables) return compile_by_graph_search(graph_, builder, names, search_budget);
    return compile_by_tables(*plan(choice, kCompile, kUnlimited), builder, names);
  }
  // Each branch of the search reads its whole component, and a graph this wide does not fall apart.
  if (budget < kUnlimited &&
      (kSearchPerVariable * component_.formula.variables > budget ||
       (engine_ == Engine::kAuto && component_.formula.is_conflict_graph()))) {
    throw OutOfWork();
  }
  if (kFirstLook < budget) {
    try {
      return compile_by_clause_search(component_.formula, bonus(kFirstLook), builder, names,
                                      kFirstLook);
    } catch (const OutOfWork&) {  // NOLINT(bugprone-empty-catch): worth a better order, then
    }
  }
  return compile_by_clause_search(component_.formula, bonus(budget), builder, names,
                                  budget / kCompile.on_search);
}

}  // namespace wild

// The numbers by which the planner chooses and budgets. None of them can change an answer.
//
// Times are nanoseconds of counted work, on one core of a current desktop processor.
#pragma once

#include <algorithm>
#include <cstddef>

#include "base/job.hpp"
#include "base/lists.hpp"

namespace wild::tuning {

// What tables cost ------------------------------------------------------------------------------

inline constexpr double kStep = 300;            // ns to plan and run a step, however small
inline constexpr double kState = 2;             // ns for a state's two terms, of one limb
inline constexpr double kLimb = 0.8;            // ns for each further limb of a state
inline constexpr double kVerticesPerLimb = 95;  // a sparse graph has about 1.6^n independent sets
inline constexpr double kShapeState = 20;       // ns for a state, if no two blocks share a pattern
inline constexpr double kShapeBlock = 150;      // ns for a block; there are about sqrt(states)

inline constexpr double kStateStep = 2000;      // ns to set up a step of tables with states
inline constexpr double kStateTerm = 12;        // ns to hash one of their terms and to file it
inline constexpr double kMostStateWork = 2e10;  // ns; at six bytes a term, 10 GB
inline constexpr double kKeptPlan = 32 << 20;   // bytes; a smaller plan waits for the next question

// The search for an order -----------------------------------------------------------------------

// Planning may take this share of what it could save: a doubled effort gains about a third.
inline constexpr double kPlanningShare = 0.4;
inline constexpr double kOvertakingChance = 0.3;  // that an order just behind another overtakes it
// On a lattice, annealing never beats the sweep. After so many ns in vain it gets this much less.
inline constexpr double kPlanningInVain = 1e8;
inline constexpr double kChanceAfterFailing = 0.25;
inline constexpr std::size_t kLastRound = 16;  // each doubles the effort; the last takes 20 s
inline constexpr double kRotation = 110;       // ns for a move of the annealer
inline constexpr double kFirstRotations = 40;  // for each vertex; fewer never beat the greedy order
// Nanoseconds; from here two tries beat one of twice the length.
inline constexpr double kWorthTwoChains = 3e7;
inline constexpr double kDissectionShare = 0.3;    // of a round; on an expander it is spent in vain
inline constexpr double kPromisingDissection = 4;  // times the best cost: the next may be luckier
inline constexpr double kGuideShare = 0.05;  // of a search's budget, for the order that guides it
inline constexpr double kGuidePair = 20;     // ns for each edge of its graph
inline constexpr double kLongGuidePlanning = 3e7;  // ns; a search gains little from a better order
inline constexpr double kPolish = 0.8;  // heat for an order from the coarse graph: keeps its form
inline constexpr double kPolishShare = 0.2;  // of a coarse round, spent on the whole graph
inline constexpr double kCoarsePrice = 0.6;  // of a round on the whole graph: it has fewer vertices
inline constexpr double kCoarseBits = 1.6;   // a vertex and a clause of its own have three states
inline constexpr std::size_t kFirstFineRound = 8;  // from here, every other is on the whole graph
inline constexpr std::size_t kLongChain = 8192;    // vertices; from here long numbers cost the most
inline constexpr double kCostlyLink = 1500;  // ns a vertex, above which a balanced chain may win
inline constexpr std::size_t kChainSegment = 512;  // vertices whose count fits a few limbs

// Tables or search ------------------------------------------------------------------------------

inline constexpr Var kAlwaysSearched = 40;    // vertices: done before an order would be found
inline constexpr double kSmallSearch = 50;    // ns for each pair of vertices of such a graph
inline constexpr double kNegligible = 3e5;    // ns; less than it takes to estimate another engine
inline constexpr double kLongestRun = 1e15;   // ns: two weeks
inline constexpr double kBeyondReach = 1e19;  // ns; an estimate stops here
// Times the first order's cost: the search's estimate stops.
inline constexpr double kFarBehind = 30;
inline constexpr double kFirstLook = 2e7;   // ns of search before a better order is sought
inline constexpr double kBudgetGrowth = 8;  // from turn to turn, so lost turns cost a seventh
inline constexpr double kOverrun = 4;       // times its estimate: the favourite is back in the race
inline constexpr double kTurnPlanning = 1.0 / 3;  // of a turn's budget, for the tables' order
inline constexpr double kPlanningLuck = 10;       // times: one turn's planning seldom gains more
// Times a turn's budget: costlier tables are not planned.
inline constexpr double kTurnHorizon = 1e4;
// Of the tables' cost, bet on the search finishing first.
inline constexpr double kTrialShare = 0.12;
// Variables; a wider order tells the search nothing.
inline constexpr std::size_t kWidestGuide = 400;
inline constexpr double kCheapDiagram = 2e7;  // ns; a search this cheap is preferred for fewer rows
// Times its estimate: a large diagram outgrows the cache, and ranks need the count of every node.
inline constexpr double kDiagramMargin = 3;
inline constexpr double kCacheLuck = 100;  // times: what the cache may save on a search's estimate
inline constexpr double kSearchPerVariable = 5e4;  // ns that a search on clauses takes at the least
// Variables. A polynomial of more is priced by a look at its order, since a tree that is balanced
// takes far fewer passes than a sweep.
inline constexpr Var kLongPolynomial = 400;

// Questions, as multiples of a count --------------------------------------------------------------

// Every entry becomes a node, and a node takes a hash table.
inline constexpr Job kCompile{.on_tables = {.entries = 30, .digits = 3, .ordered = true},
                              .on_search = 4,
                              .needs_members = true,
                              .search_up_to = kCheapDiagram,
                              .bytes_per_entry = 40,
                              .fuses = false};
// Two passes on short gains. The search would have to build the whole diagram.
inline constexpr Job kOptimum{.on_tables = {.entries = 0.7, .digits = 0, .ordered = true},
                              .on_search = kUnlimited,
                              .needs_members = true,
                              .bytes_per_entry = 2};
// The same passes; the search has a list of long numbers for each component.
inline constexpr Job kBestTerms{.on_tables = {.entries = 1, .digits = 0},
                                .on_search = 6,
                                .needs_members = true,
                                .bytes_per_entry = 2};
// For short weights: a few passes, each for 200 bits of the answer.
inline constexpr double kShortWeights = 500;  // bits, of all weights together
inline constexpr Job kIntegers{
    .on_tables = {.entries = 5, .digits = 5}, .on_search = 8, .bytes_per_entry = 32};
// One pass on doubles; the search loses its packed cache.
inline constexpr Job kReals{
    .on_tables = {.entries = 1, .digits = 0}, .on_search = 4, .needs_members = true};

// Two passes, on doubles or on counts. The search would have to build the whole diagram.
inline constexpr Job kMembers{.on_tables = {.entries = 2, .digits = 1, .ordered = true},
                              .on_search = 4,
                              .needs_members = true};

// A sparse graph has a degree of about 0.4 and 0.6 bits for each vertex. A pass takes eight points
// and 49 bits.
constexpr double polynomial_passes(double variables) {
  return (1 + (variables / 20)) * (1 + (variables / 80));
}

// A pass costs two counts, and the average table takes a quarter of the last one's passes.
constexpr Job polynomial(Var variables) {
  return {.on_tables = {.entries = 2 + (polynomial_passes(variables) / 2), .digits = 0},
          .on_search = 8,
          .bytes_per_entry = 64,
          .is_polynomial = true};
}

// The same sum with a backward pass: its tables twice and their outsides, or else a diagram.
constexpr Job with_marginals(Job job) {
  job.on_tables.entries *= 3;
  job.on_tables.digits *= 3;
  job.on_search *= 3;
  job.bytes_per_entry *= 2;
  return job;
}

}  // namespace wild::tuning

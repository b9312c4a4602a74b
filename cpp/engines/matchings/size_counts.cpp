// The sweep's transitions are listed once, as the terms of a plan. Past the middle they are listed
// backwards: such a table holds the ways to finish from each state, and the two halves meet in a
// sum of products. So no long table has more than half of the degree and half of the digits.
#include "engines/matchings/size_counts.hpp"

#include <algorithm>

#include "engines/polynomials/size_counts.hpp"
#include "engines/tables/shape_writer.hpp"

namespace wild::matchings {
namespace {

constexpr std::uint32_t kLocalGroup = 128;  // entries; a power of 2, since a move changes bits

using Listed = std::vector<Plan::ListedStep>;

// The table at the bottom of the stack is the main one. This is the first of its steps that begins
// with half of the vertices decided, or else its last.
std::size_t middle_of(const Sweep& sweep) {
  const auto vertices = std::ranges::count(sweep.steps, false, &Step::is_join);
  std::ptrdiff_t decided = 0;
  std::size_t tables = 0;
  std::size_t middle = 0;
  for (std::size_t i = 0; i < sweep.steps.size(); ++i) {
    if (tables <= 1) middle = i;
    if (tables <= 1 && 2 * decided >= vertices) break;
    tables = tables + 1 - sweep.steps[i].inputs;
    if (!sweep.steps[i].is_join()) ++decided;
  }
  return middle;
}

Plan::ListedStep unit_step() {
  ShapeWriter writer;
  writer.add(0, 0, 0, 0);
  writer.flush(1);
  return {writer.finish(), 0};
}

Plan::ListedStep sum_of_products(std::size_t entries) {
  ShapeWriter writer;
  for (std::uint32_t i = 0; i < entries; ++i) writer.add(0, 0, i, i);
  writer.flush(1);
  return {writer.finish(), 2};
}

// Moves the stack's tables on by one step. The lowest bit of a term's choice is whether it takes
// an edge; the others only keep the moves in blocks of their own.
Plan::ListedStep list_step(const Step& planned, bool is_backward, std::vector<States>& stack) {
  const Step step = planned.with_moves(stack.back());
  if (step.is_join()) stack.pop_back();
  const std::size_t before = stack.back().size();
  // Sorted states lead to nearby ones, so with short groups the steps can be chained.
  const bool is_local = !step.is_join() && std::ranges::is_sorted(stack.back());
  ShapeWriter writer = is_local ? ShapeWriter(kLocalGroup) : ShapeWriter();
  if (!step.is_join()) writer.expect(before * step.moves.size());
  stack.back() = advance(step, stack.back(), [&](const Arcs& arcs) {
    const auto move = static_cast<std::uint32_t>(arcs.move);
    const std::uint32_t choice =
        (is_local ? 2 * move : 0) + (step.moves[move].edge == kAbsent ? 0 : 1);
    const std::uint32_t other = step.is_join() ? move : 0;
    const std::span<const Var> from = is_backward ? arcs.targets : arcs.sources;
    const std::span<const Var> to = is_backward ? arcs.sources : arcs.targets;
    for (std::size_t i = 0; i < from.size(); ++i) writer.add(to[i], choice, from[i], other);
  });
  writer.flush(is_backward ? before : stack.back().size());
  Plan::ListedStep listed{writer.finish(), step.is_join() ? 2U : 1U};
  if (is_local) tighten(listed.shape);
  return listed;
}

}  // namespace

std::vector<Natural> size_counts(const Sweep& sweep) {
  const std::size_t middle = middle_of(sweep);
  Listed steps;
  steps.push_back(unit_step());
  // Each holds one step of the main table, after those of the table that it joins.
  std::vector<Listed> backwards(1);
  std::vector<States> stack{{0}};
  std::size_t entries_at_middle = 1;
  for (std::size_t i = 0; i < sweep.steps.size(); ++i) {
    const Step& step = sweep.steps[i];
    Listed& listed = i < middle ? steps : backwards.back();
    if (i == middle) entries_at_middle = stack[0].size();
    if (step.inputs == 0 && i > 0) {
      stack.push_back({0});
      listed.push_back(unit_step());
    }
    const bool is_backward = i >= middle && stack.size() == (step.is_join() ? 2 : 1);
    listed.push_back(list_step(step, is_backward, stack));
    if (stack.back().empty()) return {};
    if (is_backward) backwards.emplace_back();
    poll();
  }
  steps.push_back(unit_step());  // every sweep ends in the one state 0
  for (; !backwards.empty(); backwards.pop_back()) {
    for (Plan::ListedStep& step : backwards.back()) steps.push_back(std::move(step));
  }
  steps.push_back(sum_of_products(entries_at_middle));
  const PerValue<std::uint32_t> sizes(steps.size(), {0, 1});
  return size_counts_by_tables(Plan::of_listed(std::move(steps)), sizes);
}

}  // namespace wild::matchings

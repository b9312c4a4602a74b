#include "engines/matchings/tables.hpp"

#include <algorithm>

#include "engines/tables/contract.hpp"

namespace wild::matchings {
namespace {

// A plan with a sweep's steps and their estimated sizes, which is all that the passes over a plan
// read. It holds no terms: a step finds them as it goes, since to keep them would take many times
// the memory of the tables.
Plan outline_of(const Sweep& sweep) {
  std::vector<Plan::ListedStep> steps(sweep.steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = sweep.steps[i];
    steps[i].inputs = step.inputs;
    steps[i].shape.entries = static_cast<std::size_t>(std::min<double>(step.states, kAbsent));
    steps[i].shape.terms = steps[i].shape.entries * (1 + step.moves.size());
  }
  steps.back().shape.entries = 1;
  return Plan::of_listed(std::move(steps));
}

template <class Values>
class SweepKernel {
 public:
  struct Table {
    States states;
    Values values;

    [[nodiscard]] std::size_t place_of(State state) const {
      return std::ranges::find(states, state) - states.begin();
    }
  };

  SweepKernel(const Sweep& sweep, const Fractions& weights) : sweep_(sweep), weights_(weights) {}

  static Table unit(Storage& /*storage*/) {
    const typename Values::Sum one = 1;
    return {{0}, Values({&one, 1})};
  }

  Table step(std::size_t index, const Table& a, const Table& b, Storage& /*storage*/) const {
    const Step step = sweep_.steps[index].with_moves(b.states);
    Table out{{}, a.values.successor(step, weights_, b.values)};
    Ticker tick;
    out.states = advance(step, a.states, [&](const Arcs& arcs) {
      out.values.resize(arcs.reached);
      out.values.add(arcs.targets, a.values, arcs.sources, weight(step, arcs.move, b));
      tick(16 + (out.values.bytes() / arcs.reached * arcs.sources.size() / 16));
    });
    out.values.finish();
    return out;
  }

  // `b` is the upper table of a join.
  [[nodiscard]] typename Values::Weight weight(const Step& step, std::size_t move,
                                               const Table& b) const {
    return step.is_join() ? b.values[move] : Values::weight_of(step.moves[move], weights_);
  }

  [[nodiscard]] Table forwards() const {
    Storage storage;
    return contract(outline_of(sweep_), *this, storage);
  }

  void backwards(StepVisitor<SweepKernel, Table> visit) const {
    Storage storage;
    const double bytes_per_entry = sizeof(State) + Values::bytes_per_value(sweep_, weights_);
    retrace(outline_of(sweep_), *this, storage, bytes_per_entry, visit);
  }

 private:
  const Sweep& sweep_;
  const Fractions& weights_;
};

// Calls report(step, the weight of the members that take each of its moves), for the members that
// end in one state. Returns the last table.
template <class Values, class Report>
auto weigh_moves(const Sweep& sweep, const Fractions& weights, State ending, const Report& report) {
  using Sums = std::vector<typename Values::Sum>;
  using Table = typename SweepKernel<Values>::Table;
  const SweepKernel<Values> kernel(sweep, weights);
  Table last;
  std::vector<Values> outsides;  // for each table of the stack, the weight of all that comes after
  Ticker tick;
  kernel.backwards([&](std::size_t index, const Table& a, const Table& b, const Table& out) {
    if (index + 1 == sweep.steps.size()) {
      last = out;
      Sums seeds;
      for (const State state : out.states) seeds.emplace_back(state == ending ? 1 : 0);
      outsides.emplace_back(seeds);
    }
    const Step step = sweep.steps[index].with_moves(b.states);
    const Values after = std::move(outsides.back());
    Values& before = outsides.back() = after.successor(step, weights, b.values);
    before.resize(a.states.size());
    Sums sums(step.moves.size());
    advance(step, a.states, [&](const Arcs& arcs) {
      before.add(arcs.sources, after, arcs.targets, kernel.weight(step, arcs.move, b));
      sums[arcs.move] += Values::through(arcs, a.values, after);
      tick(64 + (before.bytes() / a.states.size() * arcs.sources.size()));
    });
    before.finish();
    if (step.is_join()) {
      outsides.emplace_back(sums);
      return;
    }
    if (step.inputs == 0) outsides.pop_back();
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = Values::times(sums[k], kernel.weight(step, k, b));
    report(step, sums);
  });
  return last;
}

using ExactKernel = SweepKernel<Naturals>;
using ExactTable = ExactKernel::Table;

// Each draw holds a state of each table, and a rank below its value, which picks an arc into it.
class Draws {
 public:
  Draws(const ExactKernel& kernel, Generator& generator, Packed& members)
      : kernel_(kernel), generator_(generator), members_(members) {}

  // False if the members weigh nothing.
  bool start(const ExactTable& last) {
    if (last.states.empty() || last.values[0].empty()) return false;
    for (Draw& draw : waiting_.emplace_back(members_.count)) draw = drawn(last.values, 0);
    return true;
  }

  void step_back(const Step& step, const ExactTable& a, const ExactTable& b,
                 const ExactTable& out) {
    if (step.is_join()) waiting_.emplace_back(members_.count);
    Vector<Draw>& draws = waiting_.end()[step.is_join() ? -2 : -1];
    // For each state of `out`, a linked list of the draws that have yet to find their arc into it.
    Vector<Var> firsts(out.states.size(), kAbsent);
    Vector<Var> nexts(members_.count);
    for (Var d = 0; d < nexts.size(); ++d) nexts[d] = std::exchange(firsts[draws[d].state], d);
    advance(step, a.states, [&](const Arcs& arcs) {
      for (std::size_t k = 0; k < arcs.targets.size(); ++k) {
        Var* link = &firsts[arcs.targets[k]];
        if (*link == kAbsent) continue;
        const Natural weight(kernel_.weight(step, arcs.move, b));
        const Natural through = Natural(a.values[arcs.sources[k]]) * weight;
        for (; *link != kAbsent; tick_(4 + through.limbs().size())) {
          Draw& draw = draws[*link];
          if (draw.rank >= through) {
            draw.rank -= through;
            link = &nexts[*link];
            continue;
          }
          draw.state = arcs.sources[k];
          if (weight != 1) draw = drawn(a.values, draw.state);
          if (step.is_join()) waiting_.back()[*link] = drawn(b.values, arcs.move);
          if (const Var e = step.moves[arcs.move].edge; e != kAbsent)
            members_.bytes[(*link * members_.width) + (e / 8)] |= 0x80 >> (e % 8);
          *link = nexts[*link];
        }
      }
    });
    if (step.inputs == 0) waiting_.pop_back();
  }

 private:
  struct Draw {
    Var state = 0;
    Natural rank;
  };

  Draw drawn(const Naturals& values, std::size_t state) {
    return {static_cast<Var>(state), Natural(generator_.below(values[state]))};
  }

  const ExactKernel& kernel_;
  Generator& generator_;
  Packed& members_;
  std::vector<Vector<Draw>> waiting_;  // for each table of the stack
  Ticker tick_;
};

// One more bit of the state holds the sign, so that the tables need none.
Sweep with_sign(Sweep sweep, const Fractions& weights) {
  for (Step& step : sweep.steps) {
    step.bits = sweep.width + 1;
    step.sign = State{1} << sweep.width;
    step.states *= 2;
    for (Move& move : step.moves) {
      if (move.edge != kAbsent && weights.numerators[move.edge].negative) move.flip = step.sign;
    }
  }
  return sweep;
}

}  // namespace

ExactSums exact_sums(const Sweep& sweep, const Fractions& weights, bool by_edge) {
  const bool is_signed = std::ranges::any_of(weights.numerators, &Integer::negative);
  const Sweep copy = is_signed ? with_sign(sweep, weights) : Sweep();
  const Sweep& used = is_signed ? copy : sweep;
  ExactSums result{{}, std::vector<Integer>(by_edge ? sweep.edges : 0)};
  ExactTable last;
  if (!by_edge) last = ExactKernel(used, weights).forwards();
  for (const State ending : {State{0}, State{1} << sweep.width}) {
    if (ending != 0 && !is_signed) break;
    const auto add = [&](Integer& sum, const Natural& part) {
      sum += ending == 0 ? Integer{part} : -Integer{part};
    };
    const auto report = [&](const Step& step, const std::vector<Natural>& sums) {
      for (std::size_t k = 0; k < sums.size(); ++k) {
        if (step.moves[k].edge != kAbsent) add(result.by_edge[step.moves[k].edge], sums[k]);
      }
    };
    if (by_edge) last = weigh_moves<Naturals>(used, weights, ending, report);
    if (const std::size_t place = last.place_of(ending); place < last.states.size())
      add(result.total, Natural(last.values[place]));
  }
  return result;
}

std::optional<RoundedSums> rounded_sums(const Sweep& sweep, const Fractions& weights, bool shares) {
  const std::vector<double> zeros(shares ? sweep.edges : 0);
  RoundedSums result{{}, zeros, zeros};
  const auto report = [&](const Step& step, const std::vector<long double>& sums) {
    std::vector<Var> edges;
    edges.reserve(step.moves.size());
    for (const Move& move : step.moves) edges.push_back(move.edge);
    result.share_out(edges, sums);
  };
  try {
    const auto last = shares ? weigh_moves<Floats>(sweep, weights, 0, report)
                             : SweepKernel<Floats>(sweep, weights).forwards();
    if (last.states.empty()) return std::nullopt;
    result.total = last.values.real(0);
  } catch (const OutOfRange&) {
    return std::nullopt;
  }
  return result;
}

void sample_sweep(const Sweep& sweep, const Fractions& weights, std::size_t count,
                  Generator& generator, Packed& members) {
  while (members.count < count) members.add_empty();
  const ExactKernel kernel(sweep, weights);
  Draws draws(kernel, generator, members);
  bool has_weight = true;
  kernel.backwards([&](std::size_t index, const auto& a, const auto& b, const auto& out) {
    if (index + 1 == sweep.steps.size()) has_weight = draws.start(out);
    if (has_weight) draws.step_back(sweep.steps[index].with_moves(b.states), a, b, out);
  });
  if (!has_weight) members = Packed(sweep.edges);
}

Diagram compile_sweep(const Sweep& sweep, double budget) {
  struct Table {
    States states{0};
    Vector<Ref> nodes{kEmptySet};
  };
  Builder builder(sweep.edges);
  std::vector<Table> stack;
  for (const Step& step : sweep.steps) {
    if (step.inputs == 0) stack.emplace_back();
    const Table other = step.is_join() ? std::move(stack.back()) : Table();
    if (step.is_join()) stack.pop_back();
    Table& table = stack.back();
    Vector<std::pair<Var, Ref>> branches;
    const auto visit = [&](const Arcs& arcs) {
      budget -= static_cast<double>(arcs.sources.size());
      if (budget < 0) throw OutOfWork();
      Ref taken = step.is_join() ? other.nodes[arcs.move] : kEmptySet;
      if (!step.is_join() && step.moves[arcs.move].edge != kAbsent)
        taken = one(step.moves[arcs.move].edge);
      for (std::size_t i = 0; i < arcs.sources.size(); ++i)
        branches.emplace_back(arcs.targets[i], builder.join({taken, table.nodes[arcs.sources[i]]}));
    };
    table.states = advance(step.with_moves(other.states), table.states, visit);
    const Lists by_state = Lists::grouped(table.states.size(), [&](const auto& add) {
      for (const auto& [state, branch] : branches) add(state, branch);
    });
    table.nodes.resize(table.states.size());
    for (std::size_t i = 0; i < by_state.size(); ++i) table.nodes[i] = builder.unite(by_state[i]);
  }
  return builder.finish(stack[0].nodes.empty() ? kNothing : stack[0].nodes[0]);
}

}  // namespace wild::matchings

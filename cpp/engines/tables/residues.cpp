// The tuned kernel for integers: weighted counts and marginals as values modulo primes.
#include <cassert>
#include <cmath>

#include "base/cpu.hpp"
#include "base/modular.hpp"
#include "engines/tables/contract.hpp"
#include "engines/tables/lanes.hpp"
#include "engines/tables/sums.hpp"
#include "engines/tables/tables.hpp"

namespace wild {
namespace {

constexpr double kMostForPasses = 1e9;      // bytes of tables, if each thread has its own
constexpr double kTermsWorthThreads = 2e4;  // of a pass, which then outlasts a thread's start
// With fewer terms than this to a step, turning weights into residues and back outweighs the steps,
// and most of those would have had short numbers.
constexpr double kThinStep = 20;
constexpr double kFewTerms = 2e3;  // of a whole plan: less than it takes to find the primes

class ResidueKernel {
 public:
  using Table = Entries<Residue>;
  struct alignas(Residue) Weight {
    Lanes if_false, if_true;
    std::array<bool, 2> is_one;
  };

  ResidueKernel(const Plan& plan, const Moduli& moduli, const std::vector<Weight>& weights)
      : plan_(plan), moduli_(moduli), weights_(weights) {}

  static Table unit(Storage& storage) { return {storage, 1, {Lanes{} + 1}}; }

  // As SumKernel::pass_down, but it adds to holding[v] only the terms in which v is true.
  void pass_down(std::size_t index, const Table& a, const Table& b, std::vector<Table>& outsides,
                 const Table& holding, Storage& storage) const {
    const Shape& shape = plan_.shape(index);
    const Table above = std::move(outsides.back());
    outsides.pop_back();
    std::array below{Table(storage, a.size(), Residue()), Table(storage, b.size(), Residue())};
    with_best_cpu([&] {
      Ticker tick;
      for (const Shape::Group& group : shape.groups) {
        for (std::uint32_t i = group.first_block; i < group.end_block; ++i) {
          spread(index, shape.blocks[i], lanes(above) + group.out, {lanes(a), lanes(below[0])},
                 {lanes(b), lanes(below[1])}, lanes(holding));
          tick(4 * std::size_t{shape.blocks[i].length});
        }
      }
    });
    for (std::size_t i = 0; i < plan_.steps()[index].inputs(); ++i)
      outsides.push_back(std::move(below[i]));
  }

  [[nodiscard]] Table step(std::size_t index, const Table& a, const Table& b,
                           Storage& storage) const {
    const Shape& shape = plan_.shape(index);
    Table out(storage, shape.entries);
    fill_groups(shape, 2, [&](Groups groups) {
      with_best_cpu([&] {
        Ticker tick;
        for (const Shape::Group& group : groups) fill(index, group, a, b, out, tick);
      });
    });
    return out;
  }

 private:
  static constexpr std::uint32_t kScratch = 512;  // residues: half of the first cache

  struct Input {
    const Lanes* inside;
    Lanes* outside;
  };

  static Lanes* lanes(const Table& table) { return reinterpret_cast<Lanes*>(table.data()); }

  void fill(std::size_t index, const Shape::Group& group, const Table& a, const Table& b,
            const Table& out, Ticker& tick) const {
    const Shape& shape = plan_.shape(index);
    const Moduli moduli = moduli_;
    Lanes* target = lanes(out) + group.out;
    if (plan_.steps()[index].b == kAbsent) {
      sum_blocks(index, group, moduli, target, lanes(a), tick);
      return;
    }
    for (std::uint32_t j = 0; j < group.length; ++j) target[j] = Lanes{};
    for (std::uint32_t i = group.first_block; i < group.end_block;) {
      const Shape::Block& block = shape.blocks[i++];
      add_block(index, block, moduli, target, lanes(a) + block.a, lanes(b) + block.b);
      if (i == group.end_block || (i - group.first_block) % kTermsBetweenReductions == 0) {
        for (std::uint32_t j = 0; j < group.length; ++j) moduli.reduce(target[j]);
      }
      tick(block.length);
    }
  }

  // Returns false if the weight is 1.
  bool weigh(std::size_t index, std::uint32_t choice, Lanes& total) const {
    bool weighted = false;
    for (const Var v : plan_.eliminated(index)) {
      const Weight& weight = weights_[v];
      if (!weight.is_one[choice % 2]) {
        const Lanes& factor = choice % 2 == 1 ? weight.if_true : weight.if_false;
        if (std::exchange(weighted, true)) {
          moduli_.multiply(total, factor);
        } else {
          total = factor;
        }
      }
      choice /= 2;
    }
    return weighted;
  }

  void spread(std::size_t index, const Shape::Block& block, const Lanes* above, const Input& a,
              const Input& b, Lanes* sums) const {
    const Moduli moduli = moduli_;
    Lanes weight{};
    const bool weighted = weigh(index, block.choice, weight);
    const bool has_b = plan_.steps()[index].b != kAbsent;
    Lanes total{};
    std::uint32_t unreduced = 0;
    for (const auto& at : plan_.shape(index).pattern(block)) {
      Lanes term = above[at.out];
      if (weighted) moduli.multiply(term, weight);
      if (has_b) {
        Lanes to_b = term;
        moduli.multiply(to_b, a.inside[block.a + at.a]);
        moduli.reduce(b.outside[block.b + at.b] += to_b);
        moduli.multiply(term, b.inside[block.b + at.b]);
      }
      moduli.reduce(a.outside[block.a + at.a] += term);
      if (block.choice == 0) continue;
      moduli.multiply(term, a.inside[block.a + at.a]);
      total += term;
      if (++unreduced % kTermsBetweenReductions == 0) moduli.reduce(total);
    }
    moduli.reduce(total);
    for (std::uint32_t choice = block.choice; const Var v : plan_.eliminated(index)) {
      if (std::exchange(choice, choice / 2) % 2 == 1) moduli.reduce(sums[v] += total);
    }
  }

  // For a step with one input: most often a copy, and then a few weighted terms.
  void sum_blocks(std::size_t index, const Shape::Group& group, const Moduli& moduli, Lanes* target,
                  const Lanes* input, Ticker& tick) const {
    const Shape& shape = plan_.shape(index);
    Lanes weight{};
    std::uint32_t i = group.first_block;
    if (shape.covers(group, i) && !weigh(index, shape.blocks[i].choice, weight)) {
      const Shape::Block& block = shape.blocks[i++];
      for (const auto& at : shape.pattern(block)) target[at.out] = input[block.a + at.a];
    } else {
      for (std::uint32_t j = 0; j < group.length; ++j) target[j] = Lanes{};
    }
    for (; i < group.end_block; ++i) {
      const Shape::Block& block = shape.blocks[i];
      const bool weighted = weigh(index, block.choice, weight);
      for (const auto& at : shape.pattern(block)) {
        Lanes term = input[block.a + at.a];
        if (weighted) moduli.multiply(term, weight);
        term += target[at.out];
        moduli.reduce(term);
        target[at.out] = term;
      }
    }
    tick(std::size_t{group.length} * (group.end_block - group.first_block));
  }

  void add_block(std::size_t index, const Shape::Block& block, const Moduli& moduli, Lanes* target,
                 const Lanes* a, const Lanes* b) const {
    const auto pattern = plan_.shape(index).pattern(block);
    Lanes weight{};
    bool weighted = weigh(index, block.choice, weight);

    // The shorter input takes the weight once, instead of each term.
    alignas(32) Lanes scratch[kScratch];  // NOLINT(modernize-avoid-c-arrays)
    const std::uint32_t shorter = std::min(block.a_length, block.b_length);
    if (weighted && shorter <= std::min(kScratch, block.length)) {
      const Lanes*& input = block.a_length < block.b_length ? a : b;
      for (std::uint32_t j = 0; j < shorter; ++j) {
        scratch[j] = input[j];
        moduli.multiply(scratch[j], weight);
      }
      input = scratch;
      weighted = false;
    }
    const bool repeats = plan_.shape(index).repeats;
    for (const auto& at : pattern) {
      Lanes term = a[at.a];
      moduli.multiply(term, b[at.b]);
      if (weighted) moduli.multiply(term, weight);
      target[at.out] += term;
      if (repeats) moduli.reduce(target[at.out]);
    }
  }

  const Plan& plan_;
  Moduli moduli_;
  const std::vector<Weight>& weights_;
};

// No sum over some of the models is larger.
Natural bound_of_sums(const Plan& plan, const WeightsOf<Integers>& weights) {
  const auto is_small = [](const auto& weight) {
    return weight[0].magnitude <= 1 && weight[1].magnitude <= 1;
  };
  if (std::ranges::all_of(weights, is_small)) return count_by_tables(plan);
  std::vector<Natural> factors;
  for (const auto& weight : weights) factors.push_back(weight[0].magnitude + weight[1].magnitude);
  return Natural::product(std::move(factors));
}

// The variables past the given ones stand for long clauses, and weigh -1.
std::vector<ResidueKernel::Weight> weights_modulo(const Plan& plan, const Moduli& moduli,
                                                  const WeightsOf<Integers>& given) {
  std::vector<ResidueKernel::Weight> weights(plan.variables(),
                                             {Lanes{} + 1, Lanes{} - 1, {true, false}});
  for (Var v = 0; v < plan.plain_variables(); ++v) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const auto prime = static_cast<Limb>(moduli.prime[lane]);
      weights[v].if_false[lane] = static_cast<double>(residue_of(given[v][0], prime));
      weights[v].if_true[lane] = static_cast<double>(residue_of(given[v][1], prime));
    }
    weights[v].is_one = {given[v][0] == Integers::one(), given[v][1] == Integers::one()};
  }
  return weights;
}

// The total, and with `by_variable` then for each variable the part of it in which that is true.
std::vector<Integer> sums_by_residues(const Plan& plan, const WeightsOf<Integers>& given,
                                      bool by_variable) {
  const Natural bound = bound_of_sums(plan, given);
  const std::vector<Limb> primes = primes_for(bound.bit_length());
  const std::size_t sums = 1 + (by_variable ? given.size() : 0);
  std::vector<Limb> residues(sums * primes.size());  // by sum, then by prime
  const std::size_t passes = (primes.size() + kLanes - 1) / kLanes;
  // Whole passes share out best, if each thread can have its own tables.
  const unsigned threads = thread_limit();
  const double entries =
      by_variable ? 3 * std::sqrt(plan.entries() * plan.peak_entries()) : 4 * plan.peak_entries();
  const bool by_pass =
      entries * sizeof(Residue) * threads < std::min(memory_left(), kMostForPasses) &&
      plan.terms() > kTermsWorthThreads;
  Progress progress(static_cast<double>(passes));
  parallel_for(passes, by_pass ? threads : 1, [&](std::size_t pass) {
    // The last prime also fills the lanes that are left over.
    const auto prime_in = [&](std::size_t lane) {
      return std::min((pass * kLanes) + lane, primes.size() - 1);
    };
    Moduli moduli{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      moduli.prime[lane] = static_cast<double>(primes[prime_in(lane)]);
      moduli.inverse[lane] = 1 / moduli.prime[lane];
    }
    using Table = ResidueKernel::Table;
    const std::vector<ResidueKernel::Weight> weights = weights_modulo(plan, moduli, given);
    const ResidueKernel kernel(plan, moduli, weights);
    Storage storage;
    const auto report = [&](std::size_t sum, const Residue& residue) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double value = residue.lanes[lane];
        assert(std::abs(value) < moduli.prime[lane] && value == std::trunc(value));
        residues[(sum * primes.size()) + prime_in(lane)] =
            static_cast<Limb>(value < 0 ? value + moduli.prime[lane] : value);
      }
    };
    if (by_variable) {
      const Table holding(storage, plan.variables(), Residue());
      std::vector<Table> outsides;
      outsides.push_back(ResidueKernel::unit(storage));
      retrace(plan, kernel, storage, sizeof(Residue) * (by_pass ? threads : 1),
              [&](std::size_t index, const Table& a, const Table& b, const Table& out) {
                if (index + 1 == plan.steps().size()) report(0, out[0]);
                kernel.pass_down(index, a, b, outsides, holding, storage);
              });
      for (Var v = 0; v < given.size(); ++v) report(1 + v, holding[v]);
    } else {
      report(0, contract(plan, kernel, storage)[0]);
    }
    progress.add(1);
    poll();
  });
  const Remainders remainders(primes);
  std::vector<Integer> result;
  for (std::size_t first = 0; first < residues.size(); first += primes.size()) {
    result.push_back(remainders.combine_signed(std::span(residues).subspan(first, primes.size())));
    assert(result.back().magnitude <= bound);
    poll();
  }
  return result;
}

bool is_thin(const Plan& plan) {
  return plan.terms() < kFewTerms + (kThinStep * static_cast<double>(plan.steps().size()));
}

}  // namespace

Integer sum_by_tables(const Plan& plan, const Integers& ring, const WeightsOf<Integers>& weights) {
  return is_thin(plan) ? plain_sum(plan, ring, weights) : sums_by_residues(plan, weights, false)[0];
}

Marginals<Integer> marginals_by_tables(const Plan& plan, const Integers& ring,
                                       const WeightsOf<Integers>& weights) {
  if (is_thin(plan)) return plain_marginals(plan, ring, weights);
  std::vector<Integer> sums = sums_by_residues(plan, weights, true);
  Marginals<Integer> result{sums[0], {}};
  for (Integer& part : std::span(sums).subspan(1)) {
    Integer rest = plus(ring, -part, result.total);
    result.parts.push_back({std::move(rest), std::move(part)});
  }
  return result;
}

}  // namespace wild

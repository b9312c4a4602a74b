#include "engines/frontier/layers.hpp"

#include <algorithm>
#include <bit>

#include "semiring/reals.hpp"

namespace wild {
namespace {

// Below any total of gains, however many of them are added to it.
constexpr std::int64_t kNoPath = -2 * kLargestLinearTotal;

// Fresh memory takes longer to touch than a pass takes, so a table that is used again grows in
// leaps.
template <class T>
void refill(Vector<T>& cells, std::size_t size, const T& value) {
  const bool is_outgrown = !cells.empty() && size > cells.capacity();
  if (is_outgrown) {
    cells = Vector<T>();
    cells.reserve(size + (size / 2));
  }
  cells.assign(size, value);
}

// As LongTable, in floating point.
class RealTable {
 public:
  RealTable() = default;
  explicit RealTable(std::size_t cells) : cells_(cells, Reals::one()) {}
  void reset(std::size_t cells, const RealTable& /*source*/, std::span<const Real> /*weights*/,
             std::size_t /*terms*/) {
    refill(cells_, cells, Real());
  }

  void add(std::size_t first, std::size_t stride, const Real& weight, const RealTable& source,
           std::size_t from, std::size_t source_stride, std::size_t length) {
    for (std::size_t i = 0; i < length; ++i) {
      Real term = source.cells_[from + (i * source_stride)];
      Reals::multiply(term, weight);
      Reals::add(cells_[first + (i * stride)], term);
    }
  }
  void add_dot(Real& total, const Real& weight, std::size_t first, const RealTable& other,
               std::size_t from, std::size_t stride, std::size_t length) const {
    Real dot;
    for (std::size_t i = 0; i < length; ++i) {
      Real term = cells_[first + i];
      Reals::multiply(term, other.cells_[from + (i * stride)]);
      Reals::add(dot, term);
    }
    Reals::multiply(dot, weight);
    Reals::add(total, dot);
  }
  Real operator[](std::size_t i) const { return cells_[i]; }

 private:
  Vector<Real> cells_;
};

// And for the largest total of gains.
class BestTable {
 public:
  BestTable() = default;
  explicit BestTable(std::size_t cells) : cells_(cells, 0) {}
  void reset(std::size_t cells, const BestTable& /*source*/,
             std::span<const std::int64_t> /*gains*/, std::size_t /*terms*/) {
    refill(cells_, cells, kNoPath);
  }

  void add(std::size_t first, std::size_t stride, std::int64_t gain, const BestTable& source,
           std::size_t from, std::size_t source_stride, std::size_t length) {
    for (std::size_t i = 0; i < length; ++i) {
      std::int64_t& best = cells_[first + (i * stride)];
      best = std::max(best, gain + source.cells_[from + (i * source_stride)]);
    }
  }
  std::int64_t operator[](std::size_t i) const { return cells_[i]; }

 private:
  Vector<std::int64_t> cells_;
};

// A table of more cells than this would overflow a size, and fits no memory.
constexpr double kMostCells = 0x1p48;
// Cells. With a poll after every batch of runs, the limits are seen within a few milliseconds.
constexpr std::int64_t kLongestRun = 4096;

}  // namespace

void LongTable::reset(std::size_t cells, const LongTable& source, std::span<const Natural> weights,
                      std::size_t terms) {
  std::size_t longest = 0;
  for (const Natural& weight : weights) longest = std::max(longest, weight.bit_length());
  const std::size_t for_product = longest > 1 ? longest : 0;
  const std::size_t growth = for_product + std::bit_width(std::max<std::size_t>(terms, 1) - 1);
  // Measuring the source takes as long as a pass, so it waits until the bound asks for a new limb.
  most_bits_ = source.most_bits_ + growth;
  if (most_bits_ >= 64 * source.width_) most_bits_ = source.bits() + growth;
  width_ = 1 + (most_bits_ / 64);
  if (static_cast<double>(cells) * static_cast<double>(width_) > kMostCells) throw OutOfMemory();
  refill(limbs_, cells * width_, Limb{0});
}

std::size_t LongTable::bits() const {
  for (std::size_t limb = width_; limb-- > 0;) {
    Limb any = 0;
    const Limb* const first = limbs_.data() + limb;
    const std::size_t cells = limbs_.size() / width_;
#pragma omp simd reduction(| : any)
    for (std::size_t i = 0; i < cells; ++i) any |= first[i * width_];
    if (any != 0) return (64 * limb) + std::bit_width(any);
  }
  return 0;
}

inline void LongTable::add(std::size_t first, std::size_t stride, const Natural& weight,
                           const LongTable& source, std::size_t from, std::size_t source_stride,
                           std::size_t length) {
  const Limbs factors = weight.limbs();
  if (width_ == 1 && source.width_ == 1 && factors.size() == 1) {
    Limb* const target = &limbs_[first];
    const Limb* const term = &source.limbs_[from];
    const Limb factor = factors[0];
    if (factor == 1 && stride == 1 && source_stride == 1) {
#pragma omp simd
      for (std::size_t i = 0; i < length; ++i) target[i] += term[i];
      return;
    }
    for (std::size_t i = 0; i < length; ++i) target[i * stride] += factor * term[i * source_stride];
    return;
  }
  if (width_ == 2 && source.width_ <= 2 && factors.size() == 1 && factors[0] == 1) {
    for (std::size_t i = 0; i < length; ++i) {
      const Limbs term = source.cell(from + (i * source_stride));
      const std::array<Limb, 2> padded{term[0], term.size() == 2 ? term[1] : 0};
      add_fixed<2>(&limbs_[2 * (first + (i * stride))], padded.data(), 0);
    }
    return;
  }
  for (std::size_t place = 0; place < factors.size(); ++place) {
    if (factors[place] == 0) continue;
    for (std::size_t i = 0; i < length; ++i) {
      add_multiple({&limbs_[((first + (i * stride)) * width_) + place], width_ - place},
                   source.cell(from + (i * source_stride)), factors[place]);
    }
    if (width_ > 4 && length > 64) poll();
  }
}

void LongTable::add_dot(Natural& total, const Natural& weight, std::size_t first,
                        const LongTable& other, std::size_t from, std::size_t stride,
                        std::size_t length) const {
  if (length == 1) {
    total += (*this)[first] * other[from] * weight;
    return;
  }
  std::vector<Limb> dot(width_ + other.width_ + 1, 0);
  for (std::size_t place = 0; place < width_; ++place) {
    for (std::size_t i = 0; i < length; ++i) {
      add_multiple(std::span(dot).subspan(place), other.cell(from + (i * stride)),
                   limbs_[((first + i) * width_) + place]);
    }
    if (width_ > 4 && length > 64) poll();
  }
  total += Natural(dot) * weight;
}

Layers::Layers(Var variables, Lists steps, std::vector<Layer> layers,
               const std::optional<Linear>& dense)
    : variables_(variables), steps_(std::move(steps)), layers_(std::move(layers)) {
  PerValue<std::int64_t> terms(variables);
  for (std::size_t i = 0; dense && i < dense->literals.size(); ++i) {
    const Lit lit = dense->literals[i];
    terms[variable_of(lit)][value_of(lit) ? 1 : 0] = dense->coefficients[i];
  }
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    std::int64_t all_false = 0;
    for (const Var v : steps_[step]) all_false += terms[v][0];
    std::vector<std::int64_t>& amounts = amounts_.emplace_back(1, all_false);
    for (const Var v : steps_[step]) amounts.push_back(all_false - terms[v][0] + terms[v][1]);
  }
  for (const Layer& layer : layers_) arcs_ += static_cast<double>(layer.arcs.size());
  shifted_cells_ = arcs_;
  if (!dense) return;
  saturates_ = dense->lower == 0;
  find_bands(dense->lower, dense->upper);
}

// A band holds the sums that some path brings, and that some path on could complete.
void Layers::find_bands(std::int64_t lower, std::int64_t upper) {
  struct Range {
    std::int64_t least = -kNoPath, most = kNoPath;

    [[nodiscard]] bool is_empty() const { return least > most; }
    void include(const Range& other, std::int64_t shift) {
      least = std::min(least, other.least + shift);
      most = std::max(most, other.most + shift);
    }
  };
  Ticker tick;
  std::vector<Vector<Range>> rests(layers_.size() + 1);
  rests.back().push_back({0, 0});
  for (std::size_t step = layers_.size(); step-- > 0;) {
    rests[step].resize(layers_[step].nodes());
    for (std::size_t node = 0; node < rests[step].size(); ++node, tick(4)) {
      for (const auto [option, target] : layers_[step].arcs_of(node)) {
        const Range& rest = rests[step + 1][target];
        if (!rest.is_empty()) rests[step][node].include(rest, amounts_[step][option]);
      }
    }
  }
  Vector<Range> so_far(1, {0, 0});
  for (std::size_t step = 0; step < rests.size(); ++step) {
    const bool is_end = step == layers_.size();
    Vector<Range> next(is_end ? 0 : rests[step + 1].size());
    Vector<Band>& bands = bands_.emplace_back(so_far.size() + 1);
    for (std::size_t node = 0; node < so_far.size(); ++node, tick(4)) {
      const Range& rest = rests[step][node];
      const Range& own = so_far[node];
      bands[node + 1].offset = bands[node].offset;
      if (rest.is_empty() || own.is_empty()) continue;
      const std::int64_t last = std::min(own.most, upper - rest.least);
      const std::int64_t first =
          std::max(own.least, saturates_ ? std::min(upper - rest.most, last) : lower - rest.most);
      if (first > last) continue;
      bands[node].first = first;
      bands[node + 1].offset += last - first + 1;
      if (static_cast<double>(bands[node + 1].offset) > kMostCells) throw OutOfMemory();
      if (is_end) continue;
      for (const auto [option, target] : layers_[step].arcs_of(node)) {
        next[target].include(own, amounts_[step][option]);
        shifted_cells_ += static_cast<double>(last - first);
      }
    }
    rests[step] = Vector<Range>();
    so_far = std::move(next);
  }
}

std::size_t Layers::cells(std::size_t step) const {
  if (!bands_.empty()) return bands_[step].back().offset;
  return step < layers_.size() ? layers_[step].nodes() : 1;
}

std::size_t Layers::cell_of(std::size_t step, std::size_t node, std::int64_t sum) const {
  if (bands_.empty()) return node;
  const Band& band = bands_[step][node];
  if (sum < band.first && !saturates_) return kNoCell;
  const std::size_t cell = band.offset + std::max<std::int64_t>(sum - band.first, 0);
  return cell < bands_[step][node + 1].offset ? cell : kNoCell;
}

void Layers::add_runs(std::size_t step, std::size_t node, std::vector<Run>& runs) const {
  const Band* const bands = bands_[step].data();
  const Band* const targets = bands_[step + 1].data();
  const auto length = static_cast<std::int64_t>(bands[node + 1].offset - bands[node].offset);
  for (const auto [option, target] : layers_[step].arcs_of(node)) {
    const std::size_t from = bands[node].offset;
    const std::size_t to = targets[target].offset;
    const auto room = static_cast<std::int64_t>(targets[target + 1].offset - to);
    if (room == 0) continue;
    // Cell i of this band goes to cell i + shift of the other.
    const std::int64_t shift = bands[node].first + amounts_[step][option] - targets[target].first;
    const std::int64_t below = std::clamp<std::int64_t>(-shift, 0, length);
    for (std::int64_t i = saturates_ ? 0 : below, end = std::min(length, room - shift);
         i < std::max(end, below);) {
      const std::int64_t last = std::min(i + kLongestRun, i < below ? below : end);
      runs.push_back({option, from + i, i < below ? to : to + i + shift,
                      static_cast<std::size_t>(last - i), i < below ? 0U : 1U});
      i = last;
    }
  }
}

void Layers::for_all_runs(std::size_t step, FunctionRef<void(std::span<const Run>)> visit) const {
  constexpr std::size_t kBatch = 256;  // runs: they stay in the first cache
  const Layer& layer = layers_[step];
  std::vector<Run> runs;
  for (std::size_t node = 0; node < layer.nodes(); runs.clear()) {
    for (; node < layer.nodes() && runs.size() < kBatch; ++node) {
      if (!bands_.empty()) {
        add_runs(step, node, runs);
        continue;
      }
      for (const auto [option, target] : layer.arcs_of(node))
        runs.push_back({option, node, target, 1, 1});
    }
    for (std::size_t first = 0; first < runs.size(); first += kBatch) {
      poll();
      visit(std::span(runs).subspan(first, std::min(kBatch, runs.size() - first)));
    }
  }
}

// For each cell, the weight of the paths from there on. Without `keep`, only for the first layer.
template <class Table, class Value>
std::vector<Table> Layers::completions(const ByOption<Value>& weights, bool keep) const {
  std::vector<Table> tables(layers_.size() + 1);
  tables.back() = Table(cells(layers_.size()));
  for (std::size_t step = layers_.size(); step-- > 0;) {
    const std::vector<Value>& own = weights[step];
    Table& table = tables[step];
    if (!keep && step + 2 < tables.size()) table = std::move(tables[step + 2]);
    table.reset(cells(step), tables[step + 1], own, own.size());
    for_all_runs(step, [&](std::span<const Run> runs) {
      for (const Run& run : runs)
        table.add(run.from, 1, own[run.option], tables[step + 1], run.to, run.stride, run.length);
    });
  }
  return tables;
}

template <class Table, class Value>
Value Layers::total(const ByOption<Value>& weights, ByOption<Value>* by_option) const {
  const std::vector<Table> after = completions<Table>(weights, by_option != nullptr);
  Table before(cells(0));
  Table next;
  for (std::size_t step = 0; by_option != nullptr && step < layers_.size(); ++step) {
    const std::vector<Value>& own = weights[step];
    std::vector<Value>& parts = by_option->emplace_back(own.size());
    next.reset(cells(step + 1), before, own, cells(step) * own.size());
    for_all_runs(step, [&](std::span<const Run> runs) {
      for (const Run& run : runs) {
        const Value& weight = own[run.option];
        before.add_dot(parts[run.option], weight, run.from, after[step + 1], run.to, run.stride,
                       run.length);
        next.add(run.to, run.stride, weight, before, run.from, 1, run.length);
      }
    });
    std::swap(before, next);
  }
  return cells(0) == 0 ? Value() : after[0][0];
}

Natural Layers::sum(const ByOption<Natural>& weights, ByOption<Natural>* by_option) const {
  return total<LongTable>(weights, by_option);
}

Real Layers::sum(const ByOption<Real>& weights, ByOption<Real>* by_option) const {
  return total<RealTable>(weights, by_option);
}

Diagram Layers::diagram(std::span<const std::int64_t> gains) const {
  Builder builder(variables_);
  if (cells(0) == 0) return builder.finish(kNothing);
  ByOption<std::int64_t> earned;
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    earned.emplace_back(1, 0);
    for (const Var v : steps_[step]) earned.back().push_back(gains.empty() ? 0 : gains[v]);
  }
  const std::vector<BestTable> best = completions<BestTable>(earned, true);
  if (best[0][0] <= -kLargestLinearTotal) return builder.finish(kNothing);

  // The places on best paths: forwards they are found, and backwards they become nodes.
  struct Place {
    std::uint32_t node;
    std::int64_t sum;
  };
  std::vector<Layer> kept(layers_.size());
  Vector<Place> places(1, {0, 0});
  Ticker tick;
  for (std::size_t step = 0; step < layers_.size(); ++step) {
    Vector<Place> next;
    Vector<std::uint32_t> numbers(cells(step + 1), kAbsent);
    for (const auto [node, sum] : places) {
      const std::int64_t due = best[step][cell_of(step, node, sum)];
      for (const auto [option, target] : layers_[step].arcs_of(node)) {
        const std::int64_t reached = sum + amounts_[step][option];
        const std::size_t cell = cell_of(step + 1, target, reached);
        if (cell == kNoCell || best[step + 1][cell] + earned[step][option] != due) continue;
        if (numbers[cell] == kAbsent) {
          numbers[cell] = static_cast<std::uint32_t>(next.size());
          next.push_back({target, reached});
        }
        kept[step].arcs.push_back({option, numbers[cell]});
      }
      if (kept[step].arcs.size() >= kAbsent) throw OutOfMemory();
      kept[step].starts.push_back(static_cast<std::uint32_t>(kept[step].arcs.size()));
      tick(8);
    }
    places = std::move(next);
  }
  Vector<Ref> below(places.size(), kEmptySet);
  std::vector<Ref> choices;
  for (std::size_t step = layers_.size(); step-- > 0; kept.pop_back()) {
    Vector<Ref> nodes(kept[step].nodes());
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const auto arcs = kept[step].arcs_of(node);
      if (arcs.size() == 2 && arcs[0].option == 0) {
        const Var v = steps_[step][arcs[1].option - 1];
        nodes[node] = builder.decide(v, below[arcs[0].target], below[arcs[1].target]);
        continue;
      }
      choices.clear();
      for (const auto [option, target] : arcs) {
        const Ref chosen = option == 0 ? kEmptySet : one(steps_[step][option - 1]);
        choices.push_back(builder.join({chosen, below[target]}));
      }
      nodes[node] = builder.unite(choices);
    }
    below = std::move(nodes);
  }
  return builder.finish(below[0]);
}

Ranking::Ranking(const Layers& layers, ByOption<Natural> weights)
    : layers_(layers),
      weights_(std::move(weights)),
      completions_(layers.completions<LongTable>(weights_, true)) {}

Natural Ranking::total() const { return layers_.cells(0) == 0 ? Natural() : completions_[0][0]; }

std::vector<Var> Ranking::member(Natural rank) const {
  if (rank >= total()) throw std::invalid_argument("the rank is too large");
  std::vector<Var> member;
  std::size_t node = 0;
  std::int64_t sum = 0;
  for (std::size_t step = 0; step < weights_.size(); ++step) {
    for (const auto [option, target] : layers_.layers_[step].arcs_of(node)) {
      const std::size_t cell =
          layers_.cell_of(step + 1, target, sum + layers_.amounts_[step][option]);
      if (cell == Layers::kNoCell) continue;
      const Natural& weight = weights_[step][option];
      if (const Natural part = weight * completions_[step + 1][cell]; part <= rank) {
        rank -= part;
        continue;
      }
      if (weight != 1) rank = rank.divide(weight);
      if (option > 0) member.push_back(layers_.steps_[step][option - 1]);
      node = target;
      sum += layers_.amounts_[step][option];
      break;
    }
  }
  return member;
}

std::optional<Natural> Ranking::rank(std::span<const Var> member) const {
  std::vector<std::uint8_t> is_in(layers_.variables_, 0);
  for (const Var v : member) is_in.at(v) = 1;
  Natural rank;
  std::size_t node = 0;
  std::int64_t sum = 0;
  for (std::size_t step = 0; step < weights_.size(); ++step) {
    std::uint32_t taken = 0;
    for (std::uint32_t k = 0; k < layers_.steps_[step].size(); ++k) {
      if (is_in[layers_.steps_[step][k]] != 0 && std::exchange(taken, k + 1) != 0) return {};
    }
    std::size_t next = kAbsent;
    for (const auto [option, target] : layers_.layers_[step].arcs_of(node)) {
      const std::size_t cell =
          layers_.cell_of(step + 1, target, sum + layers_.amounts_[step][option]);
      if (cell == Layers::kNoCell) continue;
      if (option < taken) rank += completions_[step + 1][cell];
      if (option == taken) next = target;
    }
    if (next == kAbsent) return {};
    node = next;
    sum += layers_.amounts_[step][taken];
  }
  return rank;
}

}  // namespace wild

#include "engines/tables/shape.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

#include "base/bits.hpp"
#include "base/control.hpp"
#include "base/cpu.hpp"
#include "base/flat_map.hpp"
#include "base/lists.hpp"

namespace wild {
namespace {

// The low bits fit a word. The high bits take two in a wide bag, so their type is a parameter.
using Mask = std::uint64_t;
using States = Vector<Mask>;

template <class Bits = Mask>
constexpr Bits low_bits(std::size_t count) {
  return count >= 8 * sizeof(Bits) ? ~Bits{0} : (Bits{1} << count) - 1;
}

Wide pair_of(Mask first, Mask second) { return (Wide{first} << 64) | second; }

struct LowBan {
  Mask ones = 0;
  Mask zeros = 0;
};

// From the states of the bits `known` to those with one higher bit more.
template <class Bits>
void extend(Vector<Bits>& states, const Bag& bag, Bits known, int bit) {
  const std::size_t count = states.size();
  if (count > 4096) poll();
  states.resize(2 * count);
  const auto keep = [&](std::size_t to, const Ban& ban, Bits added) {
    const auto ones = static_cast<Bits>(ban.ones);
    const Bits zeros = static_cast<Bits>(ban.zeros) & known;
    for (std::size_t i = 0; i < count; ++i) {
      const Bits state = states[i];
      states[to] = state | added;
      to += static_cast<std::size_t>(((state & ones) | (~state & zeros)) == 0);
    }
    return to;
  };
  const std::size_t end = keep(count, bag.bans[bit][1], Bits{1} << bit);
  const std::size_t middle = keep(0, bag.bans[bit][0], 0);
  const auto at = [&](std::size_t i) { return states.begin() + static_cast<std::ptrdiff_t>(i); };
  states.resize(end);
  states.erase(at(middle), at(count));
}

template <class Bits>
Vector<Bits> states_of(const Bag& bag, Bits scope) {
  Vector<Bits> states{0};
  for_each_bit(scope, [&](int bit) { extend(states, bag, scope & low_bits<Bits>(bit), bit); });
  return states;
}

template <class Bits>
std::uint32_t find(const Vector<Bits>& states, Bits state) {
  const Bits* first = states.data();
  for (std::size_t count = states.size(); count > 1;) {
    const std::size_t half = count / 2;
    first += first[half] <= state ? half : 0;
    count -= half;
  }
  return static_cast<std::uint32_t>(first - states.data());
}

// The low states of a scope, and those that each ban leaves, as bitmaps.
class LowStates {
 public:
  LowStates(const Bag& bag, Mask scope)
      : scope_(scope), states_(states_of(bag, scope)), words_((states_.size() + 63) / 64) {}

  // The number of the ban's class.
  std::uint32_t classify(const LowBan& ban) {
    const auto [id, is_new] = classes_(pair_of(ban.ones & scope_, ban.zeros & scope_));
    if (!is_new) return id;
    std::uint32_t total = 0;
    for (std::size_t w = 0; w < words_; ++w) {
      Mask allowed = low_bits(states_.size() - (64 * w));
      for_each_bit(ban.ones & scope_, [&](int bit) { allowed &= ~column(bit)[w]; });
      for_each_bit(ban.zeros & scope_, [&](int bit) { allowed &= column(bit)[w]; });
      bitmaps_.push_back({allowed, total});
      total += std::popcount(allowed);
    }
    sizes_.push_back(total);
    return id;
  }

  [[nodiscard]] const States& states() const { return states_; }
  [[nodiscard]] std::uint32_t size(std::uint32_t id) const { return sizes_[id]; }
  [[nodiscard]] std::uint16_t rank(std::uint32_t id, std::uint32_t state) const {
    const Word& word = bitmaps_[(id * words_) + (state / 64)];
    return static_cast<std::uint16_t>(word.before +
                                      std::popcount(word.bits & low_bits(state % 64)));
  }
  template <class Visit>
  void for_each(std::uint32_t id, const Visit& visit) const {
    for (std::size_t w = 0; w < words_; ++w) {
      for_each_bit(bitmaps_[(id * words_) + w].bits, [&](int bit) { visit((64 * w) + bit); });
    }
  }

 private:
  struct Word {
    Mask bits;
    std::uint32_t before;
  };

  const Mask* column(int bit) {
    if (columns_.empty()) columns_.resize(words_ * std::bit_width(scope_));
    Mask* words = columns_.data() + (bit * words_);
    if ((filled_ >> bit & 1) == 0) {
      filled_ |= Mask{1} << bit;
      for (std::size_t i = 0; i < states_.size(); ++i)
        words[i / 64] |= (states_[i] >> bit & 1) << (i % 64);
    }
    return words;
  }

  Mask scope_;
  States states_;
  std::size_t words_;
  Mask filled_ = 0;
  Vector<Mask> columns_;
  Numbering<Wide> classes_;
  Vector<Word> bitmaps_;
  Vector<std::uint32_t> sizes_;
};

// What the bits `high` of a state forbid below. Most bits forbid nothing there.
template <class Bits>
class BansBelow {
 public:
  BansBelow(const Bag& bag, Bits high, Mask low) : bag_(bag) {
    for_each_bit(high, [&](int bit) {
      for (std::size_t value = 0; value < 2; ++value) {
        const Ban& ban = bag.bans[bit][value];
        if (((ban.ones | ban.zeros) & low) != 0) active_[value] |= Bits{1} << bit;
      }
    });
  }

  LowBan operator()(Bits state) const {
    LowBan total;
    for (std::size_t value = 0; value < 2; ++value) {
      for_each_bit((value == 1 ? state : ~state) & active_[value], [&](int bit) {
        total.ones |= static_cast<Mask>(bag_.bans[bit][value].ones);
        total.zeros |= static_cast<Mask>(bag_.bans[bit][value].zeros);
      });
    }
    return total;
  }

 private:
  const Bag& bag_;
  std::array<Bits, 2> active_{};
};

// Where each state of a scope lies in its table.
template <class Bits>
struct Layout {
  struct Stretch {
    std::uint32_t offset, low_class;
  };

  Layout(const Bag& bag, Bits scope, Mask low_mask, const States& bag_low)
      : scope(scope),
        low(bag, static_cast<Mask>(scope) & low_mask),
        high(states_of(bag, scope & ~Bits{low_mask})) {
    const Mask low_scope = static_cast<Mask>(scope) & low_mask;
    const BansBelow bans_below(bag, scope & ~Bits{low_mask}, low_scope);
    Ticker tick;
    for (const Bits state : high) {
      stretches.push_back({static_cast<std::uint32_t>(entries), low.classify(bans_below(state))});
      entries += low.size(stretches.back().low_class);
      if (entries >= kAbsent) throw OutOfMemory();
      tick();
    }

    projection.resize(bag_low.size());
    for (std::uint32_t i = 0; i < bag_low.size(); ++i) {
      projection[i] = low_scope == low_mask ? i : find(low.states(), bag_low[i] & low_scope);
    }
  }

  Bits scope;
  LowStates low;
  Vector<Bits> high;
  Vector<Stretch> stretches;
  Vector<std::uint32_t> projection;  // of each low state of the bag
  std::size_t entries = 0;
};

Mask choose_low_bits(const Bag& bag, double log_states, double longest) {
  const double most = std::clamp(std::exp2((log_states / 2) + 1.5), 32.0, longest);
  // An input can have more states than the bag: it may lack the variable that rules them out.
  const std::array scopes{~Mask{0}, static_cast<Mask>(bag.a), static_cast<Mask>(bag.b)};
  std::array states{States{0}, States{0}, States{0}};
  int bits = 0;
  for (; bits < 64 && bits + bag.eliminated < bag.bans.size(); ++bits) {
    for (std::size_t i = 0; i < scopes.size(); ++i) {
      if ((scopes[i] >> bits & 1) != 0) extend(states[i], bag, scopes[i] & low_bits(bits), bits);
      if (static_cast<double>(states[i].size()) > most) return low_bits(bits);
    }
  }
  return low_bits(bits);
}

// Blocks that share a pattern can then be summed as a bundle.
void sort_by_pattern(std::span<Shape::Block> blocks) {
  std::ranges::stable_sort(blocks, {}, &Shape::Block::pattern);
}

template <class Bits>
void build(Shape& shape, const Bag& bag, double log_states, double longest) {
  const std::size_t kept = bag.bans.size() - bag.eliminated;
  const Mask low_mask = choose_low_bits(bag, log_states, longest);
  const Bits high_mask = low_bits<Bits>(bag.bans.size()) & ~Bits{low_mask};
  LowStates low(bag, low_mask);
  const Layout out(bag, low_bits<Bits>(kept), low_mask, low.states());
  const Layout a(bag, static_cast<Bits>(bag.a), low_mask, low.states());
  const Layout b(bag, static_cast<Bits>(bag.b), low_mask, low.states());
  const Vector<Bits> high = states_of(bag, high_mask);
  const BansBelow bans_below(bag, high_mask, low_mask);
  const Lists members = Lists::grouped(out.high.size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < high.size(); ++i) add(find(out.high, high[i] & out.scope), i);
  });

  Numbering<Wide> pattern_numbers;
  Vector<std::uint32_t> pattern_starts;
  Ticker tick;
  shape.entries = out.entries;
  shape.blocks.reserve(high.size());
  for (std::size_t group = 0; group < out.high.size(); ++group) {
    const auto target = out.stretches[group];
    const auto first_block = static_cast<std::uint32_t>(shape.blocks.size());
    for (const std::uint32_t i : members[group]) {
      const std::uint32_t low_class = low.classify(bans_below(high[i]));
      const std::uint32_t length = low.size(low_class);
      tick(4);
      if (length == 0) continue;
      const auto from_a = a.stretches[find(a.high, high[i] & a.scope)];
      const auto from_b = b.stretches[find(b.high, high[i] & b.scope)];
      // A state of the bag is one of each input, and ranks within a stretch fit an Index.
      assert(a.high[find(a.high, high[i] & a.scope)] == (high[i] & a.scope));
      assert(b.high[find(b.high, high[i] & b.scope)] == (high[i] & b.scope));
      assert(std::max({length, a.low.size(from_a.low_class), b.low.size(from_b.low_class)}) <=
             1 << 16);
      const auto [pattern, is_new] =
          pattern_numbers(pair_of((Mask{low_class} << 32) | target.low_class,
                                  (Mask{from_a.low_class} << 32) | from_b.low_class));
      if (is_new) {
        const std::size_t start = shape.patterns.size();
        if (start + length >= kAbsent) throw OutOfMemory();
        pattern_starts.push_back(static_cast<std::uint32_t>(start));
        shape.patterns.resize(start + length);
        Shape::Index* next = &shape.patterns[start];
        with_best_cpu([&] {
          low.for_each(low_class, [&](std::size_t state) {
            *next++ = {out.low.rank(target.low_class, state),
                       a.low.rank(from_a.low_class, a.projection[state]),
                       b.low.rank(from_b.low_class, b.projection[state])};
          });
        });
        tick(length);
      }
      const auto choice = static_cast<std::uint32_t>(bag.eliminated == 0 ? 0 : high[i] >> kept);
      shape.blocks.push_back({choice, from_a.offset, from_b.offset, pattern_starts[pattern], length,
                              a.low.size(from_a.low_class), b.low.size(from_b.low_class)});
      shape.terms += length;
    }
    if (bag.eliminated > 1) {
      sort_by_pattern(std::span(shape.blocks).subspan(first_block));
    }
    if (const std::uint32_t length = out.low.size(target.low_class); length > 0) {
      shape.groups.push_back(
          {target.offset, length, first_block, static_cast<std::uint32_t>(shape.blocks.size())});
    }
  }
}

}  // namespace

Shape::Shape(const Bag& bag, double log_states, double longest) : term_bits(bag.eliminated) {
  assert(bag.bans.size() <= kWidestBag &&
         bag.eliminated <= std::min<std::size_t>(32, bag.bans.size()));
  if (bag.bans.size() <= 64) {
    build<Mask>(*this, bag, log_states, longest);
  } else {
    build<Wide>(*this, bag, log_states, longest);
  }
}

}  // namespace wild

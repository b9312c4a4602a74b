// The search over an exact cover: branch on the item with the fewest options (Knuth, "Dancing
// links", 2000), split what remains into components, and remember their values (Nishino, Yasuda,
// Minato and Nagata, "Dancing with decision diagrams", 2017).
//
// There are no links here. A subproblem is its set of live options, kept as the words that are not
// zero, and that set is also its key: its open items are those that still have an option.
// Splitting and caching each cost about as much as a branch, so both are dropped at the depths
// where they do not pay, by counted work.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <vector>

#include "base/cpu.hpp"
#include "engines/search/algebras.hpp"
#include "engines/search/component_cache.hpp"
#include "engines/search/cover.hpp"

namespace wild {

template <class Algebra>
class CoverSearch {
 public:
  using Value = typename Algebra::Value;

  CoverSearch(const ExactCover& cover, Algebra& algebra)
      : cover_(cover), algebra_(algebra), cache_(Algebra::kKeepsCache), depths_(cover.items + 1) {}

  // Throws OutOfWork after `budget` nanoseconds of counted work.
  Value run(double budget) {
    make_room(cover_.width, cover_.items);
    for (std::uint32_t w = 0; w < cover_.width; ++w) {
      const std::uint32_t used = std::min(64U, cover_.options - (64 * w));
      words_[words_top_++] = {~std::uint64_t{0} >> (64 - used), w};
    }
    for (std::uint32_t i = 0; i < cover_.items; ++i) items_[items_top_++] = i;
    push({0, 0, static_cast<std::uint32_t>(cover_.width), cover_.items, kAbsent, false});
    return search(budget);
  }

 private:
  using Product = typename Algebra::Product;

  static constexpr double kStepNanoseconds = 1.5;      // one word of a row
  static constexpr std::int64_t kStepsPerBranch = 16;  // what a branch costs besides its rows
  static constexpr std::int64_t kStepsPerProbe = 120;  // a miss and a store, far from the processor
  static constexpr std::int64_t kStepsPerPoll = 1 << 16;
  static constexpr std::int64_t kTrials = 512;      // of splitting and caching, before a verdict
  static constexpr std::int64_t kRarestSplit = 16;  // one success in so many trials still pays
  // Steps of a part. Below the first, a better pivot saves too little. Above the second, one hit in
  // the cache repays a sixteenth of the trials.
  static constexpr std::int64_t kCostlyPart = 3000;
  static constexpr std::int64_t kAlwaysCached = kTrials * kStepsPerProbe / 16;
  static constexpr std::uint32_t kLeaveOut = kAbsent - 1;

  struct Word {
    std::uint64_t bits;
    std::uint32_t index;
  };
  // Stretches of words_ and items_. It branches on the item `pivot`, or without items on that
  // option.
  struct Part {
    std::size_t first_word, first_item;
    std::uint32_t words, items, pivot;
    bool is_cached;
  };
  struct Frame {
    Part part;
    Value total;
    Product product;
    std::size_t words_top, items_top, first_pending;
    std::int64_t first_step;
    std::uint64_t choices = 0;  // those left in the word before `next_word`
    std::uint32_t next_word = 0;
    bool in_branch = false, alive = false;
  };
  // What has been seen of the parts with one number of items.
  struct Depth {
    std::int64_t probes = 0, hits = 0, solved = 0, steps = 0, split_trials = 0, splits = 0;
    bool caches = true;
  };

  [[nodiscard]] std::span<Word> words_of(const Part& part) {
    return {words_.data() + part.first_word, part.words};
  }
  [[nodiscard]] const std::uint64_t* conflicts(std::uint32_t option) const {
    return &cover_.conflicts[option * cover_.width];
  }
  [[nodiscard]] const std::uint64_t* members(std::uint32_t item) const {
    return &cover_.members[item * cover_.width];
  }
  static std::uint32_t first_of(std::uint64_t bits, std::uint32_t index) {
    return (64 * index) + std::countr_zero(bits);
  }
  static std::uint32_t overlap(std::span<const Word> words, const std::uint64_t* row) {
    std::uint32_t count = 0;
    for (const Word& word : words) count += std::popcount(word.bits & row[word.index]);
    return count;
  }
  static std::uint32_t first_in(std::span<const Word> words, const std::uint64_t* row) {
    const Word* word = words.data();
    while ((word->bits & row[word->index]) == 0) ++word;
    return first_of(word->bits & row[word->index], word->index);
  }

  void make_room(std::size_t words, std::size_t items) {
    if (words_top_ + words > words_.size() || items_top_ + items > items_.size()) [[unlikely]]
      grow(words, items);
  }
  [[gnu::noinline]] void grow(std::size_t words, std::size_t items) {
    words_.resize(std::max(words_.size(), 2 * (words_top_ + words)));
    items_.resize(std::max(items_.size(), 2 * (items_top_ + items)));
  }
  void push(const Part& part) {
    stack_.push_back({part, algebra_.zero(), {}, words_top_, items_top_, pending_.size(), steps_});
  }

  Value search(double budget) {
    for (;;) {
      Frame& frame = stack_.back();
      if (frame.in_branch) {
        if (frame.alive && pending_.size() > frame.first_pending) {
          const Part part = pending_.back();
          pending_.pop_back();
          push(part);
          continue;
        }
        close_branch(frame);
      }
      if (open_next_branch(frame, budget)) continue;
      assert(pending_.size() == frame.first_pending);
      const Value value = std::move(frame.total);
      if (stack_.size() == 1) return value;
      if (frame.part.is_cached) remember(frame, value);
      stack_.pop_back();
      stack_.back().alive = !algebra_.is_zero(value);
      if (stack_.back().alive) algebra_.multiply(stack_.back().product, value);
    }
  }

  void close_branch(Frame& frame) {
    if (frame.alive) {
      Value value = algebra_.end(frame.product);
      frame.total = algebra_.is_zero(frame.total) ? std::move(value)
                                                  : algebra_.add(std::move(frame.total), value);
    } else {
      algebra_.abandon(frame.product);
      pending_.resize(frame.first_pending);
    }
    frame.in_branch = false;
  }

  // The next option to take; kLeaveOut to take none, and kAbsent at the end.
  std::uint32_t next_choice(Frame& frame) {
    const Part& part = frame.part;
    if (part.items == 0 || part.pivot == kAbsent) {
      const std::uint32_t turn = frame.next_word++;
      return turn == 0 ? kLeaveOut : turn == 1 ? part.pivot : kAbsent;
    }
    const auto words = words_of(part);
    while (frame.choices == 0) {
      if (frame.next_word == part.words) return kAbsent;
      const Word& word = words[frame.next_word++];
      frame.choices = word.bits & members(part.pivot)[word.index];
    }
    const std::uint32_t option = first_of(frame.choices, words[frame.next_word - 1].index);
    frame.choices &= frame.choices - 1;
    return option;
  }

  bool open_next_branch(Frame& frame, double budget) {
    for (std::uint32_t option = next_choice(frame); option != kAbsent;
         option = next_choice(frame)) {
      if (steps_ >= next_poll_) [[unlikely]]
        review(budget);
      words_top_ = frame.words_top;
      items_top_ = frame.items_top;
      make_room(frame.part.words, frame.part.items);
      frame.product = algebra_.begin();
      Part rest = frame.part;
      const bool is_possible =
          with_best_cpu([&] { return propagate(rest, option, frame.product); });
      if (!is_possible) {
        algebra_.abandon(frame.product);
        continue;
      }
      words_top_ += rest.words;
      items_top_ += rest.items;
      frame.in_branch = true;
      frame.alive = rest.words == 0 || divide(rest, frame.product);
      return true;
    }
    return false;
  }

  [[gnu::noinline]] void review(double budget) {
    if (kStepNanoseconds * static_cast<double>(steps_) > budget) throw OutOfWork();
    poll();
    next_poll_ = steps_ + kStepsPerPoll;
    // A cache that was no use while nearly empty may be of use later.
    if (steps_ > 2 * last_reset_) {
      last_reset_ = steps_;
      std::ranges::fill(depths_, Depth());
    }
  }

  // Takes the option, and then every option that is the last of an item. `part` moves to the tops
  // of the stacks. False if an item has none left.
  bool propagate(Part& part, std::uint32_t option, Product& product) {
    for (;;) {
      remove(part, option, product);
      const std::span<const Word> words = words_of(part);
      const std::uint32_t* from = items_.data() + part.first_item;
      std::uint32_t* const first = items_.data() + items_top_;
      std::uint32_t* to = first;
      const std::uint32_t place = option == kLeaveOut ? 0 : option / 64;
      const std::uint64_t taken = option == kLeaveOut ? 0 : std::uint64_t{1} << (option % 64);
      std::uint64_t fewest = ~std::uint64_t{0};  // the count, then the item
      steps_ += kStepsPerBranch + (std::int64_t{part.items} * part.words);
      for (const std::uint32_t item : std::span(from, part.items)) {
        const std::uint64_t* row = members(item);
        const std::uint64_t count = overlap(words, row);
        if ((count | (row[place] & taken)) == 0) return false;
        *to = item;
        to += count != 0 ? 1 : 0;
        fewest = std::min(fewest, ((count - 1) << 32) | item);  // a covered item wraps round
      }
      part.first_item = items_top_;
      part.items = static_cast<std::uint32_t>(to - first);
      part.pivot = static_cast<std::uint32_t>(fewest);
      if (fewest >> 32 != 0) return true;
      option = first_in(words, members(part.pivot));
    }
  }

  // Removes the option and all that conflict with it, or for kLeaveOut only the part's pivot.
  void remove(Part& part, std::uint32_t option, Product& product) {
    const bool takes = option != kLeaveOut;
    if (option < cover_.variables) algebra_.add_one(product, option);
    const std::uint32_t left_out = takes ? kAbsent : part.pivot;
    Word* const first = words_.data() + words_top_;
    Word* to = first;
    for (const auto [bits, index] : words_of(part)) {
      const std::uint64_t gone =
          bits & (takes ? conflicts(option)[index]
                        : std::uint64_t{index == left_out / 64} << (left_out % 64));
      if constexpr (std::is_same_v<Algebra, Summing>) {
        // Only weights tell a false variable from one that is not there.
        for (std::uint64_t rest = gone; rest != 0; rest &= rest - 1) {
          const std::uint32_t other = first_of(rest, index);
          if (other != option && other < cover_.variables) algebra_.add_zero(product, other);
        }
      }
      *to = {bits ^ gone, index};
      to += bits != gone ? 1 : 0;
    }
    part.first_word = words_top_;
    part.words = static_cast<std::uint32_t>(to - first);
  }

  // Hands the part's components to the product or to pending_. False if one is known to be zero.
  bool divide(Part part, Product& product) {
    Depth& depth = depths_[part.items];
    if (part.items > 0 && depth.split_trials > kTrials + (kRarestSplit * depth.splits))
      return submit(part, product);
    ++depth.split_trials;
    const bool falls_apart = leaves_unreached(part);
    if (!falls_apart && part.items > 0) return submit(part, product);
    ++depth.splits;
    return split(part, product);
  }

  // Leaves in unreached_ the options outside the component of the part's first option.
  bool leaves_unreached(const Part& part) {
    const auto words = words_of(part);
    unreached_.resize(std::max<std::size_t>(unreached_.size(), part.words));
    frontier_.resize(unreached_.size());
    for (std::size_t w = 0; w < words.size(); ++w) {
      unreached_[w] = words[w].bits;
      frontier_[w] = 0;
    }
    frontier_[0] = words[0].bits & -words[0].bits;
    unreached_[0] ^= frontier_[0];
    for (bool again = true; std::exchange(again, false);) {
      for (std::size_t at = words.size(); at-- > 0;) {
        while (frontier_[at] != 0) {
          const std::uint64_t* row = conflicts(first_of(frontier_[at], words[at].index));
          frontier_[at] &= frontier_[at] - 1;
          std::uint64_t left = 0;
          for (std::size_t w = 0; w < words.size(); ++w) {
            frontier_[w] |= unreached_[w] & row[words[w].index];
            left |= unreached_[w] &= ~row[words[w].index];
          }
          steps_ += 2 + std::ssize(words);
          if (left == 0) return false;
          again = true;
        }
      }
    }
    return true;
  }

  // Peels the components off one by one. leaves_unreached(rest) has been called.
  [[gnu::noinline]] bool split(Part rest, Product& product) {
    for (;; leaves_unreached(rest)) {
      make_room(rest.words, rest.items);
      Part own{words_top_, items_top_, 0, 0, kAbsent, false};
      const auto words = words_of(rest);
      rest.words = 0;
      for (std::size_t w = 0; w < words.size(); ++w) {
        const auto [bits, index] = words[w];
        if (bits != unreached_[w]) words_[words_top_ + own.words++] = {bits ^ unreached_[w], index};
        if (unreached_[w] != 0) words[rest.words++] = {unreached_[w], index};
      }
      std::uint32_t fewest = kAbsent;
      const std::span items(items_.data() + rest.first_item, std::exchange(rest.items, 0));
      for (const std::uint32_t item : items) {
        const std::uint32_t count = overlap(words_of(own), members(item));
        (count == 0 ? items[rest.items++] : items_[items_top_ + own.items++]) = item;
        if (count == 0 || count >= fewest) continue;
        fewest = count;
        own.pivot = item;
      }
      steps_ += kStepsPerBranch + std::ssize(words) + (2 * std::ssize(items) * own.words);
      words_top_ += own.words;
      items_top_ += own.items;
      if (own.items == 0 && most_conflicts(own) == 1) {
        assert(own.pivot < cover_.variables);  // any other option has an item
        algebra_.add_free(product, own.pivot);
      } else if (!submit(own, product)) {
        return false;
      }
      if (rest.words == 0) return true;
    }
  }

  // Makes the option with the most conflicts the pivot. It counts as one of them.
  std::uint32_t most_conflicts(Part& part) {
    std::uint32_t most = 0;
    for (auto [bits, index] : words_of(part)) {
      for (; bits != 0; bits &= bits - 1) {
        const std::uint32_t count = overlap(words_of(part), conflicts(first_of(bits, index)));
        if (count > most) part.pivot = first_of(bits, index);
        most = std::max(most, count);
        steps_ += 2 * std::int64_t{part.words};
      }
    }
    return most;
  }

  bool submit(Part part, Product& product) {
    Depth& depth = depths_[part.items];
    part.is_cached = depth.caches;
    if (const Value* known = part.is_cached ? look_up(part, depth) : nullptr) {
      if (algebra_.is_zero(*known)) return false;
      algebra_.multiply(product, *known);
    } else {
      if (cover_.has_disjoint_items && part.items > 1 && depth.steps >= depth.solved * kCostlyPart)
        with_best_cpu([&] { break_tie(part); });
      pending_.push_back(part);
    }
    return true;
  }

  // Of the items with the fewest options, takes the one whose options have the most conflicts: it
  // does the most to cut the rest apart. Where items overlap, their fixed order is better, since
  // the same parts then recur.
  void break_tie(Part& part) {
    const auto words = words_of(part);
    const std::uint32_t fewest = overlap(words, members(part.pivot));
    std::uint32_t most = 0;
    for (const std::uint32_t item : std::span(items_.data() + part.first_item, part.items)) {
      if (overlap(words, members(item)) != fewest) continue;
      std::uint32_t total = 0;
      for (const auto [bits, index] : words) {
        for (std::uint64_t own = bits & members(item)[index]; own != 0; own &= own - 1)
          total += overlap(words, conflicts(first_of(own, index)));
      }
      steps_ += std::int64_t{fewest + 1} * part.words;
      if (total > most) part.pivot = item;
      most = std::max(most, total);
    }
    steps_ += std::int64_t{part.items} * part.words;
  }

  [[gnu::noinline]] const Value* look_up(const Part& part, Depth& depth) {
    const Value* known = cache_.find(key_of(part));
    steps_ += kStepsPerProbe;
    depth.hits += known != nullptr ? 1 : 0;
    if (++depth.probes > kTrials && depth.solved > 0 && part.items > 0) {
      // Parts that are costly to solve keep the cache, on the chance of the next hit.
      const std::int64_t mean = depth.steps / depth.solved;
      depth.caches = mean > kAlwaysCached || depth.hits * mean > depth.probes * kStepsPerProbe;
    }
    return known;
  }

  [[gnu::noinline]] void remember(const Frame& frame, const Value& value) {
    Depth& depth = depths_[frame.part.items];
    ++depth.solved;
    depth.steps += steps_ - frame.first_step;
    cache_.store(key_of(frame.part), value);
  }

  // Which words are there, and then those words.
  std::span<const std::uint64_t> key_of(const Part& part) {
    key_.assign((cover_.width + 63) / 64, 0);
    for (const auto& [bits, index] : words_of(part)) {
      key_[index / 64] |= std::uint64_t{1} << (index % 64);
      key_.push_back(bits);
    }
    return key_;
  }

  const ExactCover& cover_;
  Algebra& algebra_;
  ComponentCache<Value> cache_;
  std::vector<Depth> depths_;
  Vector<Word> words_;
  Vector<std::uint32_t> items_;
  std::size_t words_top_ = 0, items_top_ = 0;
  std::vector<Frame> stack_;
  std::vector<Part> pending_;
  std::vector<std::uint64_t> unreached_, frontier_, key_;
  std::int64_t steps_ = 0, next_poll_ = 0, last_reset_ = 0;
};

}  // namespace wild

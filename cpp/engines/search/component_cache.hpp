// Values by component, for the search over clauses. Whole keys are compared.
//
// Entries form a stack, because they may have to be taken back: a learnt clause can prune a
// component that is fine in itself when one of its siblings has no model (Sang and others, 2004).
#pragma once

#include "base/list_numbering.hpp"

namespace wild {

template <class Value>
class ComponentCache {
 public:
  using Key = std::span<const std::uint64_t>;

  // With `keep`, it fails rather than forget: a diagram must not depend on the memory at hand.
  explicit ComponentCache(bool keep) : keep_(keep) {}

  [[nodiscard]] const Value* find(Key key) const {
    const auto hash = static_cast<std::uint32_t>(hash_of_list(key));
    for (auto i = heads_[hash & (heads_.size() - 1)]; i != kAbsent; i = entries_[i].next) {
      const Entry& entry = entries_[i];
      if (entry.hash == hash && std::ranges::equal(key_of(i), key)) return &entry.value;
    }
    return nullptr;
  }

  void store(Key key, const Value& value) {
    const bool must_grow =
        entries_.size() >= heads_.size() || words_.size() + key.size() > words_.capacity();
    if (must_grow) make_room();
    const auto hash = static_cast<std::uint32_t>(hash_of_list(key));
    std::uint32_t& head = heads_[hash & (heads_.size() - 1)];
    entries_.push_back({words_.size(), hash, head, value});
    head = static_cast<std::uint32_t>(entries_.size() - 1);
    words_.insert(words_.end(), key.begin(), key.end());
  }

  [[nodiscard]] std::size_t mark() const { return forgotten_ + entries_.size(); }

  // Removes what was stored since the mark.
  void take_back(std::size_t since) {
    for (; !entries_.empty() && mark() > since; entries_.pop_back()) {
      const Entry& entry = entries_.back();
      heads_[entry.hash & (heads_.size() - 1)] = entry.next;
      words_.resize(entry.start);
    }
  }

 private:
  struct Entry {
    std::size_t start;
    std::uint32_t hash, next;
    Value value;
  };

  [[nodiscard]] Key key_of(std::size_t i) const {
    const std::size_t end = i + 1 < entries_.size() ? entries_[i + 1].start : words_.size();
    return {words_.data() + entries_[i].start, words_.data() + end};
  }

  void make_room() {
    const std::size_t bytes = (entries_.size() * (sizeof(Entry) + 4)) + (words_.size() * 8);
    // Growing takes twice the present size at once, and the search needs room of its own.
    if (!keep_ && 4.0 * static_cast<double>(bytes) > memory_left()) {
      forget_older_half();
    } else if (entries_.size() >= heads_.size()) {
      if (heads_.size() > kAbsent / 2) throw OutOfMemory();
      heads_.resize(2 * heads_.size());
    } else {
      return;
    }
    std::ranges::fill(heads_, kAbsent);
    Ticker tick;
    for (std::uint32_t i = 0; i < entries_.size(); ++i) {
      entries_[i].next = std::exchange(heads_[entries_[i].hash & (heads_.size() - 1)], i);
      tick();
    }
  }

  void forget_older_half() {
    if (entries_.empty()) return;
    const std::size_t count = entries_.size() / 2;
    const std::size_t start = entries_[count].start;
    entries_.erase(entries_.begin(), entries_.begin() + static_cast<std::ptrdiff_t>(count));
    words_.erase(words_.begin(), words_.begin() + static_cast<std::ptrdiff_t>(start));
    for (Entry& entry : entries_) entry.start -= start;
    forgotten_ += count;
  }

  Vector<std::uint32_t> heads_ = Vector<std::uint32_t>(64, kAbsent);
  Vector<Entry> entries_;
  Vector<std::uint64_t> words_;
  std::size_t forgotten_ = 0;
  bool keep_;
};

}  // namespace wild

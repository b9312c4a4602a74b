// Values by vertex set. A new entry overwrites whatever is in its slot, so memory stays bounded.
// Whole keys are compared. Threads may share it: each slot has a sequence lock.
#pragma once

#include <atomic>
#include <cassert>
#include <cstring>

#include "base/bitset.hpp"
#include "base/control.hpp"
#include "base/memory.hpp"
#include "base/natural.hpp"

namespace wild {

// Keys are not empty; values are below 2^96.
template <std::size_t W>
class SetCache {
 public:
  // With `keep`, it grows early and fails rather than stay small: a diagram's size must not
  // depend on the memory at hand.
  explicit SetCache(bool keep) : keep_(keep) { resize(256); }

  bool find(const Bitset<W>& key, Wide& value) const {
    Entry& entry = entry_of(key);
    const Limb stamp = __atomic_load_n(&entry.stamp, __ATOMIC_ACQUIRE);
    Limb difference = stamp & 1;
    for (std::size_t i = 0; i < W; ++i) difference |= read(entry.key[i]) ^ key.words[i];
    if (difference != 0) return false;
    value = (Wide{stamp >> 32} << 64) | read(entry.low);
    std::atomic_thread_fence(std::memory_order_acquire);
    return read(entry.stamp) == stamp;
  }

  void store(const Bitset<W>& key, Wide value) {
    assert(key.any() && value >> 96 == 0);
    if (!shared_ && ++stores_ > (keep_ ? slots_ / 2 : slots_)) grow();
    Entry& entry = entry_of(key);
    Limb stamp = read(entry.stamp);
    const auto version = static_cast<std::uint32_t>(stamp);
    if (shared_) {
      const bool busy = version % 2 == 1 || version > kLastVersion;
      if (busy) return;
      const bool locked = __atomic_compare_exchange_n(&entry.stamp, &stamp, stamp + 1, false,
                                                      __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
      if (!locked) return;
      std::atomic_thread_fence(std::memory_order_release);
    }
    for (std::size_t i = 0; i < W; ++i) write(entry.key[i], key.words[i]);
    write(entry.low, static_cast<Limb>(value));
    __atomic_store_n(&entry.stamp, (static_cast<Limb>(value >> 64) << 32) | (version + 2),
                     __ATOMIC_RELEASE);
  }

  void prefetch(const Bitset<W>& key) const { __builtin_prefetch(&entry_of(key)); }

  // Fixes the size, as near to `entries` as the memory allows.
  void share(double entries) {
    std::size_t slots = slots_;
    while (static_cast<double>(slots) < entries && fits(2 * slots)) slots *= 2;
    if (slots > slots_) resize(slots);
    shared_ = true;
  }

 private:
  static constexpr std::uint32_t kLastVersion = 0xfffffff0;  // a version never comes round again

  struct Entry {
    Limb stamp;  // the value's top 32 bits, and a version that is odd during a write
    Limb low;
    std::array<Limb, W> key;
  };

  // The compiler's own atomics, since libc++ has std::atomic_ref only from version 19.
  static Limb read(const Limb& word) { return __atomic_load_n(&word, __ATOMIC_RELAXED); }
  static void write(Limb& word, Limb value) { __atomic_store_n(&word, value, __ATOMIC_RELAXED); }
  // A fifth of the memory is left for the search itself.
  static bool fits(std::size_t slots) {
    return static_cast<double>(slots * sizeof(Entry)) < 0.8 * memory_left();
  }

  [[nodiscard]] Entry& entry_of(const Bitset<W>& key) const {
    return entries_.as<Entry>()[key.hash() & (slots_ - 1)];
  }

  [[gnu::noinline]] void grow() {
    stores_ = 0;
    if (keep_ || fits(4 * slots_)) resize(4 * slots_);
  }

  void resize(std::size_t slots) {
    const Buffer old = std::exchange(entries_, Buffer(slots * sizeof(Entry)));
    const std::size_t old_slots = std::exchange(slots_, slots);
    Ticker tick;
    for (std::size_t i = 0; i < slots; i += 256) {
      std::memset(entries_.as<Entry>() + i, 0, 256 * sizeof(Entry));
      tick(256);
    }
    for (const Entry& entry : std::span(old.as<Entry>(), old_slots)) {
      if (entry.stamp != 0) entry_of({entry.key}) = entry;
      tick();
    }
  }

  Buffer entries_;
  std::size_t slots_ = 0;
  std::size_t stores_ = 0;
  bool keep_;
  bool shared_ = false;
};

}  // namespace wild

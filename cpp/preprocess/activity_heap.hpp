// The variables by how often they took part in recent conflicts (VSIDS; Moskewicz and others,
// 2001).
#pragma once

#include <cstdint>
#include <vector>

#include "base/lists.hpp"

namespace wild {

class ActivityHeap {
 public:
  void add_variable() {
    activity_.push_back(0);
    places_.push_back(kAbsent);
    insert(static_cast<Var>(places_.size() - 1));
  }
  [[nodiscard]] bool empty() const { return heap_.empty(); }

  void insert(Var v) {
    if (places_[v] != kAbsent) return;
    heap_.push_back(v);
    raise(v, heap_.size() - 1);
  }

  Var pop() {
    const Var top = heap_[0];
    const Var last = heap_.back();
    heap_.pop_back();
    places_[top] = kAbsent;
    if (heap_.empty()) return top;
    std::size_t place = 0;
    for (std::size_t child = 1; child < heap_.size(); child = (2 * place) + 1) {
      if (child + 1 < heap_.size() && activity_[heap_[child + 1]] > activity_[heap_[child]])
        ++child;
      if (activity_[heap_[child]] <= activity_[last]) break;
      put(heap_[child], place);
      place = child;
    }
    put(last, place);
    return top;
  }

  void bump(Var v) {
    activity_[v] += increment_;
    if (places_[v] != kAbsent) raise(v, places_[v]);
  }

  void decay() {
    increment_ /= kDecay;
    if (increment_ < kLargest) return;
    for (double& activity : activity_) activity /= kLargest;
    increment_ /= kLargest;
  }

 private:
  static constexpr double kDecay = 0.95;     // per conflict; MiniSat's value
  static constexpr double kLargest = 1e100;  // all are scaled down here, far from overflow

  void put(Var v, std::size_t place) {
    heap_[place] = v;
    places_[v] = static_cast<std::uint32_t>(place);
  }

  void raise(Var v, std::size_t place) {
    for (; place > 0 && activity_[heap_[(place - 1) / 2]] < activity_[v]; place = (place - 1) / 2) {
      put(heap_[(place - 1) / 2], place);
    }
    put(v, place);
  }

  std::vector<double> activity_;
  std::vector<std::uint32_t> places_;
  std::vector<Var> heap_;
  double increment_ = 1;
};

}  // namespace wild

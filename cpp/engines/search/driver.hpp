// The search: branch on a variable, split what remains into components, cache each of them.
//
// It runs on an explicit stack, over a Space that knows the constraints and keeps the cache:
//   open(component, side, product, pending)  assigns the pivot, or nothing for Side::kRoot; gives
//                                            fixed, free and cached parts to the algebra, and adds
//                                            the other components to `pending`. False on conflict.
//   close(failed)                            undoes the last open
//   store(component, value)
//   needs_one_model(component)               whether all its variables are projected away
//   work()                                   nanoseconds so far, by counting and not by the clock
#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/control.hpp"

namespace wild {

enum class Side : std::uint8_t { kFalse, kTrue, kRoot };

template <class Space, class Algebra>
class Search {
 public:
  using Value = typename Algebra::Value;

  Search(Space& space, Algebra& algebra, const typename Space::Component& root)
      : space_(space), algebra_(algebra) {
    stack_.push_back({root, {}, algebra.zero(), 0, Side::kRoot, true});
  }

  // Goes on until it has the value, or until the space's work is past the budget.
  std::optional<Value> resume(double budget) {
    Space& space = space_;
    Algebra& algebra = algebra_;
    std::vector<Frame> stack = std::move(stack_);
    std::vector<typename Space::Component> pending = std::move(pending_);
    for (double next_check = 0;;) {
      if (space.work() > next_check) [[unlikely]] {
        if (space.work() > budget) break;
        next_check = space.work() + kPollingInterval;
        poll();
      }
      Frame* frame = &stack.back();
      frame->product = algebra.begin();
      frame->alive = space.open(frame->component, frame->side, frame->product, pending);
      for (;;) {
        if (frame->alive && pending.size() > frame->first_pending) {
          stack.push_back(
              {pending.back(), {}, algebra.zero(), pending.size() - 1, Side::kFalse, true});
          pending.pop_back();
          break;
        }
        Value value = algebra.zero();
        if (frame->alive) {
          value = algebra.end(frame->product);
        } else {
          algebra.abandon(frame->product);
          pending.resize(frame->first_pending);
        }
        space.close(!frame->alive);
        assert(pending.size() == frame->first_pending);  // every component was multiplied in
        if (frame->side == Side::kRoot) return value;
        if (frame->side == Side::kTrue) {
          value = algebra.add(std::move(frame->low), value);
        } else if (!frame->alive || !space.needs_one_model(frame->component)) {
          frame->low = std::move(value);
          frame->side = Side::kTrue;
          break;
        }
        space.store(frame->component, value);
        stack.pop_back();
        frame = &stack.back();
        frame->alive = !algebra.is_zero(value);
        algebra.multiply(frame->product, value);
      }
    }
    stack_ = std::move(stack);
    pending_ = std::move(pending);
    return {};
  }

  // The same, but past the budget it throws OutOfWork.
  Value finish(double budget) {
    std::optional<Value> value = resume(budget);
    if (!value) throw OutOfWork();
    return std::move(*value);
  }

  // Of the tree, if both sides of every branch were equally large.
  [[nodiscard]] double share_done() const {
    double share = 0;
    for (std::size_t i = stack_.size(); i-- > 1;)
      share = (share + (stack_[i].side == Side::kTrue ? 1 : 0)) / 2;
    return share;
  }

 private:
  static constexpr double kPollingInterval = 1e5;  // nanoseconds

  struct Frame {
    typename Space::Component component;
    typename Algebra::Product product;
    Value low;
    std::size_t first_pending;
    Side side;
    bool alive;
  };

  Space& space_;
  Algebra& algebra_;
  std::vector<Frame> stack_;
  std::vector<typename Space::Component> pending_;
};

}  // namespace wild

// The two traversals of a plan: forward for a total, and then backward for members and marginals.
//
// Both take a kernel, which does a semiring's arithmetic on whole tables. It has a type Table and
// two functions: unit(storage), the table of no variables, and step(index, a, b, storage), which
// fills the next table through fill_groups.
#pragma once

#include <algorithm>
#include <cassert>
#include <limits>
#include <memory>
#include <vector>

#include "base/control.hpp"
#include "base/progress.hpp"
#include "engines/tables/plan.hpp"
#include "engines/tables/storage.hpp"

namespace wild {

// Calls fill(groups) on ranges that cover the shape, on several threads if the step is worth it.
// `weight` is the rough number of nanoseconds that a term takes.
using Groups = std::span<const Shape::Group>;
void fill_groups(const Shape& shape, std::size_t weight, FunctionRef<void(Groups)> fill);

// The last table, whose one entry is the total.
template <class Kernel>
typename Kernel::Table contract(const Plan& plan, const Kernel& kernel, Storage& storage) {
  using Table = typename Kernel::Table;
  const Table unit = kernel.unit(storage);
  std::vector<Table> stack;  // the steps come in postorder
  Ticker tick;
  constexpr bool kGrows = requires(Table table) { table.limbs; };
  double total = 0;
  for (std::size_t index = 0; index < plan.steps().size(); ++index)
    total += plan.work(index, kGrows);
  Progress progress(total);
  for (std::size_t index = 0; index < plan.steps().size(); ++index) {
    const std::size_t inputs = plan.steps()[index].inputs();
    assert(inputs <= stack.size());
    storage.expect(plan.is_used_next(index) ? Storage::Life::kOneStep : Storage::Life::kWaiting);
    Table out = kernel.step(index, inputs > 0 ? stack[stack.size() - inputs] : unit,
                            inputs > 1 ? stack.back() : unit, storage);
    for (std::size_t i = 0; i < inputs; ++i) stack.pop_back();
    tick(16 + plan.shape(index).terms);
    progress.add(plan.work(index, kGrows));
    stack.push_back(std::move(out));
  }
  assert(stack.size() == 1 && plan.shape(plan.steps().size() - 1).entries == 1);
  return std::move(stack.back());
}

// What a backward pass needs of a kernel. The type of the tables is erased, so that the
// checkpointing is compiled once.
struct BackwardPass {
  using Table = std::shared_ptr<const void>;

  Table unit;
  FunctionRef<Table(std::size_t index, const void* a, const void* b)> step;
  FunctionRef<void(std::size_t index, const void* a, const void* b, const void* out)> visit;

  void run(const Plan& plan, Storage& storage, double bytes_per_entry) const;
};

// Calls visit(index, a, b, out) for every step from the last to the first, whatever the memory.
// So what a step leaves for its inputs fits a stack: a's goes on first, and b's comes off next.
template <class Kernel, class Table = typename Kernel::Table>
using StepVisitor = FunctionRef<void(std::size_t, const Table&, const Table&, const Table&)>;
template <class Kernel>
void retrace(const Plan& plan, const Kernel& kernel, Storage& storage, double bytes_per_entry,
             StepVisitor<Kernel> visit) {
  using Table = typename Kernel::Table;
  const auto typed = [](const void* table) -> const Table& {
    return *static_cast<const Table*>(table);
  };
  const auto step = [&](std::size_t index, const void* a, const void* b) {
    return std::make_shared<const Table>(kernel.step(index, typed(a), typed(b), storage));
  };
  const auto visit_typed = [&](std::size_t index, const void* a, const void* b, const void* out) {
    visit(index, typed(a), typed(b), typed(out));
  };
  BackwardPass{std::make_shared<const Table>(kernel.unit(storage)), step, visit_typed}.run(
      plan, storage, bytes_per_entry);
}

// For backward passes that may come again and again: it then keeps all the tables, if they fit.
template <class Kernel>
class Revisited {
  using Table = typename Kernel::Table;

 public:
  Revisited(const Plan& plan, const Kernel& kernel, double bytes_per_entry)
      : plan_(plan), kernel_(kernel), bytes_per_entry_(bytes_per_entry) {}

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }

  void retrace(StepVisitor<Kernel> visit) {
    const double bytes = plan_.entries() * bytes_per_entry_;
    if (kept_.empty()) {
      ++passes_;
      if (passes_ >= kPassesBeforeKeeping && bytes < std::min(kMostKept, memory_left() / 2)) keep();
    }
    if (kept_.empty()) {
      Storage storage;
      wild::retrace(plan_, kernel_, storage, bytes_per_entry_, visit);
      return;
    }
    Ticker tick;
    for (std::size_t index = plan_.steps().size(); index-- > 0; tick(256)) {
      const Plan::Step& step = plan_.steps()[index];
      visit(index, table(kept_, step.a), table(kept_, step.b), table(kept_, index));
    }
  }

 private:
  static constexpr int kPassesBeforeKeeping = 3;  // two are no sign that more will come
  static constexpr double kMostKept = 4e9;        // bytes

  // The unit comes first.
  static const Table& table(const std::vector<Table>& tables, std::size_t step) {
    return tables[step == kAbsent ? 0 : step + 1];
  }

  void keep() {
    std::vector<Table> tables;
    tables.reserve(plan_.steps().size() + 1);
    tables.push_back(kernel_.unit(storage_));
    storage_.expect(Storage::Life::kKept);
    Ticker tick;
    try {
      for (const Plan::Step& step : plan_.steps()) {
        const std::size_t index = tables.size() - 1;
        tables.push_back(
            kernel_.step(index, table(tables, step.a), table(tables, step.b), storage_));
        tick(16 + plan_.shape(index).terms);
      }
      kept_ = std::move(tables);
    } catch (const OutOfMemory&) {
      tables.clear();
      storage_ = Storage();
      passes_ = std::numeric_limits<int>::min();
    }
  }

  const Plan& plan_;
  const Kernel& kernel_;
  double bytes_per_entry_;
  int passes_ = 0;
  Storage storage_;
  std::vector<Table> kept_;
};

}  // namespace wild

#include "engines/rows/ideals.hpp"

#include <algorithm>
#include <stdexcept>

#include "model/clauses.hpp"

namespace wild {

IdealRows::IdealRows(Lists below, std::vector<Var> order, std::span<const Var> plain)
    : WorkingStack(order.size()),
      below_(std::move(below)),
      above_(occurrences_in(below_, below_.size())),
      order_(std::move(order)),
      is_plain_(below_.size(), false),
      cells_(below_.size()) {
  const auto checked = [&](Var v) {
    if (v >= cells_.size()) throw std::invalid_argument("an element is out of range");
    return v;
  };
  for (const Var t : order_) checked(t);
  for (const Var v : plain) is_plain_[checked(v)] = true;
}

std::unique_ptr<WorkingStack> IdealRows::copy() const { return std::make_unique<IdealRows>(*this); }

StackRow IdealRows::row() const {
  StackRow row{std::string(cells_.size(), '2'), std::vector<Var>(cells_.size()), place_};
  for (Var v = 0; v < cells_.size(); ++v) {
    row.cells[v] = cells_[v].symbol;
    row.links[v] = cells_[v].link;
  }
  return row;
}

void IdealRows::write(Var v, State state) {
  changes_.push_back({v, std::exchange(cells_[v], state)});
}

void IdealRows::undo(std::size_t changes) {
  for (; changes_.size() > changes; changes_.pop_back())
    cells_[changes_.back().element] = changes_.back().before;
}

bool IdealRows::start() {
  skip_satisfied();
  return true;
}

void IdealRows::skip_satisfied() {
  const auto is_in = [&](Var s) { return cells_[s].symbol == '1'; };
  for (; !is_final(); ++place_) {
    const Var t = order_[place_];
    if (cells_[t].symbol != '0' && !std::ranges::all_of(below_[t], is_in)) return;
  }
}

void IdealRows::impose() {
  const Var t = order_[place_++];
  if (!write_wildcard(t)) {
    splits_.push_back({place_, changes_.size()});
    spread(t, '0');
  }
  skip_satisfied();
}

bool IdealRows::backtrack() {
  if (splits_.empty()) return false;
  undo(splits_.back().changes);
  place_ = splits_.back().place;
  splits_.pop_back();
  spread(order_[place_ - 1], '1');
  skip_satisfied();
  return true;
}

// It takes t and all below it that is not 1, if those are 2s. Else it changes nothing.
bool IdealRows::write_wildcard(Var t) {
  const auto is_available = [&](Var v) { return cells_[v].symbol == '2' && !is_plain_[v]; };
  if (!is_available(t)) return false;
  const std::size_t changes = changes_.size();
  write(t, {'a', t});
  Var last = t;
  for (Var v = t; v != kAbsent; v = cells_[v].next, tick_()) {
    for (const Var s : below_[v]) {
      if (cells_[s].symbol == '1' || cells_[s].link == t) continue;
      if (!is_available(s)) {
        undo(changes);
        return false;
      }
      write(s, {'b', t});
      cells_[std::exchange(last, s)].next = s;
      ++cells_[t].tail;
    }
  }
  return true;
}

void IdealRows::dissolve(Var a) {
  for (Var v = a; v != kAbsent;) {
    const Var next = cells_[v].next;
    if (cells_[v].link == a) write(v, {});
    v = next;
  }
}

// 0 to everything above t, or 1 to everything below it.
void IdealRows::spread(Var t, char value) {
  const Lists& onward = value == '1' ? below_ : above_;
  for (waiting_.assign(1, t); !waiting_.empty(); tick_()) {
    const Var v = waiting_.back();
    waiting_.pop_back();
    const State was = cells_[v];
    if (was.symbol == value) continue;
    if (was.symbol == 'b' && value == '1' && cells_[was.link].tail > 1) {
      State head = cells_[was.link];
      --head.tail;
      write(was.link, head);
    } else if (was.link != kAbsent) {
      dissolve(was.link);  // whatever its end forces lies further along the same way
    }
    write(v, {.symbol = value, .next = was.next});
    for (const Var u : onward[v]) {
      if (cells_[u].symbol != value) waiting_.push_back(u);
    }
  }
}

}  // namespace wild

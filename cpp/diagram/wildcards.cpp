#include "diagram/wildcards.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace wild {
namespace {

// Every wildcard is one more cell, its head, joined to a tail: the tail takes one form when the
// head is 0 and another when it is 1. A form is a plain symbol for all the tail's cells, or the
// same kind of wildcard one cell shorter.
struct Kind {
  char head, tail;
  char if_0, if_1;
  char alone;  // what a wildcard of one cell amounts to
};

constexpr std::array kKinds{
    Kind{'a', 'c', '2', '0', '2'},  // if a is in, every c is out
    Kind{'a', 'b', '2', '1', '2'},  // if a is in, every b is in
    Kind{'g', 'g', 'g', '0', '1'},  // exactly one is in
    Kind{'e', 'e', 'e', '2', '1'},  // at least one is in
    Kind{'n', 'n', '2', 'n', '0'},  // at least one is out
};

bool is_tie(const Cell& cell) { return cell.symbol == '=' || cell.symbol == '!'; }
bool is_fixed(const Cell& cell) { return cell.symbol == '0' || cell.symbol == '1'; }

class Expander {
 public:
  Expander(const SparseRow& row, Builder& builder) : row_(row), builder_(builder) {
    for (const Cell& cell : row) {
      if (is_tie(cell)) {
        if (is_tie(at(cell.link))) throw std::invalid_argument("a tie points to a tie");
        ties_.push_back(cell);
      } else if (cell.symbol != '1' && cell.symbol != '2') {
        grouped_.push_back(cell);
      }
    }
    std::ranges::stable_sort(ties_, {}, &Cell::link);
    // The leader comes last, so that it is the head.
    std::ranges::stable_sort(grouped_, {}, [](const Cell& cell) {
      return std::pair(cell.link, cell.link == cell.variable);
    });
  }

  Ref run() {
    std::vector<Ref> factors;
    for (const Cell& cell : row_) {
      if (cell.symbol == '1' || cell.symbol == '2')
        factors.push_back(plain(cell.variable, cell.symbol));
      if (cell.symbol == '!' && at(cell.link).symbol == '0') factors.push_back(one(cell.variable));
    }
    for (auto first = grouped_.begin(); first != grouped_.end();) {
      const auto last = std::find_if(first, grouped_.end(),
                                     [&](const Cell& cell) { return cell.link != first->link; });
      factors.push_back(wildcard({first, last}));
      first = last;
    }
    return builder_.join(factors);
  }

 private:
  [[nodiscard]] Cell at(Var v) const {
    const auto found = std::ranges::lower_bound(row_, v, {}, &Cell::variable);
    return found != row_.end() && found->variable == v ? *found : Cell{v, '0'};
  }

  Ref fixed(Var v, bool value) {
    leaves_.assign(1, value ? one(v) : kEmptySet);
    for (const Cell& tie : std::ranges::equal_range(ties_, v, {}, &Cell::link)) {
      if ((tie.symbol == '=') == value) leaves_.push_back(one(tie.variable));
    }
    return builder_.join(leaves_);
  }

  Ref plain(Var v, char symbol) {
    if (symbol != '2') return fixed(v, symbol == '1');
    return ties_.empty() ? free_ref(v) : builder_.unite({fixed(v, false), fixed(v, true)});
  }

  Ref wildcard(std::span<const Cell> cells) {
    const Cell& leader = cells.back();
    const auto tail = cells.first(cells.size() - 1);
    const auto* kind = std::ranges::find_if(kKinds, [&](const Kind& each) {
      return leader.symbol == each.head &&
             std::ranges::all_of(tail, [&](const Cell& cell) { return cell.symbol == each.tail; });
    });
    if (kind == kKinds.end() || leader.link != leader.variable)
      throw std::invalid_argument("not a wildcard");
    if (tail.empty()) return plain(leader.variable, kind->alone);
    // Both forms of the tail grow by one cell at a time.
    const std::array forms{kind->if_0, kind->if_1};
    std::array tails{kEmptySet, kEmptySet};
    const auto with_head = [&](Var head) {
      return builder_.unite({builder_.join({fixed(head, false), tails[0]}),
                             builder_.join({fixed(head, true), tails[1]})});
    };
    for (const Cell& cell : tail) {
      Ref shorter = kNothing;
      if (kind->head == kind->tail) {
        shorter =
            &cell == tail.data() ? plain(cell.variable, kind->alone) : with_head(cell.variable);
      }
      for (std::size_t side = 0; side < 2; ++side) {
        tails[side] = forms[side] == kind->tail
                          ? shorter
                          : builder_.join({tails[side], plain(cell.variable, forms[side])});
      }
    }
    return with_head(leader.variable);
  }

  const SparseRow& row_;
  Builder& builder_;
  std::vector<Cell> ties_;
  std::vector<Cell> grouped_;
  std::vector<Ref> leaves_;
};

using Pair = std::array<Cell, 2>;

// The cells of both rows, side by side.
std::vector<Pair> align(const SparseRow& first, const SparseRow& second) {
  std::vector<Pair> pairs;
  for (auto x = first.begin(), y = second.begin(); x != first.end() || y != second.end();) {
    const Var v = std::min(x != first.end() ? x->variable : kAbsent,
                           y != second.end() ? y->variable : kAbsent);
    const Cell left = x != first.end() && x->variable == v ? *x++ : Cell{v, '0'};
    const Cell right = y != second.end() && y->variable == v ? *y++ : Cell{v, '0'};
    pairs.push_back({left, right});
  }
  return pairs;
}

bool has_form(std::span<const Pair> tail, std::size_t side, char form, const Kind& kind) {
  const Var link = tail[0][side].link;
  const auto all_are = [&](char symbol) {
    return std::ranges::all_of(tail, [&](const Pair& pair) {
      return pair[side].symbol == symbol && pair[side].link == link;
    });
  };
  if (form != kind.tail) return all_are(form);
  if (tail.size() == 1) return all_are(kind.alone);
  // Two cells with at least one out are written as a and c.
  return all_are(form) || (form == 'n' && tail.size() == 2 && tail[1][side].link == link &&
                           tail[0][side].symbol + tail[1][side].symbol == 'a' + 'c');
}

class Merger {
 public:
  Merger(const SparseRow& first, const SparseRow& second) : pairs_(align(first, second)) {}

  std::optional<SparseRow> run() {
    for (const Pair& pair : pairs_) {
      if (!sort_out(pair)) return {};
    }
    if (heads_.empty()) return {};
    // Of two opposite cells, exactly one is in.
    if (tail_.empty() && heads_.size() == 2 && heads_[0][0].symbol != heads_[1][0].symbol) {
      tail_.push_back(heads_.back());
      heads_.pop_back();
    }
    for (const std::size_t high : {1, 0}) {
      const auto head =
          std::ranges::find(heads_, '1', [&](const Pair& pair) { return pair[high].symbol; });
      if (head == heads_.end()) continue;
      if (tail_.empty()) return finish((*head)[high], high, nullptr);
      for (const Kind& kind : kKinds) {
        if (has_form(tail_, 1 - high, kind.if_0, kind) && has_form(tail_, high, kind.if_1, kind)) {
          return finish((*head)[high], high, &kind);
        }
      }
    }
    return {};
  }

 private:
  [[nodiscard]] const Pair& at(Var v) const {
    return *std::ranges::lower_bound(pairs_, v, {},
                                     [](const Pair& pair) { return pair[0].variable; });
  }

  // False if the pair rules a merge out.
  bool sort_out(const Pair& pair) {
    const auto& [left, right] = pair;
    if (left == right) {
      merged_.push_back(left);
      if (!is_tie(left) && left.link != kAbsent) shared_links_.push_back(left.link);
    } else if (is_tie(left) || is_tie(right)) {
      // The tie must hold in the other row too.
      const std::size_t other = is_tie(left) ? 1 : 0;
      const Cell& tie = pair[1 - other];
      const Cell& target = at(tie.link)[other];
      merged_.push_back(tie);
      return is_fixed(pair[other]) && is_fixed(target) &&
             (pair[other].symbol == target.symbol) == (tie.symbol == '=');
    } else {
      (is_fixed(left) && is_fixed(right) ? heads_ : tail_).push_back(pair);
    }
    return true;
  }

  std::optional<SparseRow> finish(const Cell& head, std::size_t high, const Kind* kind) {
    const Var leader = head.variable;
    for (const Pair& pair : tail_) {
      // A wildcard that the rows share only in part cannot be taken apart.
      for (const Cell& cell : pair) {
        if (std::ranges::find(shared_links_, cell.link) != shared_links_.end()) return {};
      }
      merged_.push_back({pair[0].variable, kind->tail, leader});
    }
    for (const Pair& pair : heads_) {
      const Cell& cell = pair[high];
      if (cell.variable != leader)
        merged_.push_back({cell.variable, cell.symbol == '1' ? '=' : '!', leader});
    }
    merged_.push_back(kind != nullptr ? Cell{leader, kind->head, leader} : Cell{leader, '2'});
    std::ranges::sort(merged_, {}, &Cell::variable);
    return std::move(merged_);
  }

  std::vector<Pair> pairs_;
  std::vector<Pair> heads_;  // fixed in both rows, to opposite values
  std::vector<Pair> tail_;
  std::vector<Var> shared_links_;
  SparseRow merged_;
};

}  // namespace

Ref expand(const SparseRow& row, Builder& builder) { return Expander(row, builder).run(); }

std::optional<SparseRow> merge(const SparseRow& first, const SparseRow& second) {
  return Merger(first, second).run();
}

}  // namespace wild

// Boolean functions as products of prime factors: ordered decision diagrams with conjunctive
// decomposition (Lai, Liu and Yin, 2017).
//
// A function is the set of its primes, which share no variable; a variable in none is free. A prime
// is a decision on its first variable between two functions with no prime in common. The form is
// canonical, so it finds every way in which a family is a product, whatever made its diagram.
#pragma once

#include <span>

#include "base/budget.hpp"
#include "base/list_numbering.hpp"
#include "diagram/diagram.hpp"
#include "engines/rows/lookahead.hpp"

namespace wild {

class Primes {
 public:
  using Function = std::uint32_t;
  static constexpr Function kFalse = kAbsent;
  static constexpr Function kTrue = 0;
  struct Prime {
    Var variable;
    std::array<Function, 2> sides;
  };

  Primes(Var variables, Budget& work);

  // The order of the variables is that of their numbers.
  Function of_diagram(const Diagram& diagram);
  Function cofactor(Part prime, Var v, bool value);
  // Of a function that need not depend on v.
  Function restricted(Function f, Var v, bool value);

  // In the order of their first variables. It lasts until the next function is made.
  [[nodiscard]] std::span<const Part> factors(Function f) const { return functions_[f]; }
  [[nodiscard]] Prime operator[](Part prime) const {
    const auto [variable, low, high] = primes_.keys()[prime];
    return {variable, {low, high}};
  }
  // A prime's sides hold only earlier primes.
  [[nodiscard]] std::size_t size() const { return primes_.keys().size(); }
  [[nodiscard]] bool depends(Part prime, Var v) const {
    return (supports_[(prime * words_) + (v / 64)] >> (v % 64) & 1) != 0;
  }
  [[nodiscard]] std::vector<Var> support(Part prime) const;

 private:
  [[nodiscard]] Var first_variable(Part prime) const { return primes_.keys()[prime][0]; }
  Function function_of(std::span<const Part> primes);
  Part prime_of(Var v, Function low, Function high);
  Function product(std::span<const Part> first, Function second);
  Function decision(Var v, Function low, Function high);
  Function either(Function first, Function second);
  // Takes the primes that both have out of them.
  std::vector<Part> take_common(Function& first, Function& second);

  std::size_t words_;
  Budget& work_;
  Numbering<Triple> primes_;  // its variable and its sides
  Vector<std::uint64_t> supports_;
  ListNumbering<Part> functions_;
  FlatMap<std::uint64_t> unions_, cofactors_;
};

}  // namespace wild

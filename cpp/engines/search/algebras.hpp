// What the search makes of its branches: a sum over any semiring, the count in two tuned forms, or
// a diagram. Each variable of a branch is added to its product as true, as false or as free.
#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <vector>

#include "base/natural.hpp"
#include "diagram/diagram.hpp"
#include "semiring/boxed.hpp"

namespace wild {

class Summing {
 public:
  using Value = Boxed::Value;
  using Product = Value;
  static constexpr bool kNeedsVariables = true;
  static constexpr bool kKeepsCache = false;

  Summing(const Boxed& semiring, const WeightsOf<Boxed>& weights)
      : semiring_(semiring), weights_(weights) {
    for (const auto& [if_false, if_true] : weights)
      if_free_.push_back(plus(semiring, if_false, if_true));
  }

  [[nodiscard]] Value zero() const { return semiring_.zero(); }
  [[nodiscard]] bool is_zero(const Value& value) const { return semiring_.is_zero(value); }
  // Whether the sum over these variables is a mere count.
  [[nodiscard]] bool only_counts(std::span<const Var> variables) const {
    return std::ranges::none_of(variables, [&](Var v) { return weights_[v][0] || weights_[v][1]; });
  }
  [[nodiscard]] Value of_count(const Natural& count) const { return semiring_.of_count(count); }
  static Product begin() { return Boxed::one(); }
  void add_zero(Product& product, Var v) const { multiply(product, weights_[v][0]); }
  void add_one(Product& product, Var v) const { multiply(product, weights_[v][1]); }
  void add_free(Product& product, Var v) const { multiply(product, if_free_[v]); }
  void multiply(Product& product, const Value& value) const {
    if (value) semiring_.multiply(product, value);
  }
  static Value end(Product& product) { return std::move(product); }
  static void abandon(const Product& /*product*/) {}
  [[nodiscard]] Value add(Value low, const Value& high) const {
    return plus(semiring_, std::move(low), high);
  }

 private:
  const Boxed& semiring_;
  const WeightsOf<Boxed>& weights_;
  std::vector<Value> if_free_;
};

struct CountOverflow : std::runtime_error {
  CountOverflow() : std::runtime_error("the count needs more than 96 bits") {}
};

// Counts below 2^96, which fit a cache entry.
struct ShortCounting {
  using Value = Wide;
  using Product = Wide;
  static constexpr bool kNeedsVariables = false;

  static Wide checked(Wide value) {
    if (value >> 96 != 0) throw CountOverflow();
    return value;
  }
  static Value zero() { return 0; }
  static bool is_zero(Value value) { return value == 0; }
  static Product begin() { return 1; }
  static void add_one(Product& /*product*/, Var /*v*/) {}
  static void add_free_count(Product& product, std::uint32_t count) {
    if (count >= 96) throw CountOverflow();
    multiply(product, Wide{1} << count);
  }
  static void multiply(Product& product, Value value) {
    if ((product | value) >> 48 == 0) [[likely]] {
      product = Wide{static_cast<Limb>(product)} * static_cast<Limb>(value);
    } else if (__builtin_mul_overflow(product, value, &product)) {
      throw CountOverflow();
    }
  }
  static Value end(Product product) { return checked(product); }
  static void abandon(Product /*product*/) {}
  static Value add(Value low, Value high) { return checked(low + high); }
};

struct Counting {
  using Value = Natural;
  struct Product {
    Natural value = 1;
    std::size_t doublings = 0;
  };
  static constexpr bool kKeepsCache = false;

  static Value zero() { return {}; }
  static bool is_zero(const Value& value) { return value.is_zero(); }
  static bool only_counts(std::span<const Var> /*variables*/) { return true; }
  static Value of_count(const Natural& count) { return count; }
  static Product begin() { return {}; }
  static void add_zero(Product& /*product*/, Var /*v*/) {}
  static void add_one(Product& /*product*/, Var /*v*/) {}
  static void add_free(Product& product, Var /*v*/) { ++product.doublings; }
  static void multiply(Product& product, const Value& value) { product.value *= value; }
  static Value end(Product& product) { return std::move(product.value <<= product.doublings); }
  static void abandon(const Product& /*product*/) {}
  static Value add(Value low, const Value& high) { return std::move(low += high); }
};

class Compiling {
 public:
  using Value = Ref;
  using Product = std::size_t;  // where its factors start
  static constexpr bool kNeedsVariables = true;
  static constexpr bool kKeepsCache = true;  // a diagram must not depend on the memory at hand

  // Variable v appears as names[v], or not at all if that is kAbsent.
  Compiling(Builder& builder, std::span<const Var> names) : builder_(builder), names_(names) {}

  static Value zero() { return kNothing; }
  static bool is_zero(Value value) { return value == kNothing; }
  [[nodiscard]] Product begin() const { return factors_.size(); }
  static void add_zero(Product& /*product*/, Var /*v*/) {}
  void add_one(Product& /*product*/, Var v) {
    if (names_[v] != kAbsent) factors_.push_back(one(names_[v]));
  }
  void add_free(Product& /*product*/, Var v) {
    if (names_[v] != kAbsent) factors_.push_back(free_ref(names_[v]));
  }
  void multiply(Product& /*product*/, Value value) { factors_.push_back(value); }
  Value end(Product product) {
    const Ref ref = builder_.join(std::span(factors_).subspan(product));
    abandon(product);
    return ref;
  }
  void abandon(Product product) { factors_.resize(product); }
  Value add(Value low, Value high) { return builder_.unite({low, high}); }

 private:
  Builder& builder_;
  std::span<const Var> names_;
  std::vector<Ref> factors_;
};

}  // namespace wild

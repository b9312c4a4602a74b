#include "engines/polynomials/field.hpp"

#include "base/control.hpp"

namespace wild::polynomials {
namespace {

// The primes are c 2^25 + 1, for c from 2^24 down to this bound. So they lie above 2^48.9.
constexpr Limb kLeastMultiplier = 15'660'000;
constexpr double kBitsPerPrime = 48.9;
// A prime for which all numbers up to it are squares is passed over.
constexpr int kLastWitness = 7;

// By Proth's theorem, c 2^k + 1 with c < 2^k is prime if some a^(c 2^(k-1)) is -1. Then a^c has
// order 2^k.
bool prove(Limb multiplier, Prime& prime) {
  const auto modulus = static_cast<double>((multiplier << kRootBits) + 1);
  const Field field{modulus, 1 / modulus};
  for (int witness = 3; witness <= kLastWitness; witness += 2) {
    prime.roots[kRootBits] = field.power(witness, multiplier);
    for (int k = kRootBits; k > 0; --k)
      prime.roots[k - 1] = field.short_times(prime.roots[k], prime.roots[k]);
    if (prime.roots[1] != 1) break;
  }
  if (prime.roots[1] != -1) return false;
  prime.field = field;
  prime.inverse_roots[kRootBits] = field.reciprocal(prime.roots[kRootBits]);
  for (int k = kRootBits; k > 0; --k)
    prime.inverse_roots[k - 1] = field.short_times(prime.inverse_roots[k], prime.inverse_roots[k]);
  return true;
}

}  // namespace

double Field::power(double base, Limb exponent) const {
  double result = 1;
  with_best_cpu([&] {
    for (; exponent > 0; exponent /= 2, base = times(base, base)) {
      if (exponent % 2 == 1) result = times(result, base);
    }
    result = reduce(result);
  });
  return result;
}

std::size_t primes_needed(std::size_t bits) {
  return 1 + static_cast<std::size_t>(static_cast<double>(bits + 2) / kBitsPerPrime);
}

std::vector<Prime> first_primes(std::size_t count) {
  std::vector<Prime> primes;
  Ticker tick;
  for (Limb multiplier = (Limb{1} << 24) - 1; primes.size() < count; --multiplier, tick(64)) {
    if (multiplier < kLeastMultiplier) throw OutOfMemory();
    if (Prime prime{}; prove(multiplier, prime)) primes.push_back(prime);
  }
  return primes;
}

}  // namespace wild::polynomials

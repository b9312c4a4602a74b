// Chooses vector and popcount instructions at run time, so one binary suits every processor.
#pragma once

namespace wild {

#ifdef __x86_64__
inline bool has_avx2() {
  static const bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                                __builtin_cpu_supports("bmi2");
  return supported;
}

template <class Work>
[[gnu::target("avx2,fma,bmi,bmi2,popcnt"), gnu::flatten]] auto run_with_avx2(const Work& work) {
  return work();
}
#endif

// Runs work(), with all that it calls inlined into a copy built for this processor.
// Mark large, cold callees [[gnu::noinline]].
template <class Work>
auto with_best_cpu(const Work& work) {
#ifdef __x86_64__
  if (has_avx2()) return run_with_avx2(work);
#endif
  return work();
}

}  // namespace wild

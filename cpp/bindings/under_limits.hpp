// Binds a function of the core as it is. Its arguments are converted, it runs under the caller's
// limits and without the GIL, and its result goes through to_python.
#pragma once

#include <functional>

#include "base/budget.hpp"
#include "bindings/convert.hpp"

namespace wild::bindings {

using Words = std::span<const std::uint32_t>;

// What Python gives for a parameter, and how that is read. Most types are left to nanobind.
template <class Parameter, class Plain = std::remove_cvref_t<Parameter>>
struct Argument {
  using Given = Parameter;
  static Given& read(Given& given) { return given; }  // NOLINT: it outlives the call
};

template <auto kRead>
struct ReadBy {
  using Given = nb::handle;
  static auto read(nb::handle given) { return kRead(given); }
};
template <class Parameter>
struct Argument<Parameter, Words> : ReadBy<to_words> {};
template <class Parameter>
struct Argument<Parameter, std::vector<std::uint32_t>> : ReadBy<to_words> {};
template <class Parameter>
struct Argument<Parameter, Lists> : ReadBy<to_lists> {};
template <class Parameter>
struct Argument<Parameter, std::vector<Integer>> : ReadBy<to_integers> {};
template <class Parameter>
struct Argument<Parameter, PerValue<Integer>> : ReadBy<to_weights> {};
template <class Parameter>
struct Argument<Parameter, Budget> {
  using Given = double;
  static Budget read(double nanoseconds) { return Budget(nanoseconds); }
};

template <class Function, class... Values>
nb::object call_under_limits(Function function, Values&&... values) {
  return to_python(limited([&] { return std::invoke(function, values...); }));
}

template <class... Parameters, class Function>
auto with_parameters(Function function) {
  return [function](typename Argument<Parameters>::Given... given) {
    return call_under_limits(function, Argument<Parameters>::read(given)...);
  };
}

// A lambda needs a + in front, which makes it a plain function.
template <class Result, class... Parameters>
auto under_limits(Result (*function)(Parameters...)) {
  return with_parameters<Parameters...>(function);
}
template <class Result, class Self, class... Parameters>
auto under_limits(Result (Self::*method)(Parameters...)) {
  return with_parameters<Self&, Parameters...>(method);
}
template <class Result, class Self, class... Parameters>
auto under_limits(Result (Self::*method)(Parameters...) const) {
  return with_parameters<const Self&, Parameters...>(method);
}

// The same for a constructor, as __init__.
template <class Self, class... Parameters>
void construct(Self* self, typename Argument<Parameters>::Given... given) {
  const auto from = [self](auto&&... values) { limited([&] { new (self) Self(values...); }); };
  from(Argument<Parameters>::read(given)...);
}

}  // namespace wild::bindings

// What every binding needs: limits, the GIL, and conversions of integers and arrays.
#pragma once

#include <nanobind/nanobind.h>

#include <span>
#include <string_view>
#include <vector>

#include "base/control.hpp"
#include "base/lists.hpp"
#include "base/real.hpp"
#include "diagram/packed.hpp"
#include "model/formula.hpp"

namespace wild::bindings {

namespace nb = nanobind;

// The limits of the calling context. Needs the GIL.
Limits current_limits();
void use_limits(nb::handle context_variable);

// Lets go of the GIL while it lives. Unlike nanobind's guard, it survives the interpreter's exit.
class WithoutGil {
 public:
  WithoutGil();
  ~WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

 private:
  PyThreadState* outer_;
};

// Runs work() under the caller's limits, without the GIL.
template <class Work>
auto limited(const Work& work) {
  const LimitScope scope(current_limits());
  const WithoutGil released;
  poll();
  return work();
}

// From a buffer of 32-bit integers, from raw bytes, or from any iterable of integers.
std::vector<std::uint32_t> to_words(nb::handle values);
std::vector<std::int32_t> to_signed(nb::handle values);
std::vector<Lit> to_literals(nb::handle numbers);  // from the signed numbers of DIMACS
Lists to_lists(nb::handle lists);
Integer to_integer(nb::handle value);
std::vector<Integer> to_integers(nb::handle values);

PerValue<Integer> to_weights(nb::handle pairs);
// `count` of them, not negative, whose sum fits the tables and the matchings.
std::vector<std::int64_t> to_small_weights(nb::handle values, std::size_t count);

inline void require(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

inline Var checked_size(std::size_t size) {
  require(size < (std::size_t{1} << 29), "too many variables");
  return static_cast<Var>(size);
}

template <class Array>
nb::bytes as_bytes(const Array& items) {
  return nb::bytes(items.data(), items.size() * sizeof(items[0]));
}

nb::list to_list(std::span<const std::uint32_t> values);  // with -1 for kAbsent
std::int32_t to_dimacs(Lit lit);
nb::list to_dimacs(std::span<const Lit> literals);
// The pair (cells, links), with -1 for no link, and no links at all if there is none.
nb::tuple to_raw_row(std::string_view cells, std::span<const Var> links);

nb::object to_python(const Natural& value);
nb::object to_python(const Integer& value);
nb::object to_python(const Real& value);  // the pair (x, e) for x * 2^e
nb::object to_python(const Lists& lists);
nb::object to_python(const Packed& members);  // the pair (number of members, bytearray)

template <class T>
nb::object to_python(T value) {
  if constexpr (std::is_base_of_v<nb::handle, T>) {
    return value;
  } else if constexpr (std::is_convertible_v<T, std::span<const std::uint32_t>>) {
    return to_list(value);
  } else if constexpr (requires { value.begin(); }) {
    nb::list list;
    for (auto& item : value) list.append(to_python(std::move(item)));
    return list;
  } else if constexpr (requires { value.has_value(); }) {
    if (!value.has_value()) return nb::none();
    return to_python(std::move(*value));
  } else if constexpr (requires { value.second; }) {
    return nb::make_tuple(to_python(std::move(value.first)), to_python(std::move(value.second)));
  } else {
    return nb::cast(std::move(value));  // a plain number, or a bound class
  }
}

// Each is in the file of its name, and module.cpp calls them all.
void bind_graph(nb::module_& module);
void bind_formula(nb::module_& module);
void bind_diagram(nb::module_& module);
void bind_solver(nb::module_& module);
void bind_semirings(nb::module_& module);
void bind_streams(nb::module_& module);
void bind_input(nb::module_& module);
void bind_packed(nb::module_& module);
void bind_side_by_side(nb::module_& module);
void bind_maximum(nb::module_& module);
void bind_matchings(nb::module_& module);
void bind_preprocess(nb::module_& module);
void bind_normal_form(nb::module_& module);
void bind_sets(nb::module_& module);
void bind_compilers(nb::module_& module);
void bind_rows(nb::module_& module);
void bind_batches(nb::module_& module);
void bind_annealing(nb::module_& module);
void bind_symmetry(nb::module_& module);

}  // namespace wild::bindings

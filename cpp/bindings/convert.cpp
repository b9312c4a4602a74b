#include "bindings/convert.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <memory>
#include <thread>
#include <utility>

#include "base/progress.hpp"
#include "semiring/max_plus.hpp"

namespace wild::bindings {
namespace {

PyObject* get_limits = nullptr;  // a context variable's method: its C functions are not stable ABI

nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

thread_local PyThreadState* released_thread = nullptr;

// While it exits, Python ends a daemon thread that asks for the GIL by unwinding its stack, which
// would abort in the first destructor above. The thread sleeps here instead, as in Python 3.14.
[[gnu::noinline]] void take_gil(PyThreadState* thread) {
  struct Parking {
    bool unwinding = true;
    ~Parking() {
      while (unwinding) std::this_thread::sleep_for(std::chrono::hours(1));  // NOLINT(*-loop)
    }
  } parking;
  PyEval_RestoreThread(thread);
  parking.unwinding = false;
}

// The `Limits` of base/limits.py that are in force, or a null object.
nb::object limit_fields() {
  return get_limits != nullptr ? checked(PyObject_CallNoArgs(get_limits)) : nb::object();
}

// Takes the GIL back while it lives, if this thread has let go of it.
struct WithGil {
  WithGil() {
    if (released_thread != nullptr) take_gil(released_thread);
  }
  ~WithGil() {
    if (released_thread != nullptr) PyEval_SaveThread();
  }
};

void multiply_by_flint(std::span<Limb> product, Limbs a, Limbs b) {
  const WithGil held;
  const nb::object fmpz = nb::module_::import_("flint").attr("fmpz");
  const Integer found = to_integer(fmpz(to_python(Natural(a))) * fmpz(to_python(Natural(b))));
  std::ranges::fill(product, 0);
  std::ranges::copy(found.magnitude.limbs(), product.begin());
}

void check_signals() {
  if (released_thread == nullptr) return;
  const WithGil held;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  if (const nb::object fields = limit_fields(); fields && !fields[3].is_none()) fields[3]();
}

}  // namespace

WithoutGil::WithoutGil() : outer_(std::exchange(released_thread, PyEval_SaveThread())) {
  if (outer_ == nullptr) forget_outlook();
}

WithoutGil::~WithoutGil() { take_gil(std::exchange(released_thread, outer_)); }

void use_limits(nb::handle context_variable) {
  get_limits = nb::getattr(context_variable, "get").release().ptr();
}

Limits current_limits() {
  Limits limits{.check_interrupt = check_signals, .huge_multiplier = multiply_by_flint};
  const nb::object fields = limit_fields();
  if (!fields) return limits;
  limits.deadline = nb::cast<double>(fields[0]);
  limits.memory = nb::cast<double>(fields[1]);
  limits.threads = std::clamp(nb::cast<unsigned>(fields[2]), 1U, 1024U);
  return limits;
}

std::vector<std::uint32_t> to_words(nb::handle values) {
  std::vector<std::uint32_t> words;
  if (PyObject_CheckBuffer(values.ptr()) != 0) {
    Py_buffer view;
    if (PyObject_GetBuffer(values.ptr(), &view, PyBUF_FORMAT | PyBUF_STRIDES) != 0)
      throw nb::python_error();
    const std::unique_ptr<Py_buffer, decltype(&PyBuffer_Release)> guard(&view, PyBuffer_Release);
    const std::string_view format = view.format;
    const bool raw = nb::isinstance<nb::bytes>(values);
    if (raw && view.len % 4 != 0) throw std::invalid_argument("not a whole number of words");
    if (raw || ((format == "i" || format == "I") && PyBuffer_IsContiguous(&view, 'C') != 0)) {
      words.resize(view.len / 4);
      if (view.len > 0) std::memcpy(words.data(), view.buf, view.len);
      return words;
    }
  }
  for (const nb::handle item : values) {
    const long long value = PyLong_AsLongLong(item.ptr());
    if (value == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
    if (value < INT32_MIN || value > UINT32_MAX)
      throw std::invalid_argument("an index is out of range");
    words.push_back(static_cast<std::uint32_t>(value));
  }
  return words;
}

std::vector<std::int32_t> to_signed(nb::handle values) {
  const std::vector<std::uint32_t> words = to_words(values);
  return {words.begin(), words.end()};
}

Lists to_lists(nb::handle lists) {
  Lists result;
  for (const nb::handle list : lists) result.append(to_words(list));
  return result;
}

Integer to_integer(nb::handle value) {
  int overflow = 0;
  const long long small = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
  if (small == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  if (overflow == 0) return Integer::from(small);
  const nb::object magnitude =
      checked(PyNumber_Absolute(checked(PyNumber_Index(value.ptr())).ptr()));
  std::vector<Limb> limbs((nb::cast<std::size_t>(magnitude.attr("bit_length")()) + 63) / 64);
  const auto bytes = nb::cast<nb::bytes>(magnitude.attr("to_bytes")(8 * limbs.size(), "little"));
  std::memcpy(limbs.data(), bytes.data(), std::min(bytes.size(), 8 * limbs.size()));
  return {Natural(Limbs(limbs)), overflow < 0};
}

std::vector<Integer> to_integers(nb::handle values) {
  std::vector<Integer> result;
  for (const nb::handle value : values) result.push_back(to_integer(value));
  return result;
}

std::vector<std::int64_t> to_small_weights(nb::handle values, std::size_t count) {
  std::vector<std::int64_t> weights;
  std::int64_t room = kLargestTotalGain;
  for (const nb::handle value : values) {
    const auto weight = weights.emplace_back(nb::cast<std::int64_t>(value));
    if (weight < 0 || weight >= room) throw std::invalid_argument("a weight is out of range");
    room -= weight;
  }
  if (weights.size() != count) throw std::invalid_argument("one weight per vertex is needed");
  return weights;
}

PerValue<Integer> to_weights(nb::handle pairs) {
  PerValue<Integer> result;
  for (const nb::handle pair : pairs)
    result.push_back({to_integer(nb::object(pair[0])), to_integer(nb::object(pair[1]))});
  return result;
}

std::vector<Lit> to_literals(nb::handle numbers) {
  std::vector<Lit> literals;
  for (const std::int32_t number : to_signed(numbers)) {
    if (number == 0) throw std::invalid_argument("0 is not a literal");
    literals.push_back(literal(checked_size(std::abs(std::int64_t{number}) - 1), number > 0));
  }
  return literals;
}

nb::object to_python(const Natural& value) {
  const Limbs limbs = value.limbs();
  if (limbs.size() <= 1) return nb::int_(limbs.empty() ? 0 : limbs[0]);
  return nb::int_(0).attr("from_bytes")(nb::bytes(limbs.data(), limbs.size_bytes()), "little");
}

nb::object to_python(const Integer& value) {
  return value.negative ? -to_python(value.magnitude) : to_python(value.magnitude);
}

nb::object to_python(const Real& value) {
  const std::int64_t exponent = value.scaled == 0 ? 0 : value.exponent() + 1;
  return nb::make_tuple(value.over(exponent), exponent);
}

nb::object to_python(const Lists& lists) {
  nb::list result;
  for (std::size_t i = 0; i < lists.size(); ++i) result.append(to_list(lists[i]));
  return result;
}

nb::object to_python(const Packed& members) {
  return nb::make_tuple(members.count, nb::bytearray(members.bytes.data(), members.bytes.size()));
}

std::int32_t to_dimacs(Lit lit) {
  const auto number = static_cast<std::int32_t>(variable_of(lit) + 1);
  return value_of(lit) ? number : -number;
}

nb::list to_dimacs(std::span<const Lit> literals) {
  nb::list numbers;
  for (const Lit lit : literals) numbers.append(to_dimacs(lit));
  return numbers;
}

nb::list to_list(std::span<const std::uint32_t> values) {
  nb::list list;
  for (const std::uint32_t value : values) list.append(static_cast<std::int32_t>(value));
  return list;
}

nb::tuple to_raw_row(std::string_view cells, std::span<const Var> links) {
  const bool plain = std::ranges::all_of(links, [](Var link) { return link == kAbsent; });
  const nb::object tuple = checked(PyTuple_New(plain ? 0 : std::ssize(links)));
  for (std::ptrdiff_t i = 0; !plain && i < std::ssize(links); ++i) {
    PyTuple_SetItem(tuple.ptr(), i,
                    checked(PyLong_FromLong(static_cast<std::int32_t>(links[i]))).release().ptr());
  }
  return nb::make_tuple(nb::bytes(cells.data(), cells.size()), tuple);
}

}  // namespace wild::bindings

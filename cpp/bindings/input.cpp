// The loops that turn large inputs into arrays of vertices.
#include <algorithm>
#include <string_view>

#include "base/flat_map.hpp"
#include "base/graph6.hpp"
#include "bindings/convert.hpp"

namespace wild::bindings {
namespace {

// Finds a label's vertex. Most graphs have small integers as labels, which need no hashing.
class LabelIndex {
 public:
  explicit LabelIndex(const nb::list& labels)
      : labels_(labels), of_number_((8 * labels.size()) + 1024, kAbsent) {
    Var v = 0;
    for (const nb::handle label : labels) {
      if (const std::size_t number = as_number(label); number < of_number_.size())
        of_number_[number] = v;
      ++v;
    }
  }

  Var operator()(nb::handle label) {
    const std::size_t number = as_number(label);
    if (number < of_number_.size() && of_number_[number] != kAbsent) return of_number_[number];
    if (nb::len(of_label_) == 0) {
      for (Var v = 0; const nb::handle each : labels_) of_label_[each] = v++;
    }
    PyObject* place = PyDict_GetItemWithError(of_label_.ptr(), label.ptr());
    if (place == nullptr && PyErr_Occurred() != nullptr) throw nb::python_error();
    if (place == nullptr) throw std::invalid_argument("a neighbour is not a vertex");
    return static_cast<Var>(PyLong_AsLong(place));
  }

 private:
  // Past every array's end for anything but a small natural number.
  static std::size_t as_number(nb::handle label) {
    int overflow = 0;
    return PyLong_CheckExact(label.ptr()) ? PyLong_AsLongAndOverflow(label.ptr(), &overflow) : -1;
  }

  const nb::list& labels_;
  std::vector<Var> of_number_;
  nb::dict of_label_;
};

// The i-th item of `neighbours` holds the labels beside vertex i.
nb::bytes adjacency_ends(const nb::list& labels, nb::handle neighbours, bool directed) {
  const LimitScope scope(current_limits());
  LabelIndex index(labels);
  Ticker tick;
  std::vector<Var> ends;
  Var v = 0;
  const auto add = [&](const nb::object& label) {
    if (const Var u = index(label); directed || v <= u) {
      ends.push_back(v);
      ends.push_back(u);
    }
    tick();
  };
  for (const nb::handle around : neighbours) {
    if (PyDict_CheckExact(around.ptr())) {
      PyObject* label = nullptr;
      for (Py_ssize_t at = 0; PyDict_Next(around.ptr(), &at, &label, nullptr) != 0;)
        add(nb::borrow(label));
    } else {
      for (const nb::handle label : around) add(nb::borrow(label));
    }
    ++v;
  }
  return as_bytes(ends);
}

// The literals, each clause ending in 0, and the highest variable. None unless all clauses are
// lists of plain integers that can be literals.
nb::object plain_literals(const nb::list& clauses) {
  std::vector<std::int32_t> literals;
  long highest = 0;
  for (const nb::handle clause : clauses) {
    if (!PyList_CheckExact(clause.ptr())) return nb::none();
    for (const nb::handle item : nb::borrow<nb::list>(clause)) {
      if (!PyLong_CheckExact(item.ptr())) return nb::none();
      int overflow = 0;
      const long number = PyLong_AsLongAndOverflow(item.ptr(), &overflow);
      if (overflow != 0 || number == 0 || number > INT32_MAX || number < -INT32_MAX)
        return nb::none();
      highest = std::max(highest, std::abs(number));
      literals.push_back(static_cast<std::int32_t>(number));
    }
    literals.push_back(0);
  }
  return nb::make_tuple(as_bytes(literals), highest);
}

// False unless each line is blank, or has `prefix` and then two numbers of up to 18 digits.
bool parse_pairs(std::string_view text, std::string_view prefix,
                 std::vector<std::uint64_t>& numbers) {
  Ticker tick;
  for (std::size_t at = 0; at < text.size(); ++at, tick()) {
    const auto next = [&] { return at < text.size() ? text[at] : '\n'; };
    const auto skip_blanks = [&] {
      while (next() == ' ' || next() == '\t') ++at;
    };
    skip_blanks();
    if (next() == '\n') continue;
    if (!text.substr(at).starts_with(prefix)) return false;
    at += prefix.size();
    for (int field = 0; field < 2; ++field) {
      skip_blanks();
      if (field == 1 && prefix.empty() && (next() == ',' || next() == ';')) ++at;
      skip_blanks();
      const std::size_t first = at;
      std::uint64_t number = 0;
      for (; next() >= '0' && next() <= '9'; ++at) number = (10 * number) + (next() - '0');
      if (at == first || at - first > 18) return false;
      numbers.push_back(number);
    }
    skip_blanks();
    if (next() != '\n') return false;
  }
  return true;
}

// For the vertices 1..count. None if the text is anything else.
nb::object numbered_ends(const nb::bytes& text, const nb::bytes& prefix, std::uint64_t count) {
  std::vector<std::uint64_t> numbers;
  const std::string_view lines(text.c_str(), text.size());
  const std::string_view start(prefix.c_str(), prefix.size());
  if (!limited([&] { return parse_pairs(lines, start, numbers); })) return nb::none();
  std::vector<Var> ends;
  ends.reserve(numbers.size());
  for (const std::uint64_t number : numbers) {
    if (number < 1 || number > count) return nb::none();
    ends.push_back(static_cast<Var>(number - 1));
  }
  return as_bytes(ends);
}

// The distinct numbers as they first appear, and the ends as places among those; or None.
nb::object labelled_ends(const nb::bytes& text) {
  std::vector<std::uint64_t> numbers;
  Numbering<std::uint64_t> labels;
  std::vector<Var> ends;
  const std::string_view lines(text.c_str(), text.size());
  const bool plain = limited([&] {
    if (!parse_pairs(lines, "", numbers)) return false;
    Ticker tick;
    for (const std::uint64_t number : numbers) {
      ends.push_back(labels(number).first);
      tick();
    }
    return true;
  });
  if (!plain) return nb::none();
  return nb::make_tuple(to_python(std::move(labels).take_keys()), as_bytes(ends));
}

// `text` follows the number of vertices. None if a character is out of range or the length is off.
nb::object graph6_ends(const nb::bytes& text, std::uint32_t count) {
  std::vector<Var> ends;
  const auto add = [&](Var u, Var v) { ends.insert(ends.end(), {u, v}); };
  if (!read_graph6({text.c_str(), text.size()}, count, add)) return nb::none();
  return as_bytes(ends);
}

// The ends, and whether an edge is repeated; or None.
nb::object sparse6_ends(const nb::bytes& text, std::uint32_t count) {
  std::vector<Var> ends;
  std::vector<std::uint64_t> edges;
  const auto add = [&](Var u, Var v) {
    ends.insert(ends.end(), {u, v});
    edges.push_back((std::uint64_t{v} << 32U) | u);
  };
  if (!read_sparse6({text.c_str(), text.size()}, count, add)) return nb::none();
  std::ranges::sort(edges);
  return nb::make_tuple(as_bytes(ends), std::ranges::adjacent_find(edges) != edges.end());
}

}  // namespace

void bind_input(nb::module_& module) {
  module.def("adjacency_ends", &adjacency_ends);
  module.def("plain_literals", &plain_literals);
  module.def("numbered_ends", &numbered_ends);
  module.def("labelled_ends", &labelled_ends);
  module.def("graph6_ends", &graph6_ends);
  module.def("sparse6_ends", &sparse6_ends);
}

}  // namespace wild::bindings

// From packed members to the user's labels, as sets or as text.
#include "bindings/convert.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>
#include <string>

namespace wild::bindings {
namespace {

template <class Visit>
void for_each_member(std::size_t count, const nb::bytearray& data, std::size_t variables,
                     const Visit& visit) {
  const std::size_t width = (variables + 7) / 8;
  if (width != 0 && (data.size() % width != 0 || data.size() / width != count)) {
    throw std::invalid_argument("the batch has the wrong size");
  }
  // A label's hash may run any Python code, so the bytes are copied first.
  const auto* first = static_cast<const std::uint8_t*>(data.data());
  const std::vector<std::uint8_t> bytes(first, first + data.size());
  for (std::size_t i = 0; i < count; ++i) visit(std::span(bytes).subspan(i * width, width));
}

nb::list as_sets(std::size_t count, const nb::bytearray& data, const nb::tuple& labels) {
  const LimitScope scope(current_limits());
  Ticker tick;
  nb::list sets;
  const bool is_large = labels.size() > 1000;  // only then is the waste worth a copy
  for_each_member(count, data, labels.size(), [&](std::span<const std::uint8_t> member) {
    const nb::object set = nb::steal(is_large ? PySet_New(nullptr) : PyFrozenSet_New(nullptr));
    if (!set) throw nb::python_error();
    for_each_packed(member, [&](Var v) {
      PyObject* label = PyTuple_GetItem(labels.ptr(), v);
      if (label == nullptr || PySet_Add(set.ptr(), label) != 0) throw nb::python_error();
    });
    // A set that grew by additions can be four times too large; a copy is made to measure.
    const nb::object frozen = is_large ? nb::steal(PyFrozenSet_New(set.ptr())) : set;
    if (!frozen) throw nb::python_error();
    sets.append(frozen);
    tick(4 + member.size());
  });
  return sets;
}

class LineWriter {
 public:
  LineWriter(const std::vector<nb::bytes>& words, const nb::bytes& start,
             const nb::bytes& separator, const nb::bytes& end)
      : start_(text(start)), separator_(text(separator)), end_(text(end)) {
    for (const nb::bytes& word : words) {
      words_ += text(word) + separator_;
      ends_.push_back(words_.size());
    }
    longest_line_ = start_.size() + words_.size() + end_.size() + kChunk;
    words_.append(kChunk, ' ');
  }

  [[nodiscard]] nb::bytes lines(std::size_t count, const nb::bytearray& data) const {
    std::string buffer;
    std::size_t used = 0;
    for_each_member(count, data, ends_.size() - 1, [&](std::span<const std::uint8_t> member) {
      if (buffer.size() < used + longest_line_) buffer.resize(2 * (used + longest_line_));
      char* const first = std::ranges::copy(start_, buffer.data() + used).out;
      char* out = first;
      for_each_packed(member, [&](Var v) {
        const std::size_t length = ends_.at(v + 1) - ends_[v];
        // A copy of fixed length is a single instruction.
        std::memcpy(out, &words_[ends_[v]], kChunk);
        if (length > kChunk) std::memcpy(out, &words_[ends_[v]], length);
        out += length;
      });
      used =
          std::ranges::copy(end_, out == first ? out : out - separator_.size()).out - buffer.data();
    });
    return nb::bytes(buffer.data(), used);
  }

 private:
  static constexpr std::size_t kChunk = 16;
  static std::string text(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

  std::string start_, separator_, end_, words_;
  std::vector<std::size_t> ends_{0};
  std::size_t longest_line_;
};

}  // namespace

void bind_packed(nb::module_& module) {
  module.def("as_sets", &as_sets);
  nb::class_<LineWriter>(module, "LineWriter")
      .def(nb::init<const std::vector<nb::bytes>&, const nb::bytes&, const nb::bytes&,
                    const nb::bytes&>())
      .def("lines", &LineWriter::lines);
}

}  // namespace wild::bindings

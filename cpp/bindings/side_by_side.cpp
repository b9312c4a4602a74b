// Packed members of several families, put side by side.
#include "bindings/convert.hpp"

namespace wild::bindings {
namespace {

struct Column {
  std::vector<std::uint8_t> bytes;
  std::vector<Var> names;
  bool flipped;
};

void place(const Column& column, Packed& whole) {
  const std::size_t width = (column.names.size() + 7) / 8;
  std::vector<std::uint8_t> named(column.flipped ? whole.width : 0);
  for (std::size_t i = 0; column.flipped && i < column.names.size(); ++i)
    named[column.names[i] / 8] |= 0x80 >> (column.names[i] % 8);
  Ticker tick;
  for (std::size_t i = 0; i < whole.count; ++i, tick(1 + (8 * width) + named.size())) {
    std::uint8_t* member = whole.bytes.data() + (i * whole.width);
    for (std::size_t byte = 0; byte < named.size(); ++byte) member[byte] |= named[byte];
    for_each_packed(std::span(column.bytes).subspan(i * width, width), [&](Var own) {
      if (own < column.names.size())
        member[column.names[own] / 8] ^= 0x80 >> (column.names[own] % 8);
    });
  }
}

// Each column is (batch, names, flipped): the batch fills the named variables, negated if flipped.
nb::object side_by_side(std::size_t count, Var variables, nb::handle columns) {
  Packed whole(variables);
  limited([&] {
    whole.reserve(count);
    whole.bytes.resize(count * whole.width);
    whole.count = count;
  });
  for (const nb::handle each : columns) {
    const auto data = nb::cast<nb::bytearray>(each[0][1]);
    const auto* first = static_cast<const std::uint8_t*>(data.data());
    const Column column{{first, first + data.size()}, to_words(each[1]), nb::cast<bool>(each[2])};
    if (data.size() != count * ((column.names.size() + 7) / 8))
      throw std::invalid_argument("the batch has the wrong size");
    for (const Var v : column.names) {
      if (v >= variables) throw std::invalid_argument("a variable is out of range");
    }
    limited([&] { place(column, whole); });
  }
  return to_python(whole);
}

}  // namespace

void bind_side_by_side(nb::module_& module) { module.def("side_by_side", &side_by_side); }

}  // namespace wild::bindings

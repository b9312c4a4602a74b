#pragma once

#include "bindings/convert.hpp"
#include "diagram/packed.hpp"

namespace wild::bindings {

// The pair (number of members, bytearray).
inline nb::tuple to_batch(const Packed& packed) {
  return nb::make_tuple(packed.count, nb::bytearray(packed.bytes.data(), packed.bytes.size()));
}

}  // namespace wild::bindings

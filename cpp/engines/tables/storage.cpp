#include "engines/tables/storage.hpp"

namespace wild {

Buffer Storage::take(std::size_t bytes) {
  if (bytes < kLarge) return Buffer(bytes);
  // Any spare will do for one step, but a table that lives long must not hold much idle memory.
  const std::size_t most = life_ == Life::kOneStep   ? ~std::size_t{0}
                           : life_ == Life::kWaiting ? 3 * bytes
                                                     : 2 * bytes;
  auto best = spares_.end();
  for (auto spare = spares_.begin(); spare != spares_.end(); ++spare) {
    const bool fits = spare->bytes() >= bytes && spare->bytes() <= most;
    if (fits && (best == spares_.end() || spare->bytes() < best->bytes())) best = spare;
  }
  if (best != spares_.end()) {
    Buffer buffer = std::move(*best);
    spares_.erase(best);
    return buffer;
  }
  // Only with memory to spare does a buffer get room for the larger tables that may follow.
  const bool roomy = memory_left() > 24.0 * static_cast<double>(bytes);
  if (!roomy) spares_.clear();
  if (life_ != Life::kKept) return Buffer(roomy ? 4 * bytes : bytes);  // untouched pages are free
  most_spares_ = kMostKeptSpares;
  // Spares that suit no table would else pile up.
  if (!spares_.empty()) spares_.erase(spares_.begin());
  return Buffer(roomy ? bytes + (bytes / 8) : bytes);
}

void Storage::give(Buffer buffer) noexcept {
  // A spare counts against the limit, so none is kept that is a large part of what is left.
  if (buffer.bytes() < kLarge || memory_left() < 8.0 * static_cast<double>(buffer.bytes())) return;
  if (spares_.size() == most_spares_)
    spares_.erase(std::ranges::min_element(spares_, {}, &Buffer::bytes));
  spares_.push_back(std::move(buffer));
}

}  // namespace wild

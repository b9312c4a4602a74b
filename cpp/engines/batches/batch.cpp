#include "engines/batches/batch.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "base/control.hpp"

namespace wild::batches {
namespace {

constexpr std::size_t kLinesPerTask = 128;  // far more work than it takes to hand a task out
constexpr double kLongestWait = 0.05;       // seconds before the results so far are handed over
// Hard graphs come together. After each one in a row, this many times more lines go untried.
constexpr std::size_t kBackoff = 4;

// Sums of polynomials, at about 80 ns each, after which the general way is likely to be quicker.
// That way takes a millisecond to plan tables, and less for a search that prunes.
constexpr std::size_t kMostSums = 1 << 14;
constexpr std::size_t kMostSumsIfPruned = 1 << 11;

std::size_t most_sums(const Problem& problem) {
  const bool is_pruned =
      problem.members == Members::kMinimalDominatingSets ||
      (problem.members == Members::kIndependentSets && problem.sizes == Sizes::kLargest);
  return is_pruned ? kMostSumsIfPruned : kMostSums;
}

using Coefficients = std::vector<std::int64_t>;

// From the counts of the members that the counter knows to those of the problem.
void select_sizes(const Problem& problem, std::size_t vertices,
                  std::span<const std::uint64_t> counts, Coefficients& result) {
  std::size_t first = 0;
  while (counts[first] == 0) ++first;  // there always is a member
  std::size_t last = counts.size() - 1;
  if (problem.sizes == Sizes::kSmallest) last = first;
  if (problem.sizes == Sizes::kLargest || problem.sizes == Sizes::kPerfect) first = last;
  result.clear();
  if (problem.sizes == Sizes::kPerfect && 2 * last != vertices) return;
  const bool is_signed = problem.sizes == Sizes::kSigned;
  const auto degree = [&](std::size_t size) {
    if (is_signed) return vertices - (2 * size);
    return problem.as_complements ? vertices - size : size;
  };
  result.resize(std::max(degree(first), degree(last)) + 1);
  for (std::size_t size = first; size <= last; ++size) {
    const auto count = static_cast<std::int64_t>(counts[size]);
    result[degree(size)] = is_signed && size % 2 == 1 ? -count : count;
  }
}

void print_number(std::int64_t number, std::string& text) {
  std::array<char, 24> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  text.append(digits.data(), end - digits.data());
}

void print_plain(std::string_view line, const Coefficients& numbers, const Style& style,
                 std::string& text) {
  if (style.with_graph6) text.append(line).push_back('\t');
  if (numbers.empty()) text += "0 ";
  for (const std::int64_t number : numbers) {
    print_number(number, text);
    text += ' ';
  }
  text.back() = '\n';
}

void print_json(std::size_t index, std::string_view line, const Coefficients& numbers,
                const Style& style, std::string& text) {
  text += R"({"graph": )";
  print_number(static_cast<std::int64_t>(style.first_number + index), text);
  if (style.with_graph6) {
    text += R"(, "graph6": ")";
    for (const char c : line) text.append(c == '\\' ? 2 : 1, c);
    text += '"';
  }
  text += style.is_count ? R"(, "count": )" : R"(, "coefficients": [)";
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    text += k == 0 ? "\"" : ", \"";
    print_number(numbers[k], text);
    text += '"';
  }
  text += style.is_count ? "}\n" : "]}\n";
}

void record(std::size_t index, std::string_view line, Coefficients& numbers, const Style* style,
            Run& run) {
  ++run.graphs;
  if (style == nullptr) {
    run.coefficients.push_back(std::ssize(numbers));
    run.coefficients.insert(run.coefficients.end(), numbers.begin(), numbers.end());
    return;
  }
  if (style->is_count)
    numbers.assign(1, std::accumulate(numbers.begin(), numbers.end(), std::int64_t{0}));
  if (style->is_json) {
    print_json(index, line, numbers, *style, run.text);
  } else {
    print_plain(line, numbers, *style, run.text);
  }
}

// `index` is that of the first line within the batch.
std::vector<Run> solve_task(std::string_view lines, std::size_t index, const Problem& problem,
                            const Style* style) {
  std::vector<Run> runs(1);
  SmallGraph graph;
  SizeCounter counter;
  Coefficients numbers;
  std::size_t next_tried = index;
  std::size_t pause = 1;
  for (Ticker tick; !lines.empty(); ++index) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    lines.remove_prefix(line.size() + 1);
    if (index >= next_tried && graph.read(line)) {
      if (problem.of_complement) graph.complement();
      graph.order_by_frontier();
      const bool is_solved = counter.count(graph, problem.members, most_sums(problem));
      tick(counter.work() + graph.size);
      if (is_solved) {
        select_sizes(problem, graph.size, counter.counts(), numbers);
        record(index, line, numbers, style, runs.back());
        pause = 1;
        continue;
      }
      next_tried = index + pause;
      pause *= kBackoff;
    }
    runs.back().is_then_declined = true;
    runs.emplace_back();
  }
  return runs;
}

}  // namespace

std::vector<Run> solve_lines(std::string_view lines, const Problem& problem, const Style* style) {
  if (!lines.ends_with('\n')) throw std::invalid_argument("a batch must end in a newline");
  std::vector<std::string_view> tasks;
  while (!lines.empty()) {
    std::size_t length = 0;
    for (std::size_t i = 0; i < kLinesPerTask && length < lines.size(); ++i)
      length = lines.find('\n', length) + 1;
    tasks.push_back(lines.substr(0, length));
    lines.remove_prefix(length);
  }
  std::vector<std::vector<Run>> results(tasks.size());
  const double due = now() + kLongestWait;
  parallel_for(tasks.size(), thread_limit(), [&](std::size_t task) {
    if (task == 0 || now() < due)
      results[task] = solve_task(tasks[task], task * kLinesPerTask, problem, style);
  });
  std::vector<Run> runs;
  for (std::size_t task = 0; task < results.size() && !results[task].empty(); ++task) {
    for (Run& run : results[task]) runs.push_back(std::move(run));
  }
  return runs;
}

}  // namespace wild::batches

// SAT sweeping (Kuehlmann, 2004): the literals that hold in every model, the backbone, and the
// variables that are equal in every model.
//
// Literals that agree in all the models so far form a class. Each SAT call either proves two of
// them equal or brings a model that splits classes.
#include <algorithm>

#include "base/random.hpp"
#include "preprocess/sat.hpp"
#include "preprocess/steps.hpp"

namespace wild {
namespace {

// Of the budget: for the first model, and for the questions as long as little is at stake.
constexpr double kFirstShare = 0.125;
constexpr double kUsualShare = 0.06;
// Of the variables. While so many agree with another in all models so far, the formula may well
// collapse. That is worth a larger share, and the whole budget once some proofs have come in.
constexpr double kCollapsingShare = 0.75;
constexpr double kPatientShare = 0.5;
constexpr int kPromisingProofs = 16;
// Conflicts per model, up to which each search starts from random values.
constexpr double kEasyModel = 50;

class SatSweeper {
 public:
  SatSweeper(Draft& draft, Budget& budget)
      : draft_(draft),
        budget_(budget),
        usual_(budget, kUsualShare),
        patient_(budget, kPatientShare),
        sat_(draft.size(), draft.clauses) {}

  void run() {
    Budget first(budget_, kFirstShare);
    const Sat::Answer answer = sat_.solve({}, first);
    if (answer == Sat::Answer::kModel) compare_literals();
    if (sat_.is_contradictory()) draft_.clauses.close();
    for (Lit lit = 0; lit < 2 * draft_.size(); ++lit) {
      if (sat_.is_fixed(lit)) draft_.clauses.append(std::array{lit});
    }
  }

 private:
  void compare_literals() {
    // The first class is that of a new variable which is true, so it ends as the backbone.
    std::vector<Lit> all(1);
    for (Var v = 0; v < draft_.size(); ++v) all.push_back(literal(v, sat_.holds(literal(v, true))));
    truth_ = all[0] = literal(sat_.add_variable(), true);
    sat_.add({truth_});
    classes_.push_back(std::move(all));
    for (std::size_t c = 0; c < classes_.size(); ++c) {
      for (done_ = 1; done_ < classes_[c].size();) {
        const Lit first = classes_[c][0];
        const Lit other = classes_[c][done_];
        Sat::Answer answer = try_to_part(first, other);
        if (answer == Sat::Answer::kNoModel) answer = try_to_part(other, first);
        if (answer == Sat::Answer::kModel) {
          split_from(c);
          continue;
        }
        if (answer == Sat::Answer::kUnknown) return;
        ++done_;
        ++proofs_;
        if (first != truth_) {
          draft_.clauses.append(std::array{first, negated(other)});
          draft_.clauses.append(std::array{negated(first), other});
        }
      }
    }
  }

  Sat::Answer try_to_part(Lit holding, Lit failing) {
    Budget& larger = proofs_ < kPromisingProofs ? patient_ : budget_;
    Budget& question = distinct_ < (1 - kCollapsingShare) * draft_.size() ? larger : usual_;
    const Sat::Answer answer = sat_.solve(std::array{holding, negated(failing)}, question);
    if (answer == Sat::Answer::kNoModel) sat_.add({negated(holding), failing});
    return answer;
  }

  void split_from(std::size_t current) {
    for (std::size_t c = current, end = classes_.size(); c < end; ++c) {
      std::vector<Lit>& group = classes_[c];
      budget_.spend(1 + (group.size() / 2));
      if (group.size() < 2) continue;
      const bool side = sat_.holds(group[0]);
      std::vector<Lit> others;
      const auto leaves = [&](Lit lit) {
        if (sat_.holds(lit) != side) others.push_back(lit);
        return sat_.holds(lit) != side;
      };
      const auto open = group.begin() + static_cast<std::ptrdiff_t>(c == current ? done_ : 1);
      group.erase(std::remove_if(open, group.end(), leaves), group.end());
      distinct_ += others.empty() ? 0 : 1;
      if (others.size() > 1) classes_.push_back(std::move(others));
    }
    // A model far from the last one splits more, but is harder to find.
    if (sat_.conflicts() > kEasyModel * ++models_) return;
    for (Var v = 0; v < draft_.size(); ++v) sat_.prefer(literal(v, random_.below(2) == 0));
  }

  Draft& draft_;
  Budget& budget_;
  Budget usual_, patient_;
  Sat sat_;
  Random random_{0};
  std::vector<std::vector<Lit>> classes_;
  std::size_t done_ = 0;  // literals of the current class that need no more questions
  Lit truth_ = 0;
  int distinct_ = 0;  // classes but the first, those of one literal included
  int models_ = 0, proofs_ = 0;
};

}  // namespace

void sat_sweep(Draft& draft, Budget& budget) { SatSweeper(draft, budget).run(); }

}  // namespace wild

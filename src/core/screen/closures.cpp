#include "core/screen/closures.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

// Of finding a calendar in a table that has none.
constexpr double kFalseAlarms = 1e-3;
// So many series do not all stand still by chance, even cheap stocks with coarse ticks.
constexpr size_t kWitnesses = 5;
// Exchanges share some holidays. A series of the same one matches nearly as well as the best.
constexpr double kNearlyBest = 0.8;

// The rows on which a column stood still. None if it mostly does, as a rate or a thin stock may.
Indices rests_of(const VectorView& changes) {
  Indices rests;
  for (Index t = 0; t < changes.size(); ++t) {
    if (changes[t] == 0) rests.push_back(t);
  }
  if (!rests.empty() && 2 * static_cast<Index>(rests.size()) >= (!changes.array().isNaN()).count())
    rests.clear();
  return rests;
}

// Chernoff's bound on minus the log of the chance of such a count.
double surprise(double count, double expected) {
  return count > expected ? count * std::log(count / expected) - count + expected : 0;
}

// The columns whose rests best match those of `j`: most of the two's rests, and beyond chance.
Indices witnesses_of(Index j, const std::vector<Indices>& rests,
                     const std::vector<Indices>& resting) {
  const auto columns = static_cast<Index>(rests.size());
  Vector match = Vector::Zero(columns);
  for (const Index t : rests[j]) {
    for (const Index i : resting[t]) ++match[i];
  }
  Runtime::spend(match.sum());
  match[j] = 0;
  const auto own = static_cast<double>(rests[j].size());
  const double enough = std::log(static_cast<double>(columns) / kFalseAlarms);
  for (Index i = 0; i < columns; ++i) {
    const auto other = static_cast<double>(rests[i].size());
    const double expected = own * other / static_cast<double>(resting.size());
    const bool alike = 4 * match[i] > own + other && surprise(match[i], expected) > enough;
    match[i] = alike ? match[i] / (own + other) : 0;
  }
  const double best = match.maxCoeff();
  Indices witnesses;
  if (best == 0) return witnesses;
  for (const Index i : falling_order(match)) {
    if (witnesses.size() == kWitnesses || match[i] < kNearlyBest * best) break;
    witnesses.push_back(i);
  }
  // Two series may stand still together because they are twins.
  return witnesses.size() > 1 ? witnesses : Indices();
}

}  // namespace

std::vector<Indices> shared_closures(const MatrixView& changes) {
  std::vector<Indices> rests(changes.cols());
  std::vector<Indices> resting(changes.rows());
  for (Index j = 0; j < changes.cols(); ++j) {
    rests[j] = rests_of(changes.col(j));
    for (const Index t : rests[j]) resting[t].push_back(j);
  }
  std::vector<Indices> closures(changes.cols());
  for (Index j = 0; j < changes.cols(); ++j) {
    // One shared rest proves nothing.
    if (rests[j].size() < 2) continue;
    const Indices witnesses = witnesses_of(j, rests, resting);
    for (const Index t : rests[j]) {
      const auto still = [&](Index i) { return changes(t, i) == 0; };
      const auto moved = [&](Index i) { return std::abs(changes(t, i)) > 0; };
      if (std::any_of(witnesses.begin(), witnesses.end(), still) &&
          std::none_of(witnesses.begin(), witnesses.end(), moved)) {
        closures[j].push_back(t);
      }
    }
  }
  return closures;
}

}  // namespace hiddengraph

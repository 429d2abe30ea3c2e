#include "core/likelihood/markov/fit.h"

#include <optional>
#include <utility>

#include "core/likelihood/markov/hidden.h"
#include "core/likelihood/markov/sweep.h"

namespace hiddengraph::markov {
namespace {

// Among nearly collinear series, prices that follow the edges can pass one round for ever. So they
// are held once a spell of sweeps has not halved the step, and the edges' problem is then convex.
constexpr Index kSpell = 12;

Column::const_iterator find_row(const Column& column, Index row) {
  return std::find_if(column.begin(), column.end(),
                      [row](const Entry& entry) { return entry.node == row; });
}

// Edges and hidden nodes can do each other's work, and plain EM trades it slowly. This is
// Nesterov's momentum, with the restarts of O'Donoghue and Candes (2015).
class Momentum {
 public:
  explicit Momentum(Matrix start) : last_(std::move(start)) {}

  void advance(const Matrix& step, Matrix& point) {
    Matrix next = point + step;
    run_ = (next - last_).cwiseProduct(step).sum() < 0 ? 0 : run_ + 1;
    point = next + std::max(0.0, (run_ - 1) / (run_ + 2)) * (next - last_);
    last_ = std::move(next);
  }

 private:
  Matrix last_;
  double run_ = 0;
};

}  // namespace

double entry_of(const Column& column, Index row) {
  const auto found = find_row(column, row);
  return found == column.end() ? 0 : found->value;
}

double set_entry(Column& column, Index row, double value) {
  const auto found = find_row(column, row);
  if (found == column.end()) {
    if (value != 0) column.push_back({row, value});
    return 0;
  }
  const double before = std::exchange(column[found - column.begin()].value, value);
  if (value == 0) column.erase(found);
  return before;
}

double Fit::edge_count() const {
  std::size_t entries = 0;
  for (const Column& column : edges) entries += column.size();
  return static_cast<double>(entries) / 2;
}

Matrix Fit::precision() const {
  Matrix out = diagonal.asDiagonal();
  for (Index j = 0; j < nodes(); ++j) {
    for (const Entry& entry : edges[j]) out(entry.node, j) = entry.value;
  }
  return out;
}

Matrix Fit::precision_times(const Matrix& x) const {
  Matrix out = diagonal.asDiagonal() * x;
  for (Index k = 0; k < x.cols(); ++k) {
    for (Index j = 0; j < nodes(); ++j) {
      for (const Entry& entry : edges[j]) out(j, k) += entry.value * x(entry.node, k);
    }
  }
  return out;
}

bool minimise(const Sample& sample, const Stopping& stopping, Fit& fit) {
  const double rows_per_node = sample.n / fit.penalty.inflation / static_cast<double>(fit.nodes());
  // The first sweep leaves known edges free, to find their signs, so it cannot be the last.
  const bool any_known = std::any_of(sample.present.begin(), sample.present.end(),
                                     [](const Indices& others) { return !others.empty(); });
  Momentum momentum(fit.readout);
  std::vector<double> gaps;
  std::optional<Fit> held;
  for (Index sweeps = 1;; ++sweeps) {
    expect_hidden(sample, fit);
    if (!held && sweeps > 2 * kSpell && 2 * gaps.back() > gaps[sweeps - kSpell - 2]) held = fit;
    const Prices prices(sample, held ? *held : fit, sweeps > 1);
    const double swept = sweep(sample, prices, stopping.edges, fit);
    if (fit.edge_count() > stopping.edges) return false;
    const Matrix step = next_readout(fit) - fit.readout;
    const double read = step.rowwise().squaredNorm().cwiseQuotient(fit.diagonal).sum();
    gaps.push_back(rows_per_node * (swept + read));
    const bool done = gaps.back() <= stopping.gap || sweeps >= stopping.sweeps;
    if (done && (sweeps > 1 || !any_known)) break;

    momentum.advance(step, fit.readout);
    // A node's links are partial correlations, whose squares cannot add up to more than 1.
    const Vector excess = fit.readout.rowwise().squaredNorm().cwiseQuotient(fit.diagonal);
    fit.readout.array().colwise() /= excess.array().max(1).sqrt();
  }
  fit.gap_trace = Eigen::Map<Vector>(gaps.data(), static_cast<Index>(gaps.size()));
  return true;
}

}  // namespace hiddengraph::markov

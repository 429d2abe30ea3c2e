#include "core/moments/running_sums.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/dense.h"
#include "core/moments/short_series.h"

namespace hiddengraph {
namespace {

constexpr double kCollapse = 1e-4;  // costs four of sixteen digits
constexpr double kTinyWeight = 1e-30;

Matrix prior_of(const Settings& settings) {
  Matrix prior = settings.prior;
  if (settings.volatility) {
    const Eigen::ArrayXd variance = prior.diagonal();
    scale_symmetric(Vector((variance > 0).select(variance.rsqrt(), 0)), prior, prior);
  }
  return prior;
}

}  // namespace

RunningSums::RunningSums(const Settings& settings, Keep keep)
    : settings_(settings),
      whole_(keep == Keep::kCovariance),
      decay_(std::exp2(-1 / settings.half_life)),
      prior_(whole_ ? prior_of(settings) : Matrix(prior_of(settings).diagonal())),
      kept_(settings.nodes(), std::isfinite(settings.window) ? Index(settings.window) : 0),
      kept_imputations_(kept_.cols()),
      deviation_(settings.nodes()) {
  kept_.setConstant(kMissing);
  zero_sums();
}

void RunningSums::zero_sums() {
  const Index nodes = settings_.nodes();
  weight_ = squared_weight_ = 0;
  column_weight_ = column_imputed_ = mean_ = peak_ = Vector::Zero(nodes);
  scatter_.setZero(nodes, whole_ ? nodes : 1);
  late_.clear();
  late_squares_.resize(nodes, 0);
}

void RunningSums::clear() {
  zero_sums();
  rows_ = 0;
  prior_decay_ = 1;
}

void RunningSums::age() {
  if (decay_ == 1) return;
  weight_ *= decay_;
  squared_weight_ *= decay_ * decay_;
  column_weight_ *= decay_;
  column_imputed_ *= decay_;
  scatter_ *= decay_;
  late_squares_ *= decay_;
  peak_ *= decay_;
  // What is left of a series that stopped long ago would decay to subnormal numbers, which are
  // slow.
  for (Index i = 0; i < column_weight_.size(); ++i) {
    if (column_weight_[i] <= 0 || column_weight_[i] > kTinyWeight) continue;
    column_weight_[i] = column_imputed_[i] = peak_[i] = 0;
    scatter_.row(i).setZero();
    if (whole_) scatter_.col(i).setZero();
    late_squares_.row(i).setZero();
    for (Index k = 0; k < late_squares_.cols(); ++k) {
      if (late_[k] == i) late_squares_.col(k).setZero();
    }
  }
}

// A column with no record of its own has had all rows, or none.
Vector RunningSums::squares_beside(Index column) const {
  const auto found = std::find(late_.begin(), late_.end(), column);
  if (found != late_.end()) return late_squares_.col(found - late_.begin());
  return squares().array() *
         (column_weight_[column] / column_weight_.array().max(kTinyWeight)).min(1);
}

void RunningSums::note_late_columns(const VectorView& row) {
  std::vector<bool> noted(row.size());
  for (const Index i : late_) noted[i] = true;
  for (Index i = 0; i < row.size(); ++i) {
    const bool breaks_run =
        std::isnan(row[i]) ? column_weight_[i] > 0 : column_weight_[i] < weight_;
    if (!breaks_run || noted[i]) continue;
    late_squares_.conservativeResize(Eigen::NoChange, late_squares_.cols() + 1);
    late_squares_.rightCols<1>() = squares_beside(i);
    late_.push_back(i);
  }
}

// Welford's update, which a negative weight undoes.
void RunningSums::accumulate(const VectorView& row, const Imputation& imputation, double weight) {
  if (whole_) note_late_columns(row);
  for (Index i = 0; i < row.size(); ++i) {
    deviation_[i] = 0;
    if (std::isnan(row[i])) continue;
    const double before = column_weight_[i];
    const double after = column_weight_[i] += weight;
    if (!settings_.center) {
      deviation_[i] = row[i];
    } else if (after > 1e-9 * before) {
      const double share = weight / after;
      deviation_[i] = (row[i] - mean_[i]) * std::sqrt(1 - share);
      mean_[i] = before > 0 ? mean_[i] + (row[i] - mean_[i]) * share : row[i];
    } else {
      // The column's last value has left; the collapse rebuilds the sums.
      column_weight_[i] = scatter_(i, own(i)) = 0;
    }
  }
  // A factor of exactly 1 or -1 keeps the scatter exactly symmetric.
  if (weight != 1) deviation_ *= std::sqrt(std::abs(weight));
  if (whole_) {
    add_outer(std::copysign(1, weight), deviation_, deviation_, scatter_);
    imputation.add_to(weight, scatter_);
  }
  Vector& added_squares = deviation_ = std::copysign(1, weight) * deviation_.cwiseAbs2();
  if (!whole_) scatter_ += added_squares;
  for (Index k = 0; k < imputation.covariance.rows(); ++k) {
    added_squares[imputation.columns[k]] += weight * imputation.covariance(k, k);
    column_imputed_[imputation.columns[k]] += weight;
  }
  for (Index k = 0; k < late_squares_.cols(); ++k) {
    if (!std::isnan(row[late_[k]])) late_squares_.col(k) += added_squares;
  }
  weight_ += weight;
  squared_weight_ += weight * std::abs(weight);
}

void RunningSums::rebuild() {
  zero_sums();
  for (Index t = rows_ - kept_.cols(); t < rows_; ++t) {
    age();
    accumulate(kept_.col(t % kept_.cols()), kept_imputations_[t % kept_.cols()], 1);
  }
  peak_ = squares();
}

bool RunningSums::add(const VectorView& row, const Imputation& imputation) {
  age();
  prior_decay_ *= decay_;
  accumulate(row, imputation, 1);
  ++rows_;
  const Index window = kept_.cols();
  if (window == 0) return false;

  const Index slot = (rows_ - 1) % window;
  peak_ = peak_.cwiseMax(squares());
  if (rows_ > window) {
    accumulate(kept_.col(slot), kept_imputations_[slot], -std::pow(decay_, settings_.window));
  }
  kept_.col(slot) = row;
  kept_imputations_[slot] = imputation;
  if (rows_ <= window) return false;
  const bool collapsed = (squares().array() < kCollapse * peak_.array()).any();
  if (collapsed || slot == 0) rebuild();
  return collapsed;
}

bool RunningSums::balanced() const {
  return (column_weight_.array() == weight_).all() &&
         (prior_weight() == 0 || (prior_.diagonal().array() > 0).all());
}

// Kish's effective sample size.
double RunningSums::effective_rows() const {
  const double squares = squared_weight_ + prior_weight() * prior_decay_;
  return squares > 0 ? weight() * (weight() / squares) : 0;
}

void RunningSums::covariance(VectorSlot factors, MatrixSlot out) const {
  const double prior = prior_weight();
  if (prior == 0 && weight_ > 0 && balanced()) {
    factors *= 1 / std::sqrt(weight_);
    scale_symmetric(factors, scatter_, out);
    return;
  }
  // Each pair has the correlation of the rows that it shares, in which a series may have been
  // calmer or wilder than usual. This holds the rows' worth of its usual variance that it showed
  // there.
  Matrix shown(out.rows(), out.cols());
  Vector weights(out.cols());
  Eigen::ArrayXd variances(out.cols());
  for (Index i = 0; i < out.cols(); ++i) {
    weights[i] = column_weight(i);
    variances[i] = variance(i);
  }
  for (Index j = 0; j < out.cols(); ++j) {
    shown.col(j) = squares_beside(j);
    if (prior > 0) shown.col(j) += prior_weight(j) * prior_.diagonal();
    shown.col(j) = (variances > 0).select(shown.col(j).array() / variances, 0).max(0).sqrt();
  }
  out = scatter_;
  if (prior > 0) out += prior * prior_;
  out.array() /= shown.cwiseProduct(shown.transpose()).array().max(kTinyWeight);
  scale_symmetric(factors, out, out);
  temper_short_series(weights * (effective_rows() / std::max(weight(), kTinyWeight)), out);
}

// Saved end to end, with the number of cells in each row.
void RunningSums::visit_imputations(Archive& archive) {
  Indices counts;
  Indices columns;
  std::vector<double> entries;
  for (const Imputation& kept : kept_imputations_) {
    counts.push_back(static_cast<Index>(kept.columns.size()));
    columns.insert(columns.end(), kept.columns.begin(), kept.columns.end());
    entries.insert(entries.end(), kept.covariance.data(),
                   kept.covariance.data() + kept.covariance.size());
  }
  Vector covariances = Eigen::Map<Vector>(entries.data(), static_cast<Index>(entries.size()));
  archive.indices("counts", counts, settings_.nodes() + 1);
  archive.indices("columns", columns, settings_.nodes());
  archive.resizable("covariances", covariances);
  archive.require(counts.size() == kept_imputations_.size());
  Index column = 0;
  Index entry = 0;
  for (Index slot = 0; slot < kept_.cols(); ++slot) {
    const Index count = counts[slot];
    if (count == 0) continue;
    archive.require(column + count <= static_cast<Index>(columns.size()) &&
                    entry + count * count <= covariances.size());
    kept_imputations_[slot] = {Indices(columns.begin() + column, columns.begin() + column + count),
                               Eigen::Map<Matrix>(&covariances[entry], count, count)};
    column += count;
    entry += count * count;
  }
}

void RunningSums::visit(Archive& archive) {
  archive.whole("rows", rows_);
  archive.require(rows_ >= 0);
  archive.field("prior_decay", prior_decay_);
  archive.field("weight", weight_);
  archive.field("squared_weight", squared_weight_);
  archive.field("column_weight", column_weight_);
  archive.field("column_imputed", column_imputed_);
  archive.field("mean", mean_);
  archive.field("scatter", scatter_);
  if (whole_) {
    archive.indices("late", late_, settings_.nodes());
    late_squares_.conservativeResizeLike(
        Matrix::Zero(settings_.nodes(), static_cast<Index>(late_.size())));
    archive.field("late_squares", late_squares_);
  }
  if (kept_.cols() == 0) return;
  archive.field("kept", kept_);
  archive.field("peak", peak_);
  archive.group("imputations", [this](Archive& inner) { visit_imputations(inner); });
}

}  // namespace hiddengraph

#ifndef HIDDENGRAPH_CORE_MOMENTS_RUNNING_SUMS_H_
#define HIDDENGRAPH_CORE_MOMENTS_RUNNING_SUMS_H_

#include <algorithm>
#include <vector>

#include "core/archive.h"
#include "core/moments/reference.h"
#include "core/settings.h"
#include "core/types.h"

namespace hiddengraph {

// The weighted mean and covariance of a stream and its prior, under exponential forgetting, a
// sliding window, both or neither.
//
// A window subtracts the row that leaves. Each subtraction leaves rounding behind, on the scale of
// the largest value that the sum has held. So the sums are rebuilt from the kept rows once a
// window, and at once when a variance collapses, as it does when an outlier leaves.
class RunningSums {
 public:
  enum class Keep { kCovariance, kVariances };
  RunningSums(const Settings& settings, Keep keep);

  // A missing cell leaves its column's sums alone. Returns whether a variance collapsed.
  bool add(const VectorView& row, const Imputation& imputation);
  void clear();

  bool empty() const { return rows_ == 0; }
  double weight() const { return weight_ + prior_weight(); }
  double column_weight(Index i) const { return column_weight_[i] + prior_weight(i); }
  double variance(Index i) const {
    const double prior = prior_weight() > 0 ? prior_weight() * prior_(i, own(i)) : 0;
    return column_weight(i) > 0 ? (scatter_(i, own(i)) + prior) / column_weight(i) : 0;
  }
  // Whether every column was present in the same rows. If not, covariance() may be indefinite.
  bool balanced() const;
  double effective_rows() const;
  double imputed_weight(Index i) const { return column_imputed_[i]; }
  // The share of the weight in which a column had a value of its own.
  double presence(Index i) const { return (column_weight(i) - column_imputed_[i]) / weight(); }
  const Vector& mean() const { return mean_; }
  // Of the columns times `factors`, which it uses as scratch space. A zero leaves a column out.
  // This and balanced() need Keep::kCovariance.
  void covariance(VectorSlot factors, MatrixSlot out) const;

  void visit(Archive& archive);

 private:
  // The prior is the window's oldest rows, and leaves first.
  double prior_rows() const {
    return std::clamp(settings_.window - static_cast<double>(rows_), 0.0, settings_.prior_rows);
  }
  double prior_weight() const { return prior_rows() * prior_decay_; }
  // The prior says nothing of a series that joined later, and has a zero for its variance.
  double prior_weight(Index i) const {
    return prior_weight() > 0 && prior_(i, own(i)) > 0 ? prior_weight() : 0;
  }
  // The column that holds a series' own square. Variances alone make one column.
  Index own(Index i) const { return whole_ ? i : 0; }
  Vector squares() const { return whole_ ? Vector(scatter_.diagonal()) : Vector(scatter_); }
  Vector squares_beside(Index column) const;
  void note_late_columns(const VectorView& row);
  void zero_sums();
  void age();
  void accumulate(const VectorView& row, const Imputation& imputation, double weight);
  void rebuild();
  void visit_imputations(Archive& archive);

  const Settings& settings_;
  bool whole_;
  double decay_;
  Matrix prior_;  // in the units of the rows

  Index rows_ = 0;
  double prior_decay_ = 1;
  double weight_ = 0;
  double squared_weight_ = 0;
  Vector column_weight_;
  Vector column_imputed_;  // the part of that weight that was filled in
  Vector mean_;
  Matrix scatter_;
  // The columns that lack some rows and, for each, all columns' squares in the rows that it has.
  Indices late_;
  Matrix late_squares_;

  // Row t sits in column t modulo the window.
  Matrix kept_;
  std::vector<Imputation> kept_imputations_;
  Vector peak_;  // each variance's largest sum since the last rebuild

  Vector deviation_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_RUNNING_SUMS_H_

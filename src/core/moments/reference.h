#ifndef HIDDENGRAPH_CORE_MOMENTS_REFERENCE_H_
#define HIDDENGRAPH_CORE_MOMENTS_REFERENCE_H_

#include "core/archive.h"
#include "core/moments/moments.h"
#include "core/types.h"

namespace hiddengraph {

// The cells of one row that were filled in, and their covariance given the rest of the row.
struct Imputation {
  Indices columns;
  Matrix covariance;

  void add_to(double weight, Matrix& scatter) const;
};

// A Gaussian fitted to the moments at one time, against which later rows are completed and judged.
class Reference {
 public:
  explicit Reference(Index nodes);

  void fit(const Moments& moments);
  // Fills the missing cells of active nodes with their conditional expectation.
  const Imputation& impute(VectorSlot row);
  // The squared Mahalanobis distance of a completed row, which is that of its own cells under
  // their marginal law: about their count for a typical row.
  double distance(const VectorView& row);
  Vector distances(const MatrixView& rows) const;  // of each column
  // In time proportional to the count of cells that differ.
  double change_of_distance(const VectorView& from, const VectorView& to) const;
  // The count of active nodes, and of those that have a value in `row`.
  double nodes() const;
  double cells(const VectorView& row) const;
  // For rows that have lost their center already.
  void drop_center() { center_.setZero(); }
  void visit(Archive& archive);

 private:
  void score(const VectorView& row);

  Vector center_;
  Vector inverse_deviation_;  // 0 for a node that is not active
  Matrix precision_;          // of the correlation

  Vector scores_;
  Vector pull_;
  // Rows with the same gaps come in runs, so the last answer is kept.
  Imputation last_;
  Matrix last_inverse_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_REFERENCE_H_

// Finds columns that repeat another, or a weighted sum of others, perhaps rounded. Such columns
// have no finite likelihood, and distort the whole graph.
#ifndef HIDDENGRAPH_CORE_SCREEN_COPIES_H_
#define HIDDENGRAPH_CORE_SCREEN_COPIES_H_

#include <vector>

#include "core/types.h"

namespace hiddengraph {

// Of a variance: errors of 1% of a usual step. Two share classes of one company differ by ten
// times that.
constexpr double kRounding = 1e-4;

// The regression of a copy on its original, each in units of its usual step.
class CopyLine {
 public:
  CopyLine() = default;
  CopyLine(double original_step, double copy_step);

  void add(double original, double copy);
  // Whether the residuals' squares add up to no more than this.
  bool within(double squares) const;
  double count() const { return count_; }
  double variance() const { return (yy_ - y_ * y_ / count_) / count_; }  // of the copy

 private:
  double x_unit_ = 0;  // the steps' reciprocals
  double y_unit_ = 0;
  double x_origin_ = 0;  // the first point, about which the sums are taken
  double y_origin_ = 0;
  double count_ = 0;
  double x_ = 0;
  double y_ = 0;
  double xx_ = 0;
  double xy_ = 0;
  double yy_ = 0;
};

// A column, and the weighted sum of `parts` that is its original. A plain copy has one part. The
// verdict rests on all the rows so far, so a stream that carries it on judges as a table does.
struct Copy {
  // Nothing but doubles.
  struct Record {
    CopyLine line;
    double tolerance = kRounding;  // of the residuals' variance, as a share of the column's
    double rows_alone = 0;         // since the original last had a value
  };

  double original_at(const MatrixView& x, Index row) const;
  void read(const MatrixView& x, Index row);
  bool holds() const;

  Index column = 0;
  Indices parts;
  Vector weights;
  Record record;
};

// Of columns that are alike, the original is one of `drivers`, else the fullest, else the first.
// A driver may well be an index of the others, so drivers are in no sum.
std::vector<Copy> copied_columns(const MatrixView& x, const Indices& drivers);
std::vector<Copy> copied_variables(const MatrixView& covariance, Index rows,
                                   const Indices& drivers);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_COPIES_H_

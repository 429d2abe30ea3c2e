// Finds columns that repeat another, perhaps in other units or rounded. Such a pair has no finite
// likelihood, and distorts the whole graph.
#ifndef HIDDENGRAPH_CORE_SCREEN_COPIES_H_
#define HIDDENGRAPH_CORE_SCREEN_COPIES_H_

#include <array>
#include <vector>

#include "core/types.h"

namespace hiddengraph {

struct Copy {
  Index column;
  Index original;
};

// Of columns that are alike, the original is one of `preferred`, else the fullest, else the first.
std::vector<Copy> copied_columns(const MatrixView& x, const Indices& preferred);
std::vector<Copy> copied_variables(const MatrixView& covariance, const Indices& preferred);

// The regression of a copy on its original, each in units of its usual step.
class CopyLine {
 public:
  CopyLine() = default;
  CopyLine(double original_step, double copy_step);

  void add(double original, double copy);
  // Whether the residuals so far are no more than rounding would leave in this many rows.
  bool within_rounding(double rows) const;
  double count() const { return count_; }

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

// What a stream remembers of one column: nothing but doubles.
struct CopyWatch {
  // Enough for a column of zeros and ones to prove itself a copy.
  static constexpr Index kMemory = 100;

  CopyWatch() { recent.fill(kMissing); }

  std::array<double, kMemory> recent;  // a ring, by row number
  double values = 0;
  double original = -1;  // while the column is a copy
  double rows_alone = 0;
  CopyLine line;
};

// Compares each column with the others while it is new, and blanks a copy's cells for as long as
// it follows its original. Returns the copies that these rows revealed.
std::vector<Copy> blank_copies(std::vector<CopyWatch>& watches, Index rows_before,
                               const Indices& preferred, MatrixSlot x);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_COPIES_H_

#ifndef HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_
#define HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_

#include "core/types.h"

namespace hiddengraph {

// A symmetric matrix whose columns are replaced in turn. Writing a row would touch a cache line of
// every column, so the rows wait, and are written several at a time.
class Gram {
 public:
  explicit Gram(Matrix& values) : values_(values) {}

  // Brings the column up to date, in the matrix too.
  const double* column(Index node) {
    for (Index waiting = first_; waiting < end_; ++waiting) {
      values_(waiting, node) = values_(node, waiting);
    }
    return &values_(0, node);
  }
  // Between two calls of settle(), the nodes come in steps of one.
  void replace(Index node, const Vector& column, double diagonal) {
    if (first_ == end_) first_ = node;
    end_ = node + 1;
    values_.col(node) = column;
    values_(node, node) = diagonal;
    for (Index waiting = first_; waiting < node; ++waiting) values_(node, waiting) = column[waiting];
  }
  // Brings every column up to date.
  void settle() {
    for (Index node = 0; node < values_.cols(); ++node) column(node);
    first_ = end_;
  }
  const Matrix& matrix() const { return values_; }

 private:
  Matrix& values_;
  Index first_ = 0;  // of the rows that wait
  Index end_ = 0;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_

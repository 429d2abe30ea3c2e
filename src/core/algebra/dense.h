// Dense linear algebra on the dispatched kernels. Unlike Eigen's own, these use the CPU's full
// vector width under portable compiler flags, and can be interrupted.
#ifndef HIDDENGRAPH_CORE_ALGEBRA_DENSE_H_
#define HIDDENGRAPH_CORE_ALGEBRA_DENSE_H_

#include <algorithm>

#include "core/runtime.h"
#include "core/types.h"

namespace hiddengraph {

// The grain at which products skip a triangle, or half of a symmetric matrix.
constexpr Index kTriangleBand = 96;

// out = a b, out = a b' and out += factor a b'. `out` has its final size and is neither input.
void multiply(const MatrixView& a, const MatrixView& b, MatrixSlot out);
void multiply_transposed(const MatrixView& a, const MatrixView& b, MatrixSlot out);
void add_multiply_transposed(double factor, const MatrixView& a, const MatrixView& b,
                             MatrixSlot out);

// out = a b for the padded matrices of kernels.h, on a path that has increments.
void multiply_padded(Index nodes, const float* a, const float* b, float* out);

Matrix product(const MatrixView& a, const MatrixView& b);
Matrix product_transposed(const MatrixView& a, const MatrixView& b);  // a b'
Matrix cross_product(const MatrixView& a, const MatrixView& b);       // a'b

// out = a b' where that is known to be symmetric, at half the cost.
void multiply_to_symmetric(const MatrixView& a, const MatrixView& b, MatrixSlot out);

// x'a x for each column x of `columns`, where a is symmetric.
Vector quadratic_forms(const Matrix& a, const MatrixView& columns);

// Copies the upper triangle to the lower one.
template <class Square>
void mirror_upper(Square& a) {
  constexpr Index kBand = 32;  // so that each cache line is fetched once
  const double flops = 10 * static_cast<double>(a.rows());
  Runtime::for_each_band(a.cols(), kBand, flops, [&a](Index first, Index width) {
    const Index end = first + width;
    for (Index i = 0; i < end; ++i) {
      for (Index j = std::max(first, i + 1); j < end; ++j) a(j, i) = a(i, j);
    }
  });
}

// Runs `task` on each column of a matrix of this shape, and on threads if that pays.
template <class Shaped, class Task>
void for_each_column(const Shaped& shape, const Task& task) {
  const Index band = 1 + (1 << 15) / (1 + shape.rows());  // some pages' worth
  const double flops = 10 * static_cast<double>(shape.rows());
  Runtime::for_each_band(shape.cols(), band, flops, [&](Index first, Index width) {
    for (Index j = first; j < first + width; ++j) task(j);
  });
}

// Writes `values`, which may be a lazy expression, a column at a time. Fresh memory is slow to
// touch, so threads gain even on a copy.
template <class Values>
void assign(const Values& values, Matrix& out) {
  out.resize(values.rows(), values.cols());
  for_each_column(out, [&](Index j) { out.col(j) = values.col(j); });
}

// y += factor a x, and a += factor x y'.
void add_multiply_vector(double factor, const MatrixView& a, const VectorView& x, VectorSlot y);
void add_outer(double factor, const VectorView& x, const VectorView& y, MatrixSlot a);

// y += factor x, and x'y, over `size` contiguous entries.
void add_scaled(Index size, double factor, const double* x, double* y);
double dot(Index size, const double* x, const double* y);

// a = L L', from the lower triangle of a.
class Cholesky {
 public:
  explicit Cholesky(Matrix a);
  // False when `a` is not positive definite; nothing else may then be called.
  bool ok() const { return ok_; }
  double log_determinant() const;
  // Of each node, given those before it.
  Vector variances_left() const { return lower_.diagonal().cwiseAbs2(); }
  Vector solve(Vector b) const;
  // A factor that is given up lends its own storage.
  Matrix inverse() &&;
  Matrix inverse() const& { return Cholesky(*this).inverse(); }
  Matrix inverse_root() &&;  // upper triangular U = L^-T, so that inverse() = U U'
  Matrix inverse_root() const& { return Cholesky(*this).inverse_root(); }
  Vector inverse_diagonal() &&;
  Vector inverse_diagonal() const& { return Cholesky(*this).inverse_diagonal(); }

 private:
  Matrix lower_;
  bool ok_ = false;
};

// Of a fitted model's precision or covariance. Throws if that is singular.
Cholesky factor_of_model(Matrix a);

// a = vectors diag(values) vectors', values ascending.
struct Spectrum {
  Vector values;
  Matrix vectors;
};
Spectrum symmetric_eigen(Matrix a);
double largest_eigenvalue(Matrix a);

// The matrix with these eigenvectors and eigenvalues.
Matrix compose(const Matrix& vectors, const Vector& values);
// Of a positive definite matrix.
Matrix symmetric_power(const Matrix& a, double power);

// out = diag(factors) a diag(factors). `out` may be `a`.
void scale_symmetric(const VectorView& factors, const MatrixView& a, MatrixSlot out);
Matrix correlation_of(const Matrix& covariance);
Matrix submatrix(const Matrix& a, const Indices& rows, const Indices& columns);
// Positions by falling key; ties keep their order.
Indices falling_order(const Vector& keys);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_DENSE_H_

// Left-looking and blocked: earlier panels act through one product, a panel's own columns singly.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr Index kPanel = 32;
constexpr Index kRowBlock = 64;  // the grain at which products skip a triangle's zeros

}  // namespace

Cholesky::Cholesky(Matrix a) : lower_(std::move(a)) {
  const Index n = lower_.rows();
  const auto add_columns = kernels::active().add_columns;
  for (Index first = 0; first < n; first += kPanel) {
    const Index width = std::min(kPanel, n - first);
    add_multiply_transposed(-1, lower_.bottomLeftCorner(n - first, first),
                            lower_.block(first, 0, width, first),
                            lower_.block(first, first, n - first, width));
    for (Index j = first; j < first + width; ++j) {
      const double* left = &lower_(j, first);
      add_columns(n - j, j - first, -1, left, n, left, n, &lower_(j, j));
      const double pivot = lower_(j, j);
      if (!(pivot > 0 && pivot < kInfinity)) return;
      lower_.col(j).tail(n - j) *= 1 / std::sqrt(pivot);
    }
  }
  ok_ = true;
}

double Cholesky::log_determinant() const { return 2 * lower_.diagonal().array().log().sum(); }

Vector Cholesky::solve(Vector b) const {
  const Index n = lower_.rows();
  for (Index j = 0; j < n; ++j) {
    b[j] /= lower_(j, j);
    add_scaled(n - j - 1, -b[j], &lower_(j, j) + 1, &b[j] + 1);
  }
  for (Index j = n - 1; j >= 0; --j) {
    b[j] = (b[j] - dot(n - j - 1, &lower_(j, j) + 1, &b[j] + 1)) / lower_(j, j);
  }
  return b;
}

// Solves U L' = I, a column at a time.
Matrix Cholesky::inverse_root() const {
  const Index n = lower_.rows();
  const auto add_columns = kernels::active().add_columns;
  Matrix root = Matrix::Identity(n, n);
  for (Index first = 0; first < n; first += kPanel) {
    const Index width = std::min(kPanel, n - first);
    for (Index i = 0; i < first; i += kRowBlock) {
      const Index rows = std::min(kRowBlock, first - i);
      add_multiply_transposed(-1, root.block(i, i, rows, first - i),
                              lower_.block(first, i, width, first - i),
                              root.block(i, first, rows, width));
    }
    for (Index j = first; j < first + width; ++j) {
      add_columns(j, j - first, -1, &root(0, first), n, &lower_(j, first), n, &root(0, j));
      root.col(j).head(j + 1) *= 1 / lower_(j, j);
    }
  }
  return root;
}

Matrix Cholesky::inverse() const {
  const Index n = lower_.rows();
  const Matrix root = inverse_root();
  Matrix out(n, n);
  for (Index i = 0; i < n; i += kRowBlock) {
    const Index rows = std::min(kRowBlock, n - i);
    multiply_transposed(root.block(i, i, rows, n - i), root.block(0, i, i + rows, n - i),
                        out.block(i, 0, rows, i + rows));
  }
  for (Index j = 1; j < n; ++j) out.col(j).head(j) = out.row(j).head(j).transpose();
  return out;
}

}  // namespace hiddengraph

// Left-looking and blocked: earlier panels act through one product, a panel's own columns singly.
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr Index kPanel = 48;

// x = x lower^-T
void divide_by_transpose(const MatrixView& lower, MatrixSlot x) {
  const auto add_columns = kernels::active().add_columns;
  for (Index j = 0; j < x.cols(); ++j) {
    add_columns(x.rows(), j, -1, x.data(), x.outerStride(), lower.data() + j, lower.outerStride(),
                &x(0, j));
    x.col(j) *= 1 / lower(j, j);
  }
}

}  // namespace

Cholesky::Cholesky(Matrix a) : lower_(std::move(a)) {
  const Index n = lower_.rows();
  const auto add_columns = kernels::active().add_columns;
  Matrix earlier;  // the panel's own rows, gathered from the columns before it
  for (Index first = 0; first < n; first += kPanel) {
    const Index end = std::min(first + kPanel, n);
    earlier = lower_.block(first, 0, end - first, first);
    add_multiply_transposed(-1, earlier, earlier,
                            lower_.block(first, first, end - first, end - first));
    for (Index j = first; j < end; ++j) {
      const double* left = &lower_(j, first);
      add_columns(end - j, j - first, -1, left, n, left, n, &lower_(j, j));
      const double pivot = lower_(j, j);
      if (!(pivot > 0 && pivot < kInfinity)) return;
      lower_.col(j).segment(j, end - j) *= 1 / std::sqrt(pivot);
    }
    const auto flops = static_cast<double>(2 * kPanel * end);
    Runtime::for_each_band(n - end, kTriangleBand, flops, [&](Index below, Index rows) {
      const Index top = end + below;
      auto panel = lower_.block(top, first, rows, end - first);
      add_multiply_transposed(-1, lower_.block(top, 0, rows, first), earlier, panel);
      divide_by_transpose(lower_.block(first, first, end - first, end - first), panel);
    });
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

// Solves U L' = I. Each panel of columns needs only those rows of L, and then takes their place.
Matrix Cholesky::inverse_root() && {
  Matrix root = std::move(lower_);
  Matrix lower;
  for (Index first = 0; first < root.rows(); first += kPanel) {
    const Index width = std::min(kPanel, root.rows() - first);
    lower = root.block(first, 0, width, first + width);
    root.block(first, 0, width, first).setZero();
    root.block(first, first, width, width).setIdentity();
    divide_by_transpose(lower.rightCols(width), root.block(first, first, width, width));
    const auto flops = static_cast<double>(width * first);
    Runtime::for_each_band(first, kTriangleBand, flops, [&](Index top, Index rows) {
      auto panel = root.block(top, first, rows, width);
      panel.setZero();
      add_multiply_transposed(-1, root.block(top, top, rows, first - top),
                              lower.middleCols(top, first - top), panel);
      divide_by_transpose(lower.rightCols(width), panel);
    });
  }
  return root;
}

Vector Cholesky::inverse_diagonal() && {
  const Matrix root = std::move(*this).inverse_root();
  Vector diagonal = Vector::Zero(root.rows());
  for (Index j = 0; j < root.cols(); ++j) {
    diagonal.head(j + 1) += root.col(j).head(j + 1).cwiseAbs2();
  }
  return diagonal;
}

// A band of the inverse's columns needs no earlier column of U.
Matrix Cholesky::inverse() && {
  Matrix out = std::move(*this).inverse_root();
  const Index n = out.rows();
  Matrix own;
  for (Index first = 0; first < n; first += kTriangleBand) {
    const Index width = std::min(kTriangleBand, n - first);
    own = out.block(first, first, width, n - first);
    const auto flops = static_cast<double>(2 * own.size());
    Runtime::for_each_band(first + width, kTriangleBand, flops, [&](Index top, Index rows) {
      out.block(top, first, rows, width) =
          product_transposed(out.block(top, first, rows, n - first), own);
    });
  }
  mirror_upper(out);
  return out;
}

Cholesky factor_of_model(Matrix a) {
  Cholesky factor(std::move(a));
  if (!factor.ok()) throw std::domain_error("The fitted model is singular.");
  return factor;
}

}  // namespace hiddengraph

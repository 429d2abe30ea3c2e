// Left-looking and blocked: earlier panels act through one product, a panel's own columns singly.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr Index kPanel = 48;
constexpr Index kRowBlock = 96;  // the grain at which products skip a triangle's zeros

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
    const Index bands = (first + kRowBlock - 1) / kRowBlock;
    Runtime::for_each(bands, static_cast<double>(kRowBlock * first * width), [&](Index k) {
      const Index i = k * kRowBlock;
      const Index rows = std::min(kRowBlock, first - i);
      add_multiply_transposed(-1, root.block(i, i, rows, first - i),
                              lower_.block(first, i, width, first - i),
                              root.block(i, first, rows, width));
    });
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
  const Index bands = (n + kRowBlock - 1) / kRowBlock;
  Runtime::for_each(bands, static_cast<double>(kRowBlock * n * n) / 3, [&](Index k) {
    const Index j = k * kRowBlock;
    const Index width = std::min(kRowBlock, n - j);
    multiply_transposed(root.block(0, j, j + width, n - j), root.block(j, j, width, n - j),
                        out.block(0, j, j + width, width));
  });
  mirror_upper(out);
  return out;
}

}  // namespace hiddengraph

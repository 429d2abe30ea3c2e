#include "core/algebra/dense.h"

#include <algorithm>
#include <numeric>

#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

// A multiple of every kernel's tile, and small enough to share a few hundred nodes evenly.
constexpr Index kBlockSide = 192;

template <class Real>
void run_in_blocks(void (*kernel)(const kernels::Product<Real>&),
                   const kernels::Product<Real>& whole) {
  const Index down = (whole.rows + kBlockSide - 1) / kBlockSide;
  const Index blocks = down * ((whole.columns + kBlockSide - 1) / kBlockSide);
  const double flops = 2.0 * static_cast<double>(whole.rows * whole.depth * whole.columns);
  if (blocks <= 1) {
    kernel(whole);
    Runtime::spend(flops);
    return;
  }
  Runtime::for_each(blocks, flops / static_cast<double>(blocks), [&](Index k) {
    const Index row = k % down * kBlockSide;
    const Index column = k / down * kBlockSide;
    kernels::Product<Real> block = whole;
    block.a += row;
    block.b += whole.b_transposed ? column : column * whole.b_stride;
    block.c += row + column * whole.c_stride;
    block.rows = std::min(kBlockSide, whole.rows - row);
    block.columns = std::min(kBlockSide, whole.columns - column);
    kernel(block);
  });
}

void run(double factor, const MatrixView& a, const MatrixView& b, bool b_transposed,
         bool accumulate, MatrixSlot& out) {
  eigen_assert(a.rows() == out.rows() && a.cols() == (b_transposed ? b.cols() : b.rows()) &&
               out.cols() == (b_transposed ? b.rows() : b.cols()));
  if (a.cols() == 0 && !accumulate) out.setZero();
  if (a.cols() == 0 || out.size() == 0) return;
  const kernels::Product<double> whole{
      out.rows(), out.cols(),      a.cols(),     factor,     a.data(),          a.outerStride(),
      b.data(),   b.outerStride(), b_transposed, out.data(), out.outerStride(), accumulate};
  run_in_blocks(kernels::active().multiply, whole);
}

}  // namespace

void multiply(const MatrixView& a, const MatrixView& b, MatrixSlot out) {
  run(1, a, b, false, false, out);
}

void multiply_padded(Index nodes, const float* a, const float* b, float* out) {
  const Index side = kernels::padded(nodes);
  const Index rows = kernels::rows_to_compute(nodes);
  run_in_blocks(kernels::active().increments->multiply,
                {rows, nodes, nodes, 1, a, side, b, side, false, out, side, false});
}

void multiply_transposed(const MatrixView& a, const MatrixView& b, MatrixSlot out) {
  run(1, a, b, true, false, out);
}

void add_multiply_transposed(double factor, const MatrixView& a, const MatrixView& b,
                             MatrixSlot out) {
  run(factor, a, b, true, true, out);
}

Matrix product(const MatrixView& a, const MatrixView& b) {
  Matrix out(a.rows(), b.cols());
  multiply(a, b, out);
  return out;
}

Matrix product_transposed(const MatrixView& a, const MatrixView& b) {
  Matrix out(a.rows(), b.rows());
  multiply_transposed(a, b, out);
  return out;
}

Matrix cross_product(const MatrixView& a, const MatrixView& b) {
  return product(Matrix(a.transpose()), b);
}

void multiply_to_symmetric(const MatrixView& a, const MatrixView& b, MatrixSlot out) {
  const Index size = out.rows();
  const auto fill = [&](Index first, Index rows, Index start, Index columns) {
    multiply_transposed(a.middleRows(first, rows), b.middleRows(start, columns),
                        out.block(first, start, rows, columns));
  };
  const auto flops = static_cast<double>(a.size());
  Runtime::for_each_band(size, kBlockSide, flops, [&](Index top, Index rows) {
    const Index end = top + rows;
    for (Index first = top; first < end; first += kTriangleBand) {
      fill(first, std::min(kTriangleBand, end - first), first, end - first);
    }
    fill(top, rows, end, size - end);
  });
  mirror_upper(out);
}

// Each band of a meets the rows before it twice, and itself once.
Vector quadratic_forms(const Matrix& a, const MatrixView& columns) {
  Vector out = Vector::Zero(columns.cols());
  const auto flops = static_cast<double>(a.size());
  Runtime::for_each_band(columns.cols(), kBlockSide, flops, [&](Index start, Index count) {
    const auto x = columns.middleCols(start, count);
    for (Index first = 0; first < a.rows(); first += kTriangleBand) {
      const Index rows = std::min(kTriangleBand, a.rows() - first);
      const auto own = x.middleRows(first, rows);
      Matrix pull = product(a.block(first, first, rows, rows), own);
      MatrixSlot slot(pull);
      run(2, a.block(first, 0, rows, first), x.topRows(first), false, true, slot);
      out.segment(start, count) += pull.cwiseProduct(own).colwise().sum();
    }
  });
  return out;
}

void add_multiply_vector(double factor, const MatrixView& a, const VectorView& x, VectorSlot y) {
  kernels::active().add_columns(a.rows(), a.cols(), factor, a.data(), a.outerStride(), x.data(), 1,
                                y.data());
  Runtime::spend(2.0 * static_cast<double>(a.size()));
}

void add_outer(double factor, const VectorView& x, const VectorView& y, MatrixSlot a) {
  kernels::active().add_outer(a.rows(), a.cols(), factor, x.data(), y.data(), a.data(),
                              a.outerStride());
  Runtime::spend(2.0 * static_cast<double>(a.size()));
}

void add_scaled(Index size, double factor, const double* x, double* y) {
  kernels::active().add_scaled(size, factor, x, y);
}

double dot(Index size, const double* x, const double* y) {
  return kernels::active().dot(size, x, y);
}

Matrix compose(const Matrix& vectors, const Vector& values) {
  const Matrix scaled = vectors * values.asDiagonal();
  Matrix out(vectors.rows(), vectors.rows());
  multiply_to_symmetric(scaled, vectors, out);
  return out;
}

Matrix symmetric_power(const Matrix& a, double power) {
  const Spectrum spectrum = symmetric_eigen((a + a.transpose()) / 2);
  return compose(spectrum.vectors, spectrum.values.array().max(1e-12).pow(power));
}

void scale_symmetric(const VectorView& factors, const MatrixView& a, MatrixSlot out) {
  kernels::active().scale_symmetric(factors.size(), factors.data(), a.data(), a.outerStride(),
                                    out.data(), out.outerStride());
}

Matrix correlation_of(const Matrix& covariance) {
  const Vector factors = covariance.diagonal().cwiseSqrt().cwiseInverse();
  Matrix out(covariance.rows(), covariance.cols());
  scale_symmetric(factors, covariance, out);
  out.diagonal().setOnes();
  return out;
}

Matrix submatrix(const Matrix& a, const Indices& rows, const Indices& columns) {
  Matrix out(rows.size(), columns.size());
  for_each_column(out, [&](Index j) {
    for (Index i = 0; i < out.rows(); ++i) out(i, j) = a(rows[i], columns[j]);
  });
  return out;
}

Indices falling_order(const Vector& keys) {
  Indices order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return keys[a] > keys[b]; });
  return order;
}

}  // namespace hiddengraph

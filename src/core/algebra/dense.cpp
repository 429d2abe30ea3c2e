#include "core/algebra/dense.h"

#include <algorithm>

#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr Index kPanelColumns = 240;  // between polls
constexpr double kFlopsWorthThreads = 4e6;

template <class Real>
kernels::Product<Real> columns_of(kernels::Product<Real> product, Index first, Index count) {
  product.b += product.b_transposed ? first : first * product.b_stride;
  product.c += first * product.c_stride;
  product.columns = std::clamp<Index>(product.columns - first, 0, count);
  return product;
}

template <class Real>
void run_in_panels(void (*kernel)(const kernels::Product<Real>&),
                   const kernels::Product<Real>& whole) {
  const double column_flops = 2.0 * static_cast<double>(whole.rows * whole.depth);
  const bool large = column_flops * static_cast<double>(whole.columns) > kFlopsWorthThreads;
  const int threads = large ? Runtime::threads() : 1;
  for (Index first = 0; first < whole.columns; first += kPanelColumns * threads) {
    const kernels::Product<Real> panel = columns_of(whole, first, kPanelColumns * threads);
    if (threads == 1) {
      kernel(panel);
    } else {
      const Index share = (panel.columns + threads - 1) / threads;
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads)
#endif
      for (Index start = 0; start < panel.columns; start += share) {
        kernel(columns_of(panel, start, share));
      }
    }
    Runtime::spend(column_flops * static_cast<double>(panel.columns));
  }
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
  run_in_panels(kernels::active().multiply, whole);
}

}  // namespace

void multiply(const MatrixView& a, const MatrixView& b, MatrixSlot out) {
  run(1, a, b, false, false, out);
}

void multiply_padded(Index nodes, const float* a, const float* b, float* out) {
  const Index side = kernels::padded(nodes);
  const Index rows = kernels::rows_to_compute(nodes);
  run_in_panels(kernels::active().increments->multiply,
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
  constexpr Index kBlock = 64;
  for (Index first = 0; first < out.rows(); first += kBlock) {
    const Index rows = std::min(kBlock, out.rows() - first);
    const Index end = first + rows;
    multiply_transposed(a.middleRows(first, rows), b.topRows(end), out.block(first, 0, rows, end));
    for (Index j = 0; j < end; ++j) {
      for (Index i = std::max(first, j + 1); i < end; ++i) out(j, i) = out(i, j);
    }
  }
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
  for (Index j = 0; j < out.cols(); ++j) {
    for (Index i = 0; i < out.rows(); ++i) out(i, j) = a(rows[i], columns[j]);
  }
  return out;
}

}  // namespace hiddengraph

// The symmetric eigenproblem: Householder reduction, then implicit QR steps with Wilkinson's shift
// (Golub and Van Loan, Matrix Computations, section 8.3).
#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// Beside a largest entry of 1, anything below this is zero, and its square does not underflow.
constexpr double kNegligible = kEpsilon * kEpsilon;

struct Tridiagonal {
  Vector diagonal;
  Vector below;
};

// Leaves below the diagonal of column k the unit vector v of the reflection I - 2 v v'.
Tridiagonal reduce(Matrix& a) {
  const Index n = a.rows();
  Tridiagonal t{Vector(n), Vector::Zero(n)};
  Vector work(n);
  for (Index k = 0; k + 1 < n; ++k) {
    const Index m = n - k - 1;
    auto v = a.col(k).tail(m);
    const double norm = v.norm();
    if (norm < kNegligible) {
      v.setZero();
      continue;
    }
    t.below[k] = -std::copysign(norm, v[0]);
    v[0] -= t.below[k];
    v.normalize();
    auto rest = a.bottomRightCorner(m, m);
    auto w = work.head(m);
    w.setZero();
    add_multiply_vector(2, rest, v, w);
    w -= w.dot(v) * v;
    add_outer(-1, v, w, rest);
    add_outer(-1, w, v, rest);
  }
  t.diagonal = a.diagonal();
  return t;
}

Matrix accumulate_reflections(const Matrix& reduced) {
  const Index n = reduced.rows();
  Matrix transposed = Matrix::Identity(n, n);
  Vector work(n);
  for (Index m = 1; m < n; ++m) {
    const auto v = reduced.col(n - m - 1).tail(m);
    work.setZero();
    add_multiply_vector(1, transposed.bottomRightCorner(m, m), v, work.head(m));
    add_outer(-2, work.head(m), v, transposed.bottomRightCorner(m, m));
  }
  return transposed.transpose();
}

// Chases the bulge from row `first` to row `last`, and rotates `vectors` to match.
void qr_step(Tridiagonal& t, Index first, Index last, Matrix& vectors) {
  Vector& d = t.diagonal;
  Vector& e = t.below;
  const auto rotate = kernels::active().rotate;
  const double half_gap = (d[last - 1] - d[last]) / 2;
  const double corner = e[last - 1] * e[last - 1];
  const double root = std::copysign(std::sqrt(half_gap * half_gap + corner), half_gap);
  double x = d[first] - (d[last] - corner / (half_gap + root));
  double bulge = e[first];
  for (Index k = first; k < last; ++k) {
    const double length = std::sqrt(x * x + bulge * bulge);
    if (length == 0) break;
    const double c = x / length;
    const double s = -bulge / length;
    if (k > first) e[k - 1] = length;
    const double mixed = s * (d[k] - d[k + 1]) + 2 * c * e[k];
    d[k] -= s * mixed;
    d[k + 1] += s * mixed;
    x = e[k] = c * mixed - e[k];
    if (k + 1 < last) {
      bulge = -s * e[k + 1];
      e[k + 1] *= c;
    }
    if (vectors.size() > 0) rotate(vectors.rows(), c, s, &vectors(0, k), &vectors(0, k + 1));
  }
  Runtime::spend(6.0 * static_cast<double>((last - first) * (vectors.rows() + 8)));
}

void diagonalise(Tridiagonal& t, Matrix& vectors) {
  const auto splits_at = [&t](Index k) {
    const double beside = std::abs(t.diagonal[k]) + std::abs(t.diagonal[k + 1]);
    return std::abs(t.below[k]) <= kEpsilon * std::max(beside, 1e-3);
  };
  Index steps_left = 50 * t.diagonal.size();
  for (Index last = t.diagonal.size() - 1; last > 0;) {
    Index first = last;
    while (first > 0 && !splits_at(first - 1)) --first;
    if (first == last) {
      --last;
    } else {
      if (--steps_left < 0) throw std::domain_error("The eigenvalues did not converge.");
      qr_step(t, first, last, vectors);
    }
  }
}

// Unsorted.
Spectrum decompose(Matrix a, bool with_vectors) {
  if (!a.allFinite()) throw std::domain_error("A matrix to decompose is not finite.");
  const double largest = a.size() > 0 ? a.cwiseAbs().maxCoeff() : 0;
  const double unit = largest > 0 ? largest : 1;
  a /= unit;
  Tridiagonal t = reduce(a);
  Matrix vectors = with_vectors ? accumulate_reflections(a) : Matrix();
  diagonalise(t, vectors);
  return {t.diagonal * unit, std::move(vectors)};
}

}  // namespace

Spectrum symmetric_eigen(Matrix a) {
  const Index n = a.rows();
  const Spectrum found = decompose(std::move(a), true);
  Indices order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&found](Index i, Index j) { return found.values[i] < found.values[j]; });
  Spectrum sorted{Vector(n), Matrix(n, n)};
  for (Index k = 0; k < n; ++k) {
    sorted.values[k] = found.values[order[k]];
    sorted.vectors.col(k) = found.vectors.col(order[k]);
  }
  return sorted;
}

double largest_eigenvalue(Matrix a) { return decompose(std::move(a), false).values.maxCoeff(); }

}  // namespace hiddengraph

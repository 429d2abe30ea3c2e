// The raw-pointer loops that are compiled once for each instruction set and chosen at run time.
// Matrices are column-major; a `stride` is the distance between columns.
#ifndef HIDDENGRAPH_KERNELS_KERNELS_H_
#define HIDDENGRAPH_KERNELS_KERNELS_H_

#include <cmath>
#include <cstddef>
#include <vector>

// GCC misaligns the stack for wide registers on Windows.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#define HIDDENGRAPH_X86_KERNELS
#endif

namespace hiddengraph::kernels {

using Size = std::ptrdiff_t;

// c = factor a b, or c += factor a b. With `b_transposed`, b is stored as its transpose.
template <class Real>
struct Product {
  Size rows, columns, depth;
  Real factor;
  const Real* a;
  Size a_stride;
  const Real* b;
  Size b_stride;
  bool b_transposed;
  Real* c;
  Size c_stride;
  bool accumulate;
};

constexpr Size kMostLanes = 8;  // doubles in the widest register

// Of a sparse column.
struct Entry {
  Size node;
  double value;
};

// A *padded* matrix holds `nodes` rows and columns in a zero-filled square of side padded(nodes).
constexpr Size padded(Size nodes) { return (nodes + 15) / 16 * 16; }
// The padding makes whole registers of a small matrix, and is wasted work in a large one.
constexpr Size rows_to_compute(Size nodes) { return nodes <= 32 ? padded(nodes) : nodes; }

// Past this count of entries, the dense product is faster than the sparse one.
constexpr bool is_dense(Size entries, Size nodes) { return 3 * entries > 2 * nodes * nodes; }

// A proximal step, in the terms of descend_symmetric() and descend_columns() below.
struct StepSizes {
  double graph_step, graph_threshold;
  double hidden_step, hidden_threshold;
};

// Algorithm 1's padded matrices at the start of a row. `hidden` is null where there is no P.
struct Origin {
  const double *covariance, *residual, *gradient, *lower, *upper;
  double *graph, *hidden;
};

// What shortening a vector by `threshold` leaves of it.
inline double share_left(double squared_norm, double threshold) {
  return squared_norm > threshold * threshold ? 1 - threshold / std::sqrt(squared_norm) : 0;
}

// One column of P - step R at the origin, and the share of it that the threshold leaves.
struct ColumnShrinkage {
  double squared_norm;
  double first_share;
  double share;  // at the last step; zero only if the column of P is
};

// How far the steps of one row have moved from their origin, as padded matrices.
struct Increments {
  Size nodes;
  float *covariance, *graph, *hidden, *residual;
  float* shift;  // what the origin's gradient and the threshold take from S at each step
  float *lower, *upper;
  float* unshrunk;    // P - step R at the origin
  float* first_move;  // of P, by a step from the origin
  ColumnShrinkage* columns;
};

// The loops of core/convex/increments.h.
struct IncrementTable {
  void (*begin)(const Origin& origin, const StepSizes& sizes, const Increments& moved);
  void (*multiply)(const Product<float>& product);
  Size (*multiply_sparse)(Size nodes, const float* a, const float* b, float* out);
  void (*skew)(Size nodes, const float* a, const float* b, float* out);
  // `g` is C times the increment of R.
  void (*descend_graph)(const StepSizes& sizes, const float* g, const Increments& moved);
  // Returns whether P may have moved.
  bool (*descend_hidden)(const StepSizes& sizes, const Increments& moved);
  void (*finish)(const Increments& moved, const Origin& origin);
};

struct Table {
  const char* name;
  void (*multiply)(const Product<double>& product);
  // y += factor a x, where x's entries lie x_step apart.
  void (*add_columns)(Size rows, Size columns, double factor, const double* a, Size stride,
                      const double* x, Size x_step, double* y);
  // y = a x, where x has these `count` entries.
  void (*multiply_entries)(Size rows, const double* a, Size stride, Size count, const Entry* x,
                           double* y);
  // Lists the places where x - y lies outside [-below, above], and returns their count.
  Size (*outside)(Size size, const double* x, const double* y, const float* below,
                  const float* above, Size* places);
  // Extends a Cholesky factor, with the reciprocals of its diagonal, from `factored` rows to
  // `size`. Returns whether the matrix is definite. All that lies above the diagonal is scratch,
  // and so are kMostLanes rows below.
  bool (*extend_cholesky)(Size factored, Size size, double* lower, Size stride);
  // a += factor x y'
  void (*add_outer)(Size rows, Size columns, double factor, const double* x, const double* y,
                    double* a, Size stride);
  // out = diag(factors) a diag(factors)
  void (*scale_symmetric)(Size size, const double* factors, const double* a, Size a_stride,
                          double* out, Size out_stride);
  void (*add_scaled)(Size size, double factor, const double* x, double* y);
  double (*dot)(Size size, const double* x, const double* y);
  // (x, y) = (cosine x - sine y, sine x + cosine y)
  void (*rotate)(Size size, double cosine, double sine, double* x, double* y);
  // The sum of x - level over the entries above `level`, and their count.
  double (*excess)(Size size, const double* x, double level, Size* count);

  // The rest take padded matrices.
  // out = a b, in time proportional to b's non-zero entries. Returns their count.
  Size (*multiply_sparse)(Size nodes, const double* a, const double* b, double* out);
  // out = m - m', where m = a + b; b may be null.
  void (*skew)(Size nodes, const double* a, const double* b, double* out);
  // s = s - step (g + g') - threshold, clamped to [lower, upper].
  void (*descend_symmetric)(Size nodes, double step, double threshold, const double* g,
                            const double* lower, const double* upper, double* s);
  // Each column of p - step g, shortened by `threshold`, goes to p. Returns whether any is left.
  bool (*descend_columns)(Size nodes, double step, double threshold, const double* g, double* p);

  const IncrementTable* increments;  // null on the portable path
};

const Table& portable_table();
#ifdef HIDDENGRAPH_X86_KERNELS
const Table& avx2_table();
const Table& avx512_table();
#endif

// The tables that this CPU can run, fastest first.
const std::vector<const Table*>& supported();
const Table& active();
void activate(const Table& table);

}  // namespace hiddengraph::kernels

#endif  // HIDDENGRAPH_KERNELS_KERNELS_H_

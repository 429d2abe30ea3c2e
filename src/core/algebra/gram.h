#ifndef HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_
#define HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_

#include <algorithm>

#include "core/runtime.h"
#include "core/types.h"

namespace hiddengraph {

constexpr Index kLine = 8;  // doubles in a cache line

// The nodes from `first` to before `end`.
struct Span {
  Index first = 0;
  Index end = 0;

  Index size() const { return end - first; }
  bool holds(Index node) const { return node >= first && node < end; }
};

// A symmetric matrix whose columns get replaced. Writing a row would touch a cache line of every
// column, so a span of rows waits, and is written at once.
class Gram {
 public:
  explicit Gram(Matrix& values) : values_(values) {}

  // These nodes' columns now stand for their rows. They must agree where they cross.
  void defer_rows(Span nodes) { waiting_ = nodes; }
  // Brings the column up to date, in the matrix too.
  const double* column(Index node) {
    for (Index k = waiting_.first; k < waiting_.end; ++k) values_(k, node) = values_(node, k);
    return &values_(0, node);
  }
  void write_rows() {
    constexpr Index kBand = 64;
    const Index nodes = values_.cols();
    const double flops = 50 * static_cast<double>(waiting_.size());
    Runtime::for_each_band(nodes, kBand, flops, [&](Index first, Index width) {
      for (Index node = first; node < first + width; ++node) {
        // Stores wait for memory one by one, and the processor cannot guess this stride.
        const double* const ahead = &values_(0, std::min(node + kLine, nodes - 1));
        for (Index i = waiting_.first; i < waiting_.end; i += kLine)
          __builtin_prefetch(ahead + i, 1);
        __builtin_prefetch(ahead + waiting_.end - 1, 1);
        if (!waiting_.holds(node)) column(node);
      }
    });
    waiting_ = Span();
  }
  const Matrix& matrix() const { return values_; }

 private:
  Matrix& values_;
  Span waiting_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_GRAM_H_

// Square roots of a matrix that are graphs, by simulated annealing.
//
// Where the filter's even part dominates, the covariance shows which nodes share a neighbour but
// hardly which are neighbours. Descent from any direct guess then ends at the graph of two-step
// walks. This much cheaper least-squares problem can afford the noise that escapes it.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_ANNEALING_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_ANNEALING_H_

#include <cstdint>

#include "core/types.h"

namespace hiddengraph::polynomial {

struct GraphRoot {
  Matrix weights;
  double loss = kInfinity;
};

// One attempt at a graph S with target = S^2 + a S + c I, up to scale. It holds a at `slope` until
// it has cooled. `allowed` is 1 where there may be an edge and 0 elsewhere; its nodes beyond the
// target's are hidden. The noise follows from `seed`, and losses compare between attempts on one
// target.
GraphRoot anneal_root(Matrix target, const Matrix& allowed, double slope, std::uint32_t seed);

double annealing_flops(Index nodes);

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_ANNEALING_H_

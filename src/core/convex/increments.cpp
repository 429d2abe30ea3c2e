#include "core/convex/increments.h"

#include <algorithm>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph {

IncrementalSteps::IncrementalSteps(Index nodes)
    : store_(nodes, 10),
      columns_(nodes),
      moved_{nodes,     store_[0], store_[1], store_[2], store_[3],      store_[4],
             store_[5], store_[6], store_[7], store_[8], columns_.data()},
      product_(store_[9]) {}

void IncrementalSteps::run(const kernels::Origin& origin, const kernels::StepSizes& sizes,
                           Index iterations) {
  const kernels::IncrementTable& kernel = *kernels::active().increments;
  const Index nodes = moved_.nodes;
  kernel.begin(origin, sizes, moved_);
  for (float* increment : {moved_.graph, moved_.hidden, product_}) {
    std::fill_n(increment, kernels::padded(nodes) * nodes, 0);
  }
  const float* hidden = nullptr;  // until it moves
  Index entries = 0;              // of the increment of S, which moves only where S is not zero
  for (Index left = iterations - 1; left >= 0; --left) {
    kernel.descend_graph(sizes, product_, moved_);
    if (kernels::is_dense(entries, nodes)) {
      multiply_padded(nodes, moved_.covariance, moved_.graph, product_);
    } else {
      entries = kernel.multiply_sparse(nodes, moved_.covariance, moved_.graph, product_);
      Runtime::spend(2.0 * static_cast<double>((entries + nodes) * nodes));
    }
    kernel.skew(nodes, product_, hidden, moved_.residual);
    if (origin.hidden != nullptr && kernel.descend_hidden(sizes, moved_) && left > 0) {
      hidden = moved_.hidden;
      kernel.skew(nodes, product_, hidden, moved_.residual);
    }
    if (left > 0) multiply_padded(nodes, moved_.covariance, moved_.residual, product_);
  }
  kernel.finish(moved_, origin);
}

}  // namespace hiddengraph

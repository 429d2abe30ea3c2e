#include "core/algebra/orientation.h"

#include <cmath>

namespace hiddengraph {

// Prim's algorithm on the correlations' sizes.
Vector orientation(const Matrix& correlation) {
  const Index nodes = correlation.rows();
  Vector signs = Vector::Zero(nodes);  // 0 until the node joins the tree
  Vector tie = Vector::Zero(nodes);    // its strongest correlation with the tree, as oriented
  for (Index next = nodes > 0 ? 0 : -1; next >= 0;) {
    const Index joined = next;
    signs(joined) = tie(joined) < 0 ? -1 : 1;
    next = -1;
    for (Index node = 0; node < nodes; ++node) {
      if (signs(node) != 0) continue;
      const double candidate = signs(joined) * correlation(node, joined);
      if (std::abs(candidate) > std::abs(tie(node))) tie(node) = candidate;
      if (next < 0 || std::abs(tie(node)) > std::abs(tie(next))) next = node;
    }
  }
  if (signs.sum() < 0) signs = -signs;
  return signs;
}

}  // namespace hiddengraph

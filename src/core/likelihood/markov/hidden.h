// Chooses the Markov model's hidden nodes.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_

#include "core/likelihood/markov/edges.h"
#include "core/likelihood/markov/fit.h"
#include "core/types.h"

namespace hiddengraph::markov {

// select_edges(), which also removes hidden nodes left with too few links to be identified, as long
// as `fewest` remain. Each that remains has a link.
Fit select_structure(const Sample& sample, Graph start, const Selection& rule, Index fewest);

// Selects edges from `start`, which has no hidden node, then adds hidden nodes one at a time while
// the extended BIC falls. A hidden node that links a small group explains no more than a clique of
// edges would, and hides those edges. So it is kept only if the group is not a community and the
// whole model then misses nothing. A common factor is kept regardless.
Fit grow_hidden_nodes(const Sample& sample, Graph start, Index fewest, Index most);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_

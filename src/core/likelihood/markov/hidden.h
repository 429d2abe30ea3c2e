// The hidden nodes: their series given the edges, starts for a new one, and their rotation.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_

#include "core/algebra/dense.h"
#include "core/likelihood/markov/fit.h"

namespace hiddengraph::markov {

constexpr Index kFewestLinks = 4;  // three links cannot be told from three edges

// The two halves of a parameter-expanded EM step (Liu, Rubin and Wu, 1998), on either side of a
// sweep: from the readout to the hidden series' covariances, and from the links to a new readout.
void expect_hidden(const Sample& sample, Fit& fit);
Matrix next_readout(const Fit& fit);

// As Fit::loadings, after what the prices of links have taken.
Matrix fitted_loadings(const Fit& fit);

// Starts the hidden nodes afresh, with free links.
void set_loadings(const Sample& sample, const Matrix& loadings, Fit& fit);

// Adds a node along what the fit explains least, or gives the weakest one's work to the edges.
void add_hidden_node(const Sample& sample, Fit& fit);
void drop_hidden_node(const Sample& sample, Fit& fit);
// Adds a node with priced links in place of the densest group of edges, if there is one.
bool add_node_beneath_clique(const Sample& sample, double link_price, Fit& fit);

// The rotation that gives each column of `links` few large entries, and those positive.
Matrix simple_structure(const Fit& fit, const Matrix& links);

}  // namespace hiddengraph::markov

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_MARKOV_HIDDEN_H_

// Local search under the extended BIC: from one start to the best model near it.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SELECTION_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SELECTION_H_

#include "core/likelihood/family.h"
#include "core/likelihood/polynomial/descent.h"

namespace hiddengraph::polynomial {

// A fitted model. Scores compare only between candidates fitted to the same sample.
struct Candidate {
  FilteredGraph graph;
  double misfit = kInfinity;
  double score = kInfinity;
};

class Selection {
 public:
  explicit Selection(const LikelihoodProblem& problem);

  // Fits a raw start to a heavily blurred sample, with the hidden nodes that it has.
  Candidate sketch(FilteredGraph start);
  // Adds hidden nodes to a sketch, until none pays or so many have brought only a modest gain.
  Candidate grow(Candidate sketch, Index modest_gains);
  // Takes a sketch to the exact sample, changing hidden nodes and filter on the way.
  Candidate develop(Candidate sketch);
  // The better of `candidate` and its refit with a first-order filter.
  Candidate simplify(Candidate candidate);
  Candidate without_edges();
  // Refits a model of a nearby sample; a change of structure needs more than a search asks.
  Candidate follow(const FilteredGraph& previous);
  // Gives the model its least number of hidden nodes and fits it to full precision.
  Model finish(Candidate candidate);

  // The test of fit as a standard normal score; kMissing where there is no test.
  double surprise(const FilteredGraph& graph) const;
  bool has_test() const { return exact_.blur == 0; }
  // About 1 for a model that fits, and less under blur.
  double deviance_per_moment(const Candidate& candidate) const {
    return problem_.n * candidate.misfit / exact_.moments();
  }
  void allow(double flops) { descent_.allow(flops); }
  void charge(double flops) { descent_.charge(flops); }
  bool exhausted() const { return descent_.exhausted(); }

 private:
  Index hidden(const FilteredGraph& graph) const { return graph.nodes() - known_.observed(); }
  Stage stage(Index iterations, double damping) const;
  Candidate settle(const BlurredSample& sample, FilteredGraph graph, const Stage& stage);
  Candidate relax(const BlurredSample& sample, FilteredGraph graph);
  bool adopt_first_better(const BlurredSample& sample, std::vector<FilteredGraph> moves,
                          double margin, Candidate& current);
  bool try_adding(const BlurredSample& sample, Index ways, double margin, Candidate& current);
  bool try_removing(double margin, Candidate& current);
  bool try_filters(const BlurredSample& sample, Candidate& current);
  bool force_node(FilteredGraph& graph);
  Model tested(const FilteredGraph& graph) const;

  const LikelihoodProblem& problem_;
  KnownEdges known_;
  Descent descent_;
  double price_;
  double dispersion_;
  BlurredSample exact_;
  BlurredSample coarse_;
};

}  // namespace hiddengraph::polynomial

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_POLYNOMIAL_SELECTION_H_

#include "core/likelihood/polynomial/descent.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hiddengraph::polynomial {
namespace {

constexpr double kLeastDamping = 1e-9;
constexpr double kPolishDamping = 1e-6;
constexpr double kRetryDamping = 1e-4;
constexpr double kLightDamping = 1e-3;
constexpr double kMostDamping = 1e3;
constexpr double kDampingFactor = 5;
constexpr double kFilterDamping = 0.1;  // beside that of the weights
constexpr double kScaleStiffness = 10;
constexpr double kLeastCurvature = 1e-6;
constexpr double kRounding = 1e-13;
// The cost of a step, in the time that a product takes for so many operations.
constexpr double kFlopsPerCubedNode = 130;
constexpr double kFlopsPerEntry = 400;

// The absent edges with the largest score statistics.
Edges promising_edges(const KnownEdges& known, const FilteredGraph& graph,
                      const Derivatives& derivatives, Index most) {
  std::vector<std::pair<double, Edge>> scored;
  for (Index to = 1; to < graph.nodes(); ++to) {
    for (Index from = 0; from < to; ++from) {
      const Edge edge{from, to};
      const double slope = derivatives.gradient(edge);
      if (slope >= 0 || graph.weights(from, to) > 0 || !known.is_free(edge)) continue;
      const double information = derivatives.information(edge, edge);
      if (information > 0) scored.emplace_back(slope * slope / information, edge);
    }
  }
  const Index count = std::clamp<Index>(most, 0, static_cast<Index>(scored.size()));
  std::partial_sort(scored.begin(), scored.begin() + count, scored.end(),
                    [](const auto& a, const auto& b) { return a.first > b.first; });
  Edges edges;
  for (Index k = 0; k < count; ++k) edges.push_back(scored[k].second);
  return edges;
}

// Bounds the quadratic model's memory and cost.
Index most_edges(Index nodes) { return std::min(15 * nodes, 1500 + 2 * nodes); }

// The likelihood is flat along a change of scale, so hold the weights' norm.
void hold_scale(QuadraticModel& model) {
  const Index count = model.active - model.unbounded;
  if (count == 0) return;
  auto block = model.hessian.block(model.unbounded, model.unbounded, count, count);
  const Vector along = model.start.segment(model.unbounded, count).normalized();
  add_outer(kScaleStiffness * block.diagonal().mean(), along, along, block);
}

FilteredGraph moved(FilteredGraph graph, const Edges& edges, const Vector& values) {
  Index at = graph.filter.size();
  graph.filter = values.head(at);
  for (const Edge edge : edges) {
    graph.weights(edge.from, edge.to) = graph.weights(edge.to, edge.from) = values[at++];
  }
  return graph;
}

}  // namespace

// The quadratic model over the filter, the edges in use and the candidates, in that order.
struct Descent::Proposal {
  Edges edges;
  QuadraticModel model;
  Vector metric;  // what damping adds to the Hessian's diagonal
};

Descent::Proposal Descent::propose(const BlurredSample& sample, const Evaluation& current,
                                   bool new_edges) {
  const FilteredGraph& graph = current.graph();
  const Derivatives derivatives(sample, current);
  Edges edges = known_.free_support(graph);
  const auto held = static_cast<Index>(edges.size());
  if (new_edges) {
    const Index room = std::min(graph.nodes() + 2, most_edges(graph.nodes()) - held);
    const Edges fresh = promising_edges(known_, graph, derivatives, room);
    edges.insert(edges.end(), fresh.begin(), fresh.end());
  }
  const Index first = graph.filter.size();
  const auto count = static_cast<Index>(edges.size());
  QuadraticModel model{derivatives.information(edges), derivatives.gradient(edges),
                       Vector(first + count), first, first + held};
  model.start.head(first) = graph.filter;
  for (Index k = 0; k < count; ++k)
    model.start[first + k] = graph.weights(edges[k].from, edges[k].to);

  // Part of the damping is the same for every weight, or those that matter little would leap.
  Vector metric = model.hessian.diagonal().array() + kLeastCurvature;
  if (count > 0)
    metric.tail(count).array() = (metric.tail(count).array() + metric.tail(count).mean()) / 2;
  metric.head(first) *= kFilterDamping;
  if (!known_.fix_scale()) hold_scale(model);
  charge(kFlopsPerCubedNode * std::pow(graph.nodes(), 3));
  return {std::move(edges), std::move(model), std::move(metric)};
}

// Raises the damping until a step pays, takes it, and returns its gain.
std::optional<double> Descent::advance(const BlurredSample& sample, const Proposal& proposal,
                                       Prices prices, double& damping, Evaluation& current) {
  const QuadraticModel& model = proposal.model;
  const Index held = model.active - model.unbounded;
  const Index fresh = model.start.size() - model.active;
  const auto raise_damping = [&] { damping = std::max(damping * kDampingFactor, kRetryDamping); };
  for (; damping < kMostDamping; raise_damping()) {
    const auto size = static_cast<double>(model.start.size());
    charge(size * size * (1.5 * size + kFlopsPerEntry));
    const std::optional<Vector> values = sparse_minimum(model, damping * proposal.metric, prices);
    if (!values) continue;
    Evaluation trial(sample, moved(current.graph(), proposal.edges, *values));
    const Index dropped = (values->segment(model.unbounded, held).array() == 0).count();
    const Index added = (values->tail(fresh).array() > 0).count();
    double gain = current.misfit() - trial.misfit() + prices.stay * static_cast<double>(dropped);
    if (added > 0) gain -= prices.enter * static_cast<double>(added);
    if (gain > -kRounding) {
      current = std::move(trial);
      damping = std::max(damping / kDampingFactor, kLeastDamping);
      return gain;
    }
  }
  return std::nullopt;
}

Evaluation Descent::run(const BlurredSample& sample, FilteredGraph start, const Stage& stage) {
  Evaluation current(sample, std::move(start));
  if (current.misfit() == kInfinity) return current;
  double damping = stage.damping;
  for (Index iteration = 0; iteration < stage.iterations; ++iteration) {
    const double per_moment = current.misfit() / sample.moments();
    const Prices prices{std::max(stage.prices.enter / n_, stage.floors.enter * per_moment),
                        std::max(stage.prices.stay / n_, stage.floors.stay * per_moment)};
    const std::optional<double> gain = advance(
        sample, propose(sample, current, prices.enter < kInfinity), prices, damping, current);
    if (!gain || exhausted()) break;
    // Under heavy damping, an early step is small for that reason alone.
    if (*gain < stage.tolerance * prices.stay && (damping < kLightDamping || iteration > 2)) break;
  }
  return current;
}

FilteredGraph Descent::polish(const BlurredSample& sample, FilteredGraph start, double tolerance,
                              Index iterations, std::vector<double>& gaps) {
  Evaluation current(sample, std::move(start));
  if (current.misfit() == kInfinity) {
    gaps.push_back(kInfinity);
    return current.graph();
  }
  double damping = kPolishDamping;
  for (Index iteration = 0;; ++iteration) {
    const Proposal proposal = propose(sample, current, false);
    gaps.push_back((proposal.model.gradient.array().square() / proposal.metric.array()).sum() / 2);
    if (gaps.back() <= tolerance || iteration == iterations || exhausted()) break;
    if (!advance(sample, proposal, {kInfinity, 0}, damping, current)) break;
  }
  return current.graph();
}

}  // namespace hiddengraph::polynomial

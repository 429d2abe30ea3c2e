#include "core/likelihood/markov/fit.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/algebra/dense.h"
#include "core/runtime.h"

namespace hiddengraph::markov {
namespace {

constexpr int kMaxGradientSteps = 250;
constexpr int kMaxBoundPasses = 4;
constexpr int kMaxHalvings = 30;
constexpr double kSufficientDecrease = 1e-4;
constexpr double kLoosestSolve = 0.15;
constexpr double kNearOptimum = 0.01;
constexpr double kLeastPinnedSlope = 0.1;
// An edge is held at its floor once this share of its own Newton step would take it there.
constexpr double kNearFloor = 1e-3;
constexpr double kRoundingError = 1e-14;

// Parameter vectors hold the observed diagonal, then the edges' strengths.
Vector pack(const Graph& graph, double Edge::*field, const Vector& diagonal) {
  Vector packed(graph.parameters());
  packed.head(graph.observed()) = diagonal;
  Index at = graph.observed();
  for (const Edge& edge : graph.edges) packed[at++] = edge.*field;
  return packed;
}

void unpack(const Vector& parameters, Graph& graph) {
  Index at = graph.observed();
  graph.diagonal = parameters.head(at);
  for (Edge& edge : graph.edges) edge.strength = parameters[at++];
}

// Moves `fit` to `parameters`, unless the objective there is above `ceiling`.
bool move_below(double ceiling, const Sample& sample, const Vector& parameters, Fit& fit) {
  Graph graph = fit.graph;
  unpack(parameters, graph);
  const Cholesky factor(graph.precision());
  if (!factor.ok()) return false;
  const Matrix links = graph.links();
  double objective = (1 + sample.shrinkage) * graph.diagonal.sum() - factor.log_determinant();
  if (graph.hidden > 0) objective -= product(sample.correlation, links).cwiseProduct(links).sum();
  for (const Edge& edge : graph.edges) {
    objective += sample.ridge(edge) * edge.strength * edge.strength;
    if (!graph.is_link(edge)) {
      objective -= 2 * edge.strength * sample.correlation(edge.from, edge.to);
    }
  }
  if (!(objective <= ceiling)) return false;
  fit.graph = std::move(graph);
  fit.covariance = factor.inverse();
  fit.objective = objective;
  return true;
}

// The observed nodes' precision, K_O - B B', is not linear in a step of the links. Adding this to
// the step keeps it so where it is nearest to singular.
Vector bend(const Fit& fit, const Vector& step) {
  const Index observed = fit.graph.observed();
  Vector result = Vector::Zero(step.size());
  Graph change = fit.graph;
  unpack(step, change);
  const Matrix links = change.links();
  for (Index hidden = 0; hidden < links.cols(); ++hidden) {
    result.head(observed) += diagonal_for_links(fit, links.col(hidden));
  }
  return result;
}

struct PastResidual {
  Vector residual;
  Vector dual;  // preconditioned, and scaled so that its product with `residual` is 1
};

// Conjugate residuals are orthogonal only in exact arithmetic. Beside a strong common factor, a few
// steps would magnify rounding until it decides which edges are chosen.
void orthogonalise(const std::vector<PastResidual>& past, Vector& residual) {
  const Index size = residual.size();
  for (const PastResidual& earlier : past) {
    const double overlap = dot(size, earlier.dual.data(), residual.data());
    add_scaled(size, -overlap, earlier.residual.data(), residual.data());
  }
  Runtime::spend(4.0 * static_cast<double>(size) * static_cast<double>(past.size()));
}

// The quadratic model of the objective at one point.
class NewtonSystem {
 public:
  NewtonSystem(const Sample& sample, const Fit& fit, const Vector& room)
      : sample_(sample),
        graph_(fit.graph),
        covariance_(fit.covariance),
        columns_(graph_.nodes()),
        room_(room),
        gradient_(room.size()),
        ridge_(Vector::Zero(room.size())),
        free_(Vector::Ones(room.size())),
        left_(graph_.nodes(), graph_.nodes()),
        right_(graph_.nodes(), graph_.nodes()) {
    const Matrix excess = residual(sample, fit);
    const Vector spread = covariance_.diagonal().cwiseSqrt();
    index_columns();
    Index at = graph_.observed();
    gradient_.head(at) = excess.diagonal();
    gap_ = gradient_.head(at).cwiseAbs().maxCoeff();
    for (const Edge& edge : graph_.edges) {
      const double pull = excess(edge.from, edge.to);
      gradient_[at] = -2 * pull;
      ridge_[at] = sample.ridge(edge);
      const double unit = spread[edge.from] * spread[edge.to];
      if (room[at] * unit * unit <= -kNearFloor * pull) free_[at] = 0;
      if (room[at] > 0 || pull > 0) gap_ = std::max(gap_, std::abs(pull) / unit);
      ++at;
    }
    damp_links();
  }

  const Vector& gradient() const { return gradient_; }
  double gap() const { return gap_; }

  // A direction of descent. Cutting a step short at the floors would spoil it, since edges stand
  // in for each other: so pin those that cross their floor there, and solve again for the rest.
  Vector direction(double accuracy) {
    Vector step = (free_.array() > 0).select(0, -room_);
    const double target = improve(step, accuracy * accuracy, 0);
    const Vector unpinned = step;
    for (int pass = 0; pass < kMaxBoundPasses; ++pass) {
      const Eigen::Array<bool, Eigen::Dynamic, 1> crossed = step.array() < -room_.array();
      if (!crossed.any()) break;
      free_ = crossed.select(0, free_);
      step = step.cwiseMax(-room_);
      improve(step, 0, target);
    }
    step = step.cwiseMax(-room_);
    const double wanted =
        std::min(kLeastPinnedSlope * gradient_.dot(unpinned.cwiseMax(-room_)), 0.0);
    return gradient_.dot(step) < wanted ? step : unpinned;
  }

 private:
  struct Entry {
    Index row;
    double value;
    Index parameter;  // one past the last for a hidden node's diagonal
  };

  void index_columns() {
    Index at = 0;
    for (; at < graph_.observed(); ++at) columns_[at].push_back({at, graph_.diagonal[at], at});
    for (const Edge& edge : graph_.edges) {
      columns_[edge.from].push_back({edge.to, -edge.strength, at});
      columns_[edge.to].push_back({edge.from, -edge.strength, at++});
    }
    for (Index node = graph_.observed(); node < graph_.nodes(); ++node) {
      columns_[node].push_back({node, 1, at});
    }
  }

  // Links that are not identified leave flat directions. The damping fades at the optimum.
  void damp_links() {
    Index at = graph_.observed();
    for (const Edge& edge : graph_.edges) {
      if (graph_.is_link(edge))
        ridge_[at] += std::min(gap_, kNearOptimum) / graph_.diagonal[edge.from];
      ++at;
    }
  }

  // The Hessian of -log det K: A V A on the support, for the covariance A and a change V in K.
  void sandwich(const Vector& change, Vector& out) {
    const Matrix& a = covariance_;
    const Index size = a.rows();
    const Index observed = graph_.observed();
    left_.leftCols(observed) = a.leftCols(observed) * change.head(observed).asDiagonal();
    left_.rightCols(graph_.hidden).setZero();
    Index at = observed;
    for (const Edge& edge : graph_.edges) {
      const double entry = -change[at++];
      if (entry == 0) continue;
      add_scaled(size, entry, &a(0, edge.from), &left_(0, edge.to));
      add_scaled(size, entry, &a(0, edge.to), &left_(0, edge.from));
    }
    right_ = left_.transpose();
    for (at = 0; at < observed; ++at) out[at] = dot(size, &a(0, at), &right_(0, at));
    for (const Edge& edge : graph_.edges) {
      out[at] = free_[at] > 0 ? -2 * dot(size, &a(0, edge.from), &right_(0, edge.to)) : 0;
      ++at;
    }
    Runtime::spend(6.0 * static_cast<double>(size * (size + at)));
  }

  void apply_hessian(const Vector& change, Vector& out) {
    sandwich(change, out);
    out += 2 * ridge_.cwiseProduct(change).cwiseProduct(free_);
    if (graph_.hidden == 0) return;
    const Index observed = graph_.observed();
    // Far from the optimum, the expected Hessian is the safer one: it is never indefinite.
    const Matrix& seen = gap_ < kNearOptimum ? sample_.correlation : covariance_;
    auto moved = left_.topLeftCorner(observed, graph_.hidden);
    moved.setZero();
    Index at = observed;
    for (const Edge& edge : graph_.edges) {
      if (graph_.is_link(edge)) {
        add_scaled(observed, change[at], &seen(0, edge.from), &moved(0, edge.to - observed));
      }
      ++at;
    }
    at = observed;
    for (const Edge& edge : graph_.edges) {
      if (graph_.is_link(edge)) out[at] -= 2 * free_[at] * moved(edge.from, edge.to - observed);
      ++at;
    }
  }

  // K V K on the support: the exact inverse of the Hessian, were the graph complete and every node
  // observed.
  void precondition(const Vector& slope, Vector& out) {
    const Index observed = graph_.observed();
    Vector change(slope.size() + 1);
    change << slope.head(observed), -0.5 * slope.tail(slope.size() - observed), 0;
    Vector image(graph_.nodes());
    std::size_t visited = 0;
    for (Index node = 0; node < graph_.nodes(); ++node) {
      image.setZero();
      for (const Entry& outer : columns_[node]) {
        for (const Entry& inner : columns_[outer.row]) {
          image[inner.row] += outer.value * change[inner.parameter];
        }
        visited += columns_[outer.row].size();
      }
      for (const Entry& wanted : columns_[node]) {
        if (wanted.row > node || wanted.row >= observed) continue;
        double sum = 0;
        for (const Entry& entry : columns_[wanted.row]) sum += entry.value * image[entry.row];
        out[wanted.parameter] = wanted.row == node ? sum : -free_[wanted.parameter] * sum;
      }
    }
    Runtime::spend(4.0 * static_cast<double>(visited));
  }

  // Conjugate gradients on the free entries of `step`, until the squared residual is below
  // `target` or has fallen by the factor `reduction`. Returns the target that it used.
  double improve(Vector& step, double reduction, double target) {
    Vector curved = Vector::Zero(step.size());
    if (!step.isZero(0)) apply_hessian(step, curved);
    Vector remainder = -(gradient_ + curved).cwiseProduct(free_);
    Vector scaled(step.size());
    precondition(remainder, scaled);
    Vector search = scaled;
    double size = remainder.dot(scaled);
    target = std::max(target, reduction * size);
    std::vector<PastResidual> past;
    for (int k = 0; k < kMaxGradientSteps && size > target; ++k) {
      apply_hessian(search, curved);
      const double curvature = search.dot(curved);
      if (curvature <= 0) {  // hidden nodes make the objective non-convex
        if (k == 0) step += search;
        break;
      }
      past.push_back({remainder, scaled / size});
      step += size / curvature * search;
      remainder -= size / curvature * curved;
      orthogonalise(past, remainder);
      precondition(remainder, scaled);
      const double previous = std::exchange(size, remainder.dot(scaled));
      search = scaled + size / previous * search;
    }
    return target;
  }

  const Sample& sample_;
  const Graph& graph_;
  const Matrix& covariance_;
  std::vector<std::vector<Entry>> columns_;  // of K
  Vector room_;                              // how far each parameter may fall
  Vector gradient_;
  Vector ridge_;
  Vector free_;  // 1, or 0 for a parameter held at its floor
  double gap_ = 0;
  Matrix left_;
  Matrix right_;
};

}  // namespace

Matrix Graph::precision() const {
  Matrix result = Matrix::Identity(nodes(), nodes());
  result.diagonal().head(observed()) = diagonal;
  for (const Edge& edge : edges) {
    result(edge.from, edge.to) = result(edge.to, edge.from) = -edge.strength;
  }
  return result;
}

Matrix Graph::links() const {
  Matrix result = Matrix::Zero(observed(), hidden);
  for (const Edge& edge : edges) {
    if (is_link(edge)) result(edge.from, edge.to - observed()) = edge.strength;
  }
  return result;
}

Graph graph_of(const Matrix& weights, const Vector& diagonal) {
  Graph graph{diagonal, weights.rows() - diagonal.size(), {}};
  Vector scale = Vector::Ones(graph.nodes());
  scale.head(graph.observed()) = diagonal.cwiseSqrt();
  for (Index to = 1; to < graph.nodes(); ++to) {
    for (Index from = 0; from < std::min(to, graph.observed()); ++from) {
      const double strength = weights(from, to) * scale[from] * scale[to];
      if (strength > 0) graph.edges.push_back({from, to, strength});
    }
  }
  return graph;
}

Matrix weights_of(const Graph& graph) {
  Matrix weights = (-correlation_of(graph.precision())).cwiseMax(0);
  return weights.selfadjointView<Eigen::Upper>();
}

Graph weakened(const Fit& fit, const std::function<double(const Edge&)>& amount) {
  Graph graph = fit.graph;
  const Vector shared = fit.covariance.colwise().sum();
  Vector diagonal = Vector::Ones(graph.nodes());
  diagonal.head(graph.observed()) = graph.diagonal;
  for (Edge& edge : graph.edges) {
    const double taken = std::min(amount(edge), edge.strength - edge.floor);
    edge.strength -= taken;
    diagonal[edge.from] -= taken * shared[edge.to] / shared[edge.from];
    diagonal[edge.to] -= taken * shared[edge.from] / shared[edge.to];
  }
  graph.remove_edges([](const Edge& edge) { return edge.strength <= 0; });
  graph.diagonal = diagonal.head(graph.observed());
  for (Edge& edge : graph.edges) {
    if (graph.is_link(edge)) edge.strength /= std::sqrt(diagonal[edge.to]);
  }
  return graph;
}

Vector diagonal_for_links(const Fit& fit, const Vector& links) {
  const Vector shared = fit.covariance.leftCols(links.size()).colwise().sum();
  return links.dot(shared) * links.cwiseQuotient(shared);
}

Matrix residual(const Sample& sample, const Fit& fit) {
  const Graph& graph = fit.graph;
  Matrix excess = -fit.covariance.topRows(graph.observed());
  excess.leftCols(graph.observed()) += sample.correlation;
  excess.diagonal().array() += sample.shrinkage;
  if (graph.hidden > 0)
    excess.rightCols(graph.hidden) += product(sample.correlation, graph.links());
  for (const Edge& edge : graph.edges) {
    excess(edge.from, edge.to) -= sample.ridge(edge) * edge.strength;
  }
  return excess;
}

Fit fit_support(const Sample& sample, Graph start, const Stopping& stopping) {
  Fit fit;
  fit.graph = std::move(start);
  const Vector floors =
      pack(fit.graph, &Edge::floor, Vector::Constant(fit.graph.observed(), -kInfinity));
  Vector parameters = pack(fit.graph, &Edge::strength, fit.graph.diagonal).cwiseMax(floors);
  for (double growth = 0.05; !move_below(kInfinity, sample, parameters, fit); growth *= 2) {
    if (!parameters.allFinite()) throw std::domain_error("The Markov model is not finite.");
    parameters.head(fit.graph.observed()) *= 1 + growth;
  }

  std::vector<double> gaps;
  for (bool moved = true; moved;) {
    NewtonSystem system(sample, fit, parameters - floors);
    gaps.push_back(system.gap());
    if (system.gap() <= stopping.gap || static_cast<Index>(gaps.size()) > stopping.iterations)
      break;
    const Vector step = system.direction(
        stopping.gain > 0 ? kLoosestSolve : std::min(kLoosestSolve, std::sqrt(system.gap())));
    if (-sample.n * system.gradient().dot(step) / 2 < stopping.gain) break;

    const double rounding = kRoundingError * fit.graph.diagonal.sum();
    moved = false;
    for (int halvings = 0; halvings < kMaxHalvings && !moved; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      const Vector straight = (parameters + length * step).cwiseMax(floors);
      const Vector trial = straight + bend(fit, straight - parameters);
      const double slope = std::min(system.gradient().dot(straight - parameters), 0.0);
      moved =
          move_below(fit.objective + kSufficientDecrease * slope + rounding, sample, trial, fit);
      if (moved) parameters = trial;
    }
  }
  fit.gap_trace = Eigen::Map<const Vector>(gaps.data(), static_cast<Index>(gaps.size()));

  fit.graph.remove_edges([](const Edge& edge) { return edge.strength <= 0; });
  return fit;
}

}  // namespace hiddengraph::markov

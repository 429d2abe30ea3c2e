#include "core/likelihood/markov/hidden.h"

#include <utility>

#include "core/algebra/components.h"

namespace hiddengraph::markov {
namespace {

// Whitened noise has eigenvalues near 1, so taking most of that off speeds a power iteration.
constexpr double kPowerShift = 0.7;
constexpr int kPowerSteps = 20;
constexpr double kCliqueDensity = 0.75;  // leaves room for edges too weak to have been found

Matrix plus_identity(const Matrix& a) {
  return (a + a.transpose()) / 2 + Matrix::Identity(a.rows(), a.cols());
}

Matrix hidden_covariance(const Fit& fit) { return fit.shared.bottomRows(fit.hidden()); }

// B = K L (I + L'K L)^-1/2, where `pull` is K L.
Matrix readout_of(const Matrix& loadings, const Matrix& pull) {
  if (pull.cols() == 0) return pull;
  const Spectrum inner = symmetric_eigen(plus_identity(cross_product(loadings, pull)));
  return product(pull, compose(inner.vectors, inner.values.array().max(1).rsqrt()));
}

// The two ends of the edge with the most neighbours in common, and those neighbours, each with its
// weight to the first end.
Column densest_group(const Fit& fit) {
  Column densest;
  Vector beside = Vector::Zero(fit.nodes());
  for (Index node = 0; node < fit.nodes(); ++node) {
    for (const Entry& edge : fit.edges[node]) beside[edge.node] = fit.weight(node, edge);
    for (const Entry& edge : fit.edges[node]) {
      Column group{{node, 1}, {edge.node, beside[edge.node]}};
      for (const Entry& next : fit.edges[edge.node]) {
        // One hidden node leaves triangles whose weights have a positive product.
        if (beside[next.node] * next.value * edge.value > 0) {
          group.push_back({next.node, beside[next.node]});
        }
      }
      if (group.size() > densest.size()) densest = std::move(group);
    }
    for (const Entry& edge : fit.edges[node]) beside[edge.node] = 0;
  }
  return densest;
}

// Two nodes that lie in the same two cliques bring in both, so the loosest members go.
void trim_to_clique(const Fit& fit, Column& group) {
  const auto ties = [&](const Entry& member) {
    return std::count_if(group.begin(), group.end(), [&](const Entry& other) {
      return entry_of(fit.edges[member.node], other.node) != 0;
    });
  };
  while (!group.empty()) {
    const auto loosest =
        std::min_element(group.begin(), group.end(),
                         [&](const Entry& a, const Entry& b) { return ties(a) < ties(b); });
    if (static_cast<double>(ties(*loosest)) >=
        kCliqueDensity * static_cast<double>(group.size() - 1))
      return;
    group.erase(loosest);
  }
}

}  // namespace

void expect_hidden(const Sample& sample, Fit& fit) {
  const Index nodes = fit.nodes();
  const Index hidden = fit.hidden();
  if (hidden == 0) return;
  Matrix shared(nodes + hidden, hidden);
  multiply(sample.correlation, fit.readout, shared.topRows(nodes));
  shared.bottomRows(hidden) = plus_identity(cross_product(fit.readout, shared.topRows(nodes)));
  // The fit keeps its distance from the data, which the prices bound.
  fit.covariance.rightCols(hidden) += shared - fit.shared;
  fit.covariance.bottomLeftCorner(hidden, nodes) =
      fit.covariance.topRightCorner(nodes, hidden).transpose();
  fit.shared = std::move(shared);
  fit.loadings = product(fit.shared.topRows(nodes), symmetric_power(hidden_covariance(fit), -0.5));
}

Matrix fitted_loadings(const Fit& fit) {
  return product(fit.covariance.topRightCorner(fit.nodes(), fit.hidden()),
                 symmetric_power(hidden_covariance(fit), -0.5));
}

Matrix next_readout(const Fit& fit) {
  if (fit.hidden() == 0) return fit.readout;
  return readout_of(fitted_loadings(fit),
                    product(fit.links, symmetric_power(hidden_covariance(fit), 0.5)));
}

void set_loadings(const Sample& sample, const Matrix& loadings, Fit& fit) {
  const Index hidden = loadings.cols();
  const Index all = fit.nodes() + hidden;
  fit.penalty.link_prices = Vector();
  fit.links = fit.readout = readout_of(loadings, fit.precision_times(loadings));
  fit.loadings = loadings;
  fit.covariance.conservativeResize(all, all);
  fit.covariance.rightCols(hidden).setZero();
  fit.shared.setZero(all, hidden);
  expect_hidden(sample, fit);
}

// Power iteration on (C - L L') K, whose eigenvalues are all 1 if nothing is left to explain.
void add_hidden_node(const Sample& sample, Fit& fit) {
  Matrix loading = Vector::Ones(fit.nodes());
  for (int step = 0;; ++step) {
    Matrix pull = fit.precision_times(loading);
    const double length = std::sqrt(std::abs(pull.col(0).dot(loading.col(0))));
    pull /= length;
    loading /= length;
    if (step == kPowerSteps) break;
    loading = product(sample.correlation, pull) - kPowerShift * loading -
              product(fit.loadings, cross_product(fit.loadings, pull));
  }
  // The node starts with half of the variance that the edges give this direction.
  Matrix loadings(fit.nodes(), fit.hidden() + 1);
  loadings << fit.loadings, std::sqrt(0.5) * loading;
  set_loadings(sample, loadings, fit);
}

void drop_hidden_node(const Sample& sample, Fit& fit) {
  const Matrix strength = cross_product(fit.loadings, fit.precision_times(fit.loadings));
  const Matrix weakest_first = symmetric_eigen(plus_identity(strength)).vectors;
  set_loadings(sample, product(fit.loadings, weakest_first.rightCols(fit.hidden() - 1)), fit);
}

bool add_node_beneath_clique(const Sample& sample, double link_price, Fit& fit) {
  Column group = densest_group(fit);
  trim_to_clique(fit, group);
  if (static_cast<Index>(group.size()) < kFewestLinks) return false;
  const auto middle = group.begin() + static_cast<Index>(group.size() - 2) / 2;
  std::nth_element(group.begin(), middle, group.end(), [](const Entry& a, const Entry& b) {
    return std::abs(a.value) < std::abs(b.value);
  });
  Vector links = Vector::Zero(fit.nodes());
  for (const Entry& member : group) {
    const double size = std::sqrt(std::abs(middle->value) * fit.diagonal[member.node]);
    links[member.node] = std::copysign(size, member.value);
    for (const Entry& other : group) set_entry(fit.edges[member.node], other.node, 0);
  }

  const Index hidden = fit.hidden() + 1;
  const Index all = fit.nodes() + hidden;
  fit.penalty.link_prices.conservativeResizeLike(Vector::Zero(hidden));
  fit.penalty.link_prices[hidden - 1] = link_price;
  fit.links.conservativeResize(Eigen::NoChange, hidden);
  fit.readout.conservativeResize(Eigen::NoChange, hidden);
  fit.links.rightCols(1) = fit.readout.rightCols(1) = links;
  fit.covariance.conservativeResizeLike(Matrix::Zero(all, all));
  fit.shared.conservativeResizeLike(Matrix::Zero(all, hidden));
  expect_hidden(sample, fit);
  return true;
}

Matrix simple_structure(const Fit& fit, const Matrix& links) {
  const Matrix weights = fit.diagonal.array().rsqrt().matrix().asDiagonal() * links;
  // Kaiser's normalisation, damped so that a series with no link does not turn its noise up.
  const Eigen::ArrayXd sizes = weights.rowwise().norm();
  Matrix rotation = varimax(weights.array().colwise() / (sizes + 0.2 * sizes.mean() + 1e-300));
  const Vector lean = product(weights, rotation).array().cube().colwise().sum();
  for (Index k = 0; k < lean.size(); ++k) rotation.col(k) *= std::copysign(1, lean[k]);
  return rotation;
}

}  // namespace hiddengraph::markov

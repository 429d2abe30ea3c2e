#include "core/likelihood/polynomial/objective.h"

#include <array>
#include <utility>

#include "core/runtime.h"

namespace hiddengraph::polynomial {
namespace {

constexpr Index kFactors = 4;  // I, S, A and B, in that order

// c0 I + c1 S + c2 S^2
Matrix quadratic(const Matrix& shift, const Matrix& square, double c0, double c1, double c2) {
  Matrix out = c1 * shift + c2 * square;
  out.diagonal().array() += c0;
  return out;
}

Matrix filter_matrix(const Vector& h, const Matrix& shift, const Matrix& square) {
  return quadratic(shift, square, h[0], h[1], h.size() > 2 ? h[2] : 0);
}

Matrix leading_covariance(const FilteredGraph& graph, const Matrix& shift, const Matrix& square,
                          Index nodes) {
  if (!graph.is_relaxed()) {
    const Matrix filter = filter_matrix(graph.filter, shift, square);
    return product_transposed(filter.topRows(nodes), filter.topRows(nodes));
  }
  const Vector& g = graph.filter;
  Matrix out = quadratic(shift, square, g[0], g[1], 0);
  add_multiply_transposed(1, square, quadratic(shift, square, g[2], g[3], g[4]), out);
  return out.topLeftCorner(nodes, nodes);
}

Matrix sandwich(const Matrix& bread, const Matrix& filling) {
  return product(product(bread, filling), bread);
}

using Pair = Eigen::Array2d;

// Each factor meets its partner, I with A and S with B: down a column of two blocks, then across.
inline Pair paired_column(const double* x, const double* y) {
  return Pair::Map(x) * Pair::Map(y + 2) + Pair::Map(x + 2) * Pair::Map(y);
}

inline Pair paired_block(const double* x, const double* y, Index stride) {
  return (paired_column(x, y + 2 * stride) + paired_column(x + stride, y + 3 * stride)) +
         (paired_column(x + 2 * stride, y) + paired_column(x + 3 * stride, y + stride));
}

inline double adjacency_information(const Matrix& sandwiches, Edge first, Edge second) {
  const Index stride = sandwiches.rows();
  const double* from = sandwiches.data() + kFactors * stride * second.from;
  const double* to = sandwiches.data() + kFactors * stride * second.to;
  const Index i = kFactors * first.from;
  const Index j = kFactors * first.to;
  return 2 *
         (paired_block(from + i, to + j, stride) + paired_block(from + j, to + i, stride)).sum();
}

// An edge moves the Laplacian by u u', where u is the difference of its ends' unit vectors.
inline double laplacian_information(const Matrix& sandwiches, Edge first, Edge second) {
  const auto block = [&](Index i, Index j) {
    return sandwiches.block<kFactors, kFactors>(kFactors * i, kFactors * j);
  };
  const Eigen::Matrix<double, kFactors, kFactors> across =
      block(first.from, second.from) - block(first.to, second.from) - block(first.from, second.to) +
      block(first.to, second.to);
  return paired_block(across.data(), across.data(), kFactors).sum();
}

}  // namespace

Vector squared_filter(const FilteredGraph& graph) {
  const Vector& h = graph.filter;
  if (graph.is_relaxed()) return h;
  Vector square = Vector::Zero(kQuartic);
  for (Index i = 0; i < h.size(); ++i) square.segment(i, h.size()) += h[i] * h;
  return square;
}

Matrix full_covariance(const FilteredGraph& graph) {
  const Matrix shift = graph.shift();
  return leading_covariance(graph, shift, product(shift, shift), graph.nodes());
}

FilteredGraph with_hidden_node(const FilteredGraph& graph, const Vector& links) {
  Matrix grown(graph.nodes() + 1, graph.nodes() + 1);
  grown << graph.weights, links, links.transpose(), 0;
  return graph.with_weights(std::move(grown));
}

BlurredSample::BlurredSample(const Matrix& sample, double blur) : covariance(sample), blur(blur) {
  covariance.diagonal().array() += blur;
  const Cholesky factor(covariance);
  saturated_loss = static_cast<double>(observed()) + (factor.ok() ? factor.log_determinant() : 0);
}

Evaluation::Evaluation(const BlurredSample& sample, FilteredGraph graph)
    : graph_(std::move(graph)), shift_(graph_.shift()), square_(product(shift_, shift_)) {
  Matrix covariance = leading_covariance(graph_, shift_, square_, sample.observed());
  covariance.diagonal().array() += sample.blur;
  const Cholesky factor(std::move(covariance));
  if (!factor.ok()) return;
  root_ = factor.inverse_root();
  precision_ = product_transposed(root_, root_);
  misfit_ = dot(precision_.size(), precision_.data(), sample.covariance.data()) +
            factor.log_determinant() - sample.saturated_loss;
}

Matrix Evaluation::residual(const BlurredSample& sample) const {
  Matrix padded = Matrix::Zero(graph_.nodes(), graph_.nodes());
  padded.topLeftCorner(sample.observed(), sample.observed()) =
      precision_ - sandwich(precision_, sample.covariance);
  return padded;
}

Derivatives::Derivatives(const BlurredSample& sample, const Evaluation& at)
    : laplacian_(at.graph_.laplacian) {
  const Matrix& shift = at.shift_;
  const Index nodes = shift.rows();
  const Index observed = sample.observed();
  const Index coefficients = at.graph_.filter.size();
  const Vector g = squared_filter(at.graph_);
  const Matrix cube = product(shift, at.square_);
  const Matrix a = quadratic(shift, at.square_, g[1] / 2, g[2], g[3]) + g[4] * cube;
  const Matrix b = quadratic(shift, at.square_, 0, g[3] / 2, g[4]);

  // Turns a gradient in the observed covariance into one in the weights.
  const auto pull_back = [&](const Matrix& direction) {
    Matrix half = product(shift.leftCols(observed), product(direction, b.topRows(observed)));
    add_multiply_transposed(1, direction, a.leftCols(observed), half.topRows(observed));
    Matrix whole = 2 * (half + half.transpose());
    if (laplacian_) whole = laplacian_adjoint(whole);
    return whole;
  };
  const Matrix residual = at.precision_ - sandwich(at.precision_, sample.covariance);
  weight_gradient_ = pull_back(residual);

  // Coefficient k moves the covariance by 2 S^k h(S), or by S^k if it is one of g.
  std::vector<Matrix> moves;
  Matrix move = 2 * filter_matrix(at.graph_.filter, shift, at.square_);
  if (at.graph_.is_relaxed()) move.setIdentity();
  filter_gradient_.resize(coefficients);
  filter_information_.resize(coefficients, coefficients);
  for (Index k = 0; k < coefficients; ++k) {
    if (k > 0) move = product(shift, move);
    moves.emplace_back(move.topLeftCorner(observed, observed));
    const Matrix whitened = sandwich(at.precision_, moves.back());
    filter_gradient_[k] = dot(residual.size(), residual.data(), moves.back().data());
    for (Index l = 0; l <= k; ++l) {
      filter_information_(k, l) = dot(whitened.size(), whitened.data(), moves[l].data());
      filter_information_(l, k) = filter_information_(k, l);
    }
    cross_information_.push_back(pull_back(whitened));
  }

  const Matrix identity = Matrix::Identity(nodes, observed);
  const std::array<const Matrix*, kFactors> factors = {&identity, &shift, &a, &b};
  Matrix interleaved(kFactors * nodes, observed);
  for (Index r = 0; r < kFactors; ++r) {
    Eigen::Map<Matrix, 0, Eigen::InnerStride<kFactors>>(interleaved.data() + r, nodes * observed,
                                                        1) =
        Eigen::Map<const Vector>(factors[r]->data(), nodes * observed);
  }
  const Matrix whitened = product(interleaved, at.root_);
  sandwiches_ = product_transposed(whitened, whitened);
}

double Derivatives::information(Edge first, Edge second) const {
  return laplacian_ ? laplacian_information(sandwiches_, first, second)
                    : adjacency_information(sandwiches_, first, second);
}

Vector Derivatives::gradient(const Edges& edges) const {
  Index at = filter_gradient_.size();
  Vector out(at + static_cast<Index>(edges.size()));
  out.head(at) = filter_gradient_;
  for (const Edge edge : edges) out[at++] = gradient(edge);
  return out;
}

Matrix Derivatives::information(const Edges& edges) const {
  const Index first = filter_gradient_.size();
  const auto count = static_cast<Index>(edges.size());
  Matrix out(first + count, first + count);
  out.topLeftCorner(first, first) = filter_information_;
  for (Index j = 0; j < count; ++j) {
    const Edge edge = edges[j];
    for (Index k = 0; k < first; ++k) {
      out(first + j, k) = out(k, first + j) = cross_information_[k](edge.from, edge.to);
    }
    for (Index i = j; i < count; ++i) {
      out(first + i, first + j) = out(first + j, first + i) = information(edges[i], edge);
    }
    Runtime::spend(64.0 * static_cast<double>(count - j));
  }
  return out;
}

}  // namespace hiddengraph::polynomial

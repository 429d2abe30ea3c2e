#include "core/moments/table.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/algebra/dense.h"
#include "core/moments/clipping.h"
#include "core/moments/clusters.h"
#include "core/moments/reference.h"
#include "core/moments/running_moments.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace {

constexpr int kMostImputations = 1000;

// The others sit out.
Indices varying_columns(const MatrixView& x) {
  Indices varying;
  for (Index j = 0; j < x.cols(); ++j) {
    const double* const end = x.col(j).data() + x.rows();
    const double* first =
        std::find_if(x.col(j).data(), end, [](double v) { return !std::isnan(v); });
    if (std::any_of(first, end, [first](double v) { return v < *first || v > *first; })) {
      varying.push_back(j);
    }
  }
  if (varying.size() < 2) throw Refusal("data", "Fewer than 2 columns vary.");
  return varying;
}

Matrix only_series(Matrix rows, const Indices& active) {
  if (static_cast<Index>(active.size()) == rows.rows()) return rows;
  return submatrix(rows, active, every_node(rows.cols()));
}

// From the moments of the `active` nodes alone.
Moments among_all(Moments moments, const Indices& active, Index nodes) {
  Vector center = Vector::Zero(nodes);
  Vector scale = Vector::Ones(nodes);
  for (Index k = 0; k < moments.center.size(); ++k) {
    center[active[k]] = moments.center[k];
    scale[active[k]] = moments.scale[k];
  }
  moments.center = std::move(center);
  moments.scale = std::move(scale);
  moments.active = active;
  return moments;
}

// With a column for each row. A few series at a time, so that each cache line is written once.
Matrix transposed(const MatrixView& x) {
  constexpr Index kBand = 8;
  Matrix rows(x.cols(), x.rows());
  const double flops = 10 * static_cast<double>(x.rows());
  Runtime::for_each_band(x.cols(), kBand, flops, [&](Index first, Index width) {
    rows.middleRows(first, width) = x.middleCols(first, width).transpose();
  });
  return rows;
}

Matrix clipped(Matrix rows, const Bounds& bounds) {
  for_each_column(rows, [&](Index t) { bounds.clip(rows.col(t)); });
  return rows;
}

// A table's rows, as columns, with their gaps filled in. It is the only copy of the data.
class FilledRows {
 public:
  // Each gap starts at its series' mean, as uncertain as that series.
  FilledRows(Matrix rows, bool center, bool scale);

  Moments moments();
  // One step of EM: each gap becomes its expectation given the rest of its row, under the
  // reference that this returns.
  Reference impute(const Moments& moments);
  bool complete() const { return gaps_.empty(); }
  bool clustered(const Moments& moments) const;
  const Matrix& filled() const { return rows_; }  // less their center
  // Gives the rows back, less their center, with their gaps.
  Matrix release();

 private:
  struct Gaps {
    Index row;
    Indices nodes;
  };

  bool centered_;
  bool scaled_;
  Matrix rows_;  // less `center_`
  Vector center_;
  std::vector<Gaps> gaps_;
  Vector presence_;
  Matrix uncertainty_;  // the summed covariance of the filled cells
};

FilledRows::FilledRows(Matrix rows, bool center, bool scale)
    : centered_(center),
      scaled_(scale),
      rows_(std::move(rows)),
      center_(Vector::Zero(rows_.rows())),
      presence_(Vector::Ones(rows_.rows())) {
  const auto n = static_cast<double>(rows_.cols());
  Vector seen = Vector::Constant(rows_.rows(), n);
  Vector mean = Vector::Zero(rows_.rows());
  for (Index t = 0; t < rows_.cols(); ++t) {
    if (std::isnan(rows_.col(t).sum())) {
      Gaps& gaps = gaps_.emplace_back(Gaps{t, {}});
      for (Index i = 0; i < rows_.rows(); ++i) {
        if (!std::isnan(rows_(i, t))) continue;
        gaps.nodes.push_back(i);
        rows_(i, t) = 0;
        --seen[i];
      }
    }
    mean += rows_.col(t);
  }
  if (complete()) return;
  mean = center ? Vector(mean.cwiseQuotient(seen)) : Vector::Zero(mean.size());
  for (const Gaps& gaps : gaps_) {
    for (const Index i : gaps.nodes) rows_(i, gaps.row) = mean[i];
  }
  Vector squares = Vector::Zero(rows_.rows());
  for (Index t = 0; t < rows_.cols(); ++t) squares += (rows_.col(t) - mean).cwiseAbs2();
  presence_ = seen / n;
  uncertainty_ = (squares.array() * (n / seen.array() - 1)).matrix().asDiagonal();
}

Moments FilledRows::moments() {
  const auto n = static_cast<double>(rows_.cols());
  if (centered_) {
    Vector sum = Vector::Zero(rows_.rows());
    for (Index t = 0; t < rows_.cols(); ++t) sum += rows_.col(t);
    const Vector mean = sum / n;
    assign(rows_.colwise() - mean, rows_);
    center_ += mean;
  }
  Matrix covariance(rows_.rows(), rows_.rows());
  multiply_to_symmetric(rows_, rows_, covariance);
  if (!complete()) covariance += uncertainty_;
  covariance *= 1 / n;
  Moments moments = standardise(std::move(covariance), center_, every_node(rows_.rows()), scaled_);
  moments.n = n;
  moments.evidence = evidence_of(n, 1 - presence_.mean());
  moments.presence = presence_;
  return moments;
}

Reference FilledRows::impute(const Moments& moments) {
  Reference reference(rows_.rows());
  reference.fit(moments);
  reference.drop_center();
  uncertainty_.setZero();
  for (const Gaps& gaps : gaps_) {
    for (const Index i : gaps.nodes) rows_(i, gaps.row) = kMissing;
    reference.impute(rows_.col(gaps.row)).add_to(1, uncertainty_);
  }
  return reference;
}

bool FilledRows::clustered(const Moments& moments) const {
  const Vector factors =
      moments.scale.cwiseProduct(moments.covariance.diagonal().cwiseSqrt()).cwiseInverse();
  ClusterTest test(rows_.rows());
  Vector scores(rows_.rows());
  auto gaps = gaps_.begin();
  for (Index t = 0; t < rows_.cols(); ++t) {
    scores = rows_.col(t).cwiseProduct(factors);
    if (gaps != gaps_.end() && gaps->row == t) {
      for (const Index i : (gaps++)->nodes) scores[i] = kMissing;
    }
    test.add(scores);
  }
  return test.clustered();
}

Matrix FilledRows::release() {
  for (const Gaps& gaps : gaps_) {
    for (const Index i : gaps.nodes) rows_(i, gaps.row) = kMissing;
  }
  return std::move(rows_);
}

Moments converged_moments(FilledRows& rows) {
  Moments moments = rows.moments();
  moments.converged = rows.complete();
  for (int pass = 0; pass < kMostImputations && !moments.converged; ++pass) {
    rows.impute(moments);
    const Matrix before = correlation_of(moments.covariance);
    moments = rows.moments();
    // A correlation's own standard error is about 1 / sqrt(n).
    const double change = (correlation_of(moments.covariance) - before).cwiseAbs().maxCoeff();
    moments.converged = change * std::sqrt(moments.n) < 3e-3;
  }
  return moments;
}

// The `active` nodes' scores in the rows that have any, which `kept` lists.
Matrix scored_rows(const MatrixView& x, const Indices& active, Volatility& volatility,
                   Indices& kept) {
  Matrix scores = transposed(x);
  for (Index t = 0; t < scores.cols(); ++t) {
    volatility.standardise(scores.col(t));
    if (scores.col(t).array().isNaN().all()) continue;
    scores.col(static_cast<Index>(kept.size())) = scores.col(t);
    kept.push_back(t);
  }
  scores.conservativeResize(Eigen::NoChange, static_cast<Index>(kept.size()));
  scores = only_series(std::move(scores), active);
  if (((!scores.array().isNaN()).rowwise().count() < 2).any()) {
    throw Refusal("data", "A column has too few changing values to forecast its volatility.");
  }
  return scores;
}

// Scales each row about the center as under a Student-t law, which keeps every linear relation, and
// only then clips its cells. The level and the center are those of the rows clipped as they are.
Moments tamed_moments(const Matrix& raw, const Bounds& bounds, const Settings& settings,
                      bool& clustered) {
  const Vector cells = (!raw.array().isNaN()).cast<double>().colwise().sum();
  Matrix copy;
  assign(raw, copy);
  FilledRows rows(clipped(std::move(copy), bounds), settings.center, /*scale=*/false);
  const Moments untamed = rows.moments();
  clustered = rows.clustered(untamed);
  Reference reference = rows.impute(untamed);
  Vector distances = reference.distances(rows.filled());
  // An empty row's is missing.
  const double usual = location_and_spread(distances.cwiseQuotient(cells)).first;

  const auto factor = [&](Index t) {
    if (!(usual > 0 && cells[t] > 0)) return 1.0;
    return std::sqrt(student_weight(distances[t] / cells[t] / usual, cells[t]));
  };
  // The cells that clipping bent misjudge a row's distance. Scaling it down widens their bounds.
  const Vector& center = untamed.center;
  for (Index t = 0; t < raw.cols(); ++t) {
    if (!bounds.binds(raw.col(t))) continue;
    Vector again = raw.col(t) - center;
    Bounds{(bounds.low - center) / factor(t), (bounds.high - center) / factor(t)}.clip(again);
    if (cells[t] < static_cast<double>(raw.rows())) reference.impute(again);
    distances[t] += reference.change_of_distance(rows.filled().col(t), again);
  }
  Matrix tamed = rows.release();
  for_each_column(tamed, [&](Index t) {
    tamed.col(t) = center + factor(t) * (raw.col(t) - center);
    bounds.clip(tamed.col(t));
  });
  rows = FilledRows(std::move(tamed), settings.center, settings.scale);
  Moments moments = converged_moments(rows);
  restore_level(untamed.covariance.diagonal(), settings.scale, moments);
  moments.center = untamed.center;
  return moments;
}

// A table that forgets is a stream that is asked once.
TableMoments forgetting_moments(const MatrixView& x, const Settings& settings) {
  RunningMoments running(settings);
  for (Index t = 0; t < x.rows(); ++t) {
    running.add(x.row(t).transpose());
    if (running.due()) running.refresh();
  }
  TableMoments table{running.current(), running.volatility(), running.last_row(),
                     running.clustered()};
  if (table.moments.active.size() < 2) {
    throw Refusal("data", "Fewer than 2 columns vary in the last rows. Use a longer `half_life`.");
  }
  return table;
}

}  // namespace

// One round of reweighting: further rounds forecast no better.
Vector student_weights(Matrix& scores) {
  const Vector cells = (!scores.array().isNaN()).cast<double>().colwise().sum();
  FilledRows rows(std::move(scores), /*center=*/false, /*scale=*/false);
  const Vector distances =
      rows.impute(rows.moments()).distances(rows.filled()).cwiseQuotient(cells);
  scores = rows.release();
  return (distances / distances.mean()).binaryExpr(cells, &student_weight);
}

ScoredTable score_table(const MatrixView& x, const Settings& settings) {
  const Indices active = varying_columns(x);
  Volatility volatility(settings);
  Indices kept;
  Matrix scores = scored_rows(x, active, volatility, kept);
  const Bounds bounds = Bounds::of_scores(scores.rows(), settings.clip);
  scores = clipped(std::move(scores), bounds);
  const Vector weights = student_weights(scores);
  ScoredTable table{Matrix::Constant(x.cols(), x.rows(), kMissing), Vector::Zero(x.rows())};
  for (Index k = 0; k < weights.size(); ++k) {
    for (Index i = 0; i < scores.rows(); ++i) table.scores(active[i], kept[k]) = scores(i, k);
    table.weights[kept[k]] = weights[k];
  }
  return table;
}

TableMoments table_moments(const MatrixView& x, const Settings& settings) {
  Runtime::enter("measuring the series");
  if (std::isfinite(settings.half_life)) return forgetting_moments(x, settings);
  const Indices active = varying_columns(x);
  TableMoments table;
  Matrix raw;
  Bounds bounds;
  if (settings.volatility) {
    Indices kept;
    raw = scored_rows(x, active, table.volatility.emplace(settings), kept);
    bounds = Bounds::of_scores(raw.rows(), settings.clip);
  } else {
    raw = only_series(transposed(x), active);
    bounds = Bounds::of_table(x, settings.clip, settings.keeps_excursions());
    bounds = {only_series(bounds.low, active), only_series(bounds.high, active)};
  }

  table.last_row.setConstant(x.cols(), kMissing);
  for (Index k = 0; k < raw.rows(); ++k) table.last_row[active[k]] = raw(k, raw.cols() - 1);

  Moments moments;
  if (settings.tames_rows()) {
    moments = tamed_moments(raw, bounds, settings, table.clustered);
  } else {
    raw = clipped(std::move(raw), bounds);
    if (settings.weighs_scores()) {
      const Vector weights = student_weights(raw);
      raw.array().rowwise() *= weights.array().sqrt().transpose();
    }
    FilledRows rows(std::move(raw), settings.center, settings.scale);
    moments = converged_moments(rows);
    table.clustered = rows.clustered(moments);
  }
  table.moments = among_all(std::move(moments), active, x.cols());
  if (settings.volatility) {
    table.volatility->restore_units(settings.scale, table.moments);
    table.clustered = false;
  }
  return table;
}

}  // namespace hiddengraph

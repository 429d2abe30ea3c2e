#include "core/likelihood/markov/search.h"

#include <optional>
#include <utility>

#include "core/algebra/components.h"
#include "core/likelihood/markov/hidden.h"
#include "core/likelihood/markov/solution.h"
#include "core/likelihood/markov/tuning.h"

namespace hiddengraph::markov {
namespace {

// Enough to compare candidates: a tenth of a standard error.
constexpr Stopping kRough{0.01, 30};
constexpr int kMostTunings = 8;
constexpr double kSettled = 0.07;

// The scout is a lasso at a high price, on at most this many rows: cheap, convex in the edges, and
// quick to hand a group of edges to a hidden node.
constexpr double kScoutRows = 1000;
constexpr double kScoutPrice = 0.8;
// A principal component *stands out* if it is this many times the next.
constexpr double kStandsOut = 2.5;
// The search starts from those that reach this, as edges that took their work seldom give it back.
constexpr double kWorthTrying = 2;

// Prices in the BIC, in edges. A free link costs more, or each sector would get a hidden node.
constexpr double kFreeLink = 1.5;
constexpr double kChosenNode = 2;  // and 1 for each link
// Below this ratio of the weight on its members' edges to that on its own, a node is a community.
constexpr double kCommunity = 0.6;
// The shares of its price that a hidden node must earn: if it stands out or a stream has it, and
// if it is new to a stream. Within kClose of the price, the other count is reported too.
constexpr double kToStay = 0.55;
constexpr double kToEnter = 1.25;
constexpr double kClose = 0.2;
// A real hidden node saves edges. One that only mends misfit, as on a smooth field, does not, so
// its gain in likelihood counts for no more than this many times the edges that it saves, unless
// the model is then exact, or plainly sparse with half the noise.
constexpr double kGainPerEdgeSaved = 3;

struct Candidate {
  Fit fit;
  Solution solution;
  double scouted_edges = kMissing;
};

Candidate candidate_of(const Sample& sample, Fit fit) {
  Solution solution = solution_of(sample, fit);
  return {std::move(fit), std::move(solution)};
}

// A node with chosen links pays for those alone, unless they are most of what ties its group
// together: such a group is described as well by edges.
double price_of_hidden(const Fit& fit) {
  double price = 0;
  for (Index k = 0; k < fit.hidden(); ++k) {
    const Eigen::ArrayXd links = fit.links.col(k).array().abs() * fit.diagonal.array().rsqrt();
    double by_edges = 0;
    for (Index node = 0; node < fit.nodes(); ++node) {
      if (links[node] == 0) continue;
      for (const Entry& edge : fit.edges[node]) by_edges += std::abs(fit.weight(node, edge));
    }
    const bool chosen = !fit.penalty.free_links() && fit.penalty.link_prices[k] > 0 &&
                        kCommunity * (std::pow(links.sum(), 2) - links.square().sum()) < by_edges;
    price += chosen ? kChosenNode + static_cast<double>((links > 0).count())
                    : kFreeLink * static_cast<double>(fit.nodes());
  }
  return price;
}

// The BIC of one candidate against another, in edges, on the rows of the one that fits better.
struct Contest {
  Contest(const Sample& sample, const Candidate& larger, const Candidate& smaller)
      : saved(smaller.solution.edges - larger.solution.edges),
        price(price_of_hidden(larger.fit) - price_of_hidden(smaller.fit)) {
    const double rows =
        sample.n / std::min(larger.fit.penalty.inflation, smaller.fit.penalty.inflation);
    const double edge = std::max({std::log(rows), std::pow(larger.fit.penalty.price, 2), 1.0});
    gain = rows / edge * (smaller.solution.loss - larger.solution.loss);
    earned = saved + gain;
    const bool halves_noise = 2 * larger.fit.penalty.inflation < smaller.fit.penalty.inflation;
    if (is_exact(larger.fit) || (is_sharp(larger.fit) && halves_noise)) return;
    // A node with few links stands in for a clique, and must pay for itself in edges alone.
    if (price < static_cast<double>(sample.nodes())) gain = std::min(gain, 0.0);
    const double most_saved = std::fmax(saved, smaller.scouted_edges - larger.scouted_edges);
    earned = saved + std::min(gain, kGainPerEdgeSaved * std::max(most_saved, 0.0));
  }

  double saved;
  double price;
  double gain;
  double earned;
};

// Gives up once the edges plainly cost more than a hidden node would, for they are dear to fit.
bool minimise_unless_flooded(const Sample& sample, Fit& fit) {
  Stopping stopping = kRough;
  stopping.edges =
      fit.edge_count() + 2 * kFreeLink * std::max(static_cast<double>(fit.nodes()), 60.0);
  return minimise(sample, stopping, fit);
}

bool every_node_has_links(const Fit& fit) {
  return (fit.links.array() != 0).colwise().count().minCoeff() >= kFewestLinks;
}

void settle_penalty(const Sample& sample, Fit& fit) {
  for (int pass = 0; pass < kMostTunings; ++pass) {
    const Penalty before = fit.penalty;
    tune_edges(sample, fit);
    minimise(sample, kRough, fit);
    const double change = std::abs(std::log(before.inflation / fit.penalty.inflation)) / 2 +
                          std::abs(before.sharpness - fit.penalty.sharpness);
    if (change < kSettled) break;
  }
}

Candidate tuned(const Sample& sample, Fit fit) {
  settle_penalty(sample, fit);
  Candidate free = candidate_of(sample, std::move(fit));
  if (!free.fit.penalty.free_links() || (sample.any_sign && !is_sharp(free.fit))) return free;
  Fit priced = free.fit;
  if (!tune_links(sample, priced)) return free;
  if (!sample.any_sign) {
    minimise(sample, kRough, priced);
  } else if (!minimise_unless_flooded(sample, priced) || !every_node_has_links(priced)) {
    return free;
  }
  settle_penalty(sample, priced);
  Candidate sparse = candidate_of(sample, std::move(priced));
  // Dropping links that are really absent costs far less than half an edge each.
  const double rows = sample.n / free.fit.penalty.inflation;
  const double cost =
      rows / std::log(std::max(rows, 3.0)) * (sparse.solution.loss - free.solution.loss) +
      sparse.solution.edges - free.solution.edges;
  const auto dropped = static_cast<double>((sparse.fit.links.array() == 0).count());
  const bool better = every_node_has_links(sparse.fit) && cost < 0.4 * dropped;
  return !sample.any_sign || better ? std::move(sparse) : std::move(free);
}

Candidate at_price(const Sample& sample, Candidate candidate, double price) {
  candidate.fit.penalty.price = price;
  minimise(sample, kRough, candidate.fit);
  candidate.solution = solution_of(sample, candidate.fit);
  return candidate;
}

class Search {
 public:
  Search(const Sample& sample, const Counts& counts) : sample_(sample), counts_(counts) {}
  Choice run();

 private:
  void start_scout();
  Candidate from_scout();
  bool prefers_larger(const Candidate& larger, const Candidate& smaller);
  bool drop_one();
  std::optional<Candidate> one_more(const Candidate& last);

  const Sample& sample_;
  const Counts& counts_;
  Index standing_out_ = 0;
  Index presumed_ = 0;  // hidden nodes that stand out, or that a stream has
  Fit scout_;
  Candidate best_;
  Indices close_;
};

void Search::start_scout() {
  const Index nodes = sample_.nodes();
  scout_.penalty.inflation = std::max(sample_.n / kScoutRows, 1.0);
  scout_.penalty.price = kScoutPrice * highest_price(sample_);
  scout_.edges.resize(nodes);
  scout_.covariance = sample_.correlation;
  Matrix loadings(nodes, 0);
  if (counts_.most > 0) {
    const Spectrum top = leading_components(sample_.correlation, counts_.most + 1);
    const auto count_by = [&](double ratio) {
      Index count = counts_.most;
      while (count > counts_.fewest &&
             top.values[count - 1] < ratio * std::max(top.values[count], 1.0)) {
        --count;
      }
      return count;
    };
    standing_out_ = count_by(kStandsOut);
    presumed_ = std::max(standing_out_, std::min(counts_.incumbent, counts_.most));
    const Index count = count_by(kWorthTrying);
    const double rest = std::max(top.values[count], 1e-6);
    const Vector sizes = (top.values.head(count).array() - rest).max(0.1 * rest).sqrt();
    loadings = top.vectors.leftCols(count) * sizes.asDiagonal();
  }
  scout_.diagonal = (1 - loadings.rowwise().squaredNorm().array()).max(0.05).inverse();
  set_loadings(sample_, loadings, scout_);
}

Candidate Search::from_scout() {
  minimise(sample_, kRough, scout_);
  Candidate candidate = tuned(sample_, scout_);
  candidate.scouted_edges = scout_.edge_count();
  return candidate;
}

// Also notes the loser, if it was close.
bool Search::prefers_larger(const Candidate& larger, const Candidate& smaller) {
  // Weak edges that only a higher price keeps out are not saved by the hidden node.
  const bool dearer = !is_sharp(larger.fit) && larger.fit.penalty.price > smaller.fit.penalty.price;
  const Contest contest =
      dearer ? Contest(sample_, at_price(sample_, larger, smaller.fit.penalty.price), smaller)
             : Contest(sample_, larger, smaller);
  const bool free = contest.price >= static_cast<double>(sample_.nodes());
  double share = counts_.incumbent >= 0 && larger.fit.hidden() > presumed_ ? kToEnter : 1;
  if (larger.fit.hidden() <= (free ? presumed_ : counts_.incumbent)) share = kToStay;
  const double lead = contest.earned - share * contest.price;
  if (std::abs(lead) < kClose * contest.price) {
    close_.push_back((lead > 0 ? smaller : larger).fit.hidden());
  }
  return lead > 0;
}

bool Search::drop_one() {
  Fit fit = best_.fit;
  drop_hidden_node(sample_, fit);
  if (!minimise_unless_flooded(sample_, fit)) return false;
  Candidate smaller = tuned(sample_, std::move(fit));
  if (prefers_larger(best_, smaller)) return false;
  best_ = std::move(smaller);
  return true;
}

// The best of up to three starts, among those that nearly pay their price.
std::optional<Candidate> Search::one_more(const Candidate& last) {
  std::optional<Candidate> larger;
  double lowest = kInfinity;
  const auto enter = [&](Candidate candidate) {
    const Contest contest(sample_, candidate, last);
    const bool presumed = candidate.fit.hidden() <= counts_.incumbent;
    if (contest.saved + contest.gain <= (presumed ? kToStay : 1 - kClose) * contest.price) return;
    // On the real rows, so that one node that stands for two does not pass for a good start.
    const double bic = sample_.n / std::log(sample_.n + 1) * candidate.solution.loss +
                       candidate.solution.edges + contest.price;
    if (bic >= lowest) return;
    lowest = bic;
    larger = std::move(candidate);
  };
  if (scout_.hidden() <= last.fit.hidden()) {
    while (scout_.hidden() <= last.fit.hidden()) add_hidden_node(sample_, scout_);
    enter(from_scout());
  }
  if (!is_sharp(last.fit)) return larger;
  Fit fit = last.fit;
  if (!add_node_beneath_clique(sample_, link_price(sample_), fit)) return larger;
  minimise(sample_, kRough, fit);
  if (!every_node_has_links(fit)) return larger;
  // Under a sharp penalty the edges keep whatever work they have. A lasso lets the links take it.
  Fit melted = fit;
  melted.penalty.sharpness = 0;
  melted.penalty.price = scout_.penalty.price;
  set_loadings(sample_, fit.loadings, melted);
  minimise(sample_, kRough, melted);
  enter(tuned(sample_, std::move(melted)));
  enter(tuned(sample_, std::move(fit)));
  return larger;
}

Choice Search::run() {
  start_scout();
  best_ = from_scout();
  // A node that a stream has, and that still stands out, is not in question.
  const Index fewest = std::max(counts_.fewest, std::min(counts_.incumbent, standing_out_));
  while (best_.fit.hidden() > fewest && drop_one()) {
  }
  // Two hidden nodes can earn what one does not, so the search goes on while the plain BIC falls.
  std::optional<Candidate> ahead;
  while ((ahead ? *ahead : best_).fit.hidden() < counts_.most) {
    ahead = one_more(ahead ? *ahead : best_);
    if (!ahead) break;
    if (prefers_larger(*ahead, best_)) best_ = *std::exchange(ahead, std::nullopt);
  }
  Indices close;
  for (const Index count : {best_.fit.hidden() - 1, best_.fit.hidden() + 1}) {
    if (std::count(close_.begin(), close_.end(), count) > 0) close.push_back(count);
  }
  return {std::move(best_.fit), std::move(close)};
}

}  // namespace

Choice search_counts(const Sample& sample, const Counts& counts) {
  return Search(sample, counts).run();
}

}  // namespace hiddengraph::markov

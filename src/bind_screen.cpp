#include <algorithm>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <vector>

#include "core/screen/columns.h"
#include "core/screen/copies.h"
#include "host.h"

namespace hg = hiddengraph;

namespace {

// Watchers hold nothing but doubles, and R keeps them end to end. Columns past the end of `state`
// start afresh.
template <typename Watcher>
std::vector<Watcher> watchers_from(SEXP state, hg::Index columns) {
  static_assert(std::is_trivially_copyable_v<Watcher> && sizeof(Watcher) % sizeof(double) == 0);
  std::vector<Watcher> watchers(columns);
  if (Rf_isNull(state)) return watchers;
  const size_t bytes = hg::view_of(state).size() * sizeof(double);
  if (bytes % sizeof(Watcher) != 0 || bytes > columns * sizeof(Watcher)) hg::refuse_damaged();
  if (bytes > 0) std::memcpy(static_cast<void*>(watchers.data()), REAL(state), bytes);
  return watchers;
}

template <typename Watcher>
Rcpp::NumericVector watchers_to_r(const std::vector<Watcher>& watchers) {
  Rcpp::NumericVector state(Rcpp::no_init(watchers.size() * sizeof(Watcher) / sizeof(double)));
  std::memcpy(state.begin(), watchers.data(), watchers.size() * sizeof(Watcher));
  return state;
}

// Four rows, counted from 1: the column, the first and last rows, and whether the run is news.
Rcpp::IntegerMatrix runs_to_r(const hg::Indices& cells) {
  return {4, static_cast<int>(cells.size() / 4), cells.begin()};
}

// Two rows, counted from 1: the copy and its original.
Rcpp::IntegerMatrix copies_to_r(const std::vector<hg::Copy>& copies) {
  hg::Indices cells;
  for (const hg::Copy& copy : copies)
    cells.insert(cells.end(), {copy.column + 1, copy.original + 1});
  return {2, static_cast<int>(copies.size()), cells.begin()};
}

}  // namespace

// Which of a data frame's columns are numbers with no class or shape, one for each row.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector core_plain_columns(Rcpp::List columns, int rows) {
  Rcpp::LogicalVector plain(columns.size());
  for (R_xlen_t j = 0; j < columns.size(); ++j) {
    SEXP column = columns[j];
    const bool numeric = TYPEOF(column) == REALSXP || TYPEOF(column) == INTSXP;
    plain[j] = int{numeric && !Rf_isObject(column) && Rf_xlength(column) == rows};
  }
  return plain;
}

// Missing values lose every comparison.
// [[Rcpp::export(rng = false)]]
double core_largest_size(Rcpp::NumericVector x) {
  double largest = 0;
  for (const double value : x) largest = std::max(largest, std::abs(value));
  return largest;
}

// [[Rcpp::export(rng = false)]]
SEXP core_stale_runs(SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    hg::Indices cells;
    for (hg::Index j = 0; j < values.cols(); ++j) {
      for (const hg::StaleRun& run : hg::stale_runs(values.col(j))) {
        cells.insert(cells.end(), {j + 1, run.first + 1, run.last + 1, 1});
      }
    }
    return runs_to_r(cells);
  });
}

// The watchers' new state, then the rows of `x` that the past shows to be stale.
// [[Rcpp::export(rng = false)]]
SEXP core_watch_runs(SEXP state, SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    auto watchers = watchers_from<hg::RunWatch>(state, values.cols());
    hg::Indices cells;
    for (hg::Index j = 0; j < values.cols(); ++j) {
      for (const hg::StaleRun& run : watchers[j].read(values.col(j))) {
        cells.insert(cells.end(), {j + 1, run.onset + 1, run.last + 1, hg::Index{run.fresh}});
      }
    }
    return Rcpp::List::create(watchers_to_r(watchers), runs_to_r(cells));
  });
}

// The tallies' new state, and what they say of each column.
// [[Rcpp::export(rng = false)]]
SEXP core_tally(SEXP state, SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    auto tallies = watchers_from<hg::Tally>(state, values.cols());
    Rcpp::NumericVector step(values.cols());
    Rcpp::LogicalVector tied(values.cols());
    Rcpp::LogicalVector newly_tied(values.cols());
    Rcpp::LogicalVector wanders(values.cols());
    for (hg::Index j = 0; j < values.cols(); ++j) {
      hg::Tally& tally = tallies[j];
      const bool was_tied = tally.ever_tied();
      tally.read(values.col(j));
      step[j] = tally.largest_step();
      tied[j] = int{tally.tied()};
      newly_tied[j] = int{tally.ever_tied() && !was_tied};
      wanders[j] = int{tally.wanders()};
    }
    return Rcpp::List::create(Rcpp::Named("state") = watchers_to_r(tallies),
                              Rcpp::Named("largest_step") = step, Rcpp::Named("tied") = tied,
                              Rcpp::Named("newly_tied") = newly_tied,
                              Rcpp::Named("wanders") = wanders);
  });
}

// `x` is a table or a `covariance`.
// [[Rcpp::export(rng = false)]]
SEXP core_copies(SEXP x, SEXP preferred, bool covariance) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    const auto find = covariance ? hg::copied_variables : hg::copied_columns;
    return copies_to_r(find(values, hg::positions_from(preferred, values.cols())));
  });
}

// The watchers' new state, `x` without its copied cells, and the copies that are news.
// [[Rcpp::export(rng = false)]]
SEXP core_watch_copies(SEXP state, SEXP x, double rows_before, SEXP preferred) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    auto watches = watchers_from<hg::CopyWatch>(state, values.cols());
    const auto is_sound = [&values](const hg::CopyWatch& watch) {
      return watch.original < static_cast<double>(values.cols());
    };
    if (!(rows_before >= 0 && rows_before < 1e18) ||
        !std::all_of(watches.begin(), watches.end(), is_sound)) {
      hg::refuse_damaged();
    }
    Rcpp::NumericMatrix kept = hg::matrix_to_r(values);
    const auto copies = hg::blank_copies(
        watches, static_cast<hg::Index>(rows_before), hg::positions_from(preferred, values.cols()),
        Eigen::Map<hg::Matrix>(kept.begin(), values.rows(), values.cols()));
    return Rcpp::List::create(watchers_to_r(watches), kept, copies_to_r(copies));
  });
}

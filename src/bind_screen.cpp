#include <algorithm>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <vector>

#include "core/screen/closures.h"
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

// A list for each copy, with positions counted from 1.
Rcpp::List copies_to_r(const std::vector<hg::Copy>& copies) {
  Rcpp::List lists(copies.size());
  for (R_xlen_t k = 0; k < lists.size(); ++k) {
    const hg::Copy& copy = copies[k];
    Rcpp::IntegerVector parts(copy.parts.begin(), copy.parts.end());
    for (int& part : parts) ++part;
    lists[k] = Rcpp::List::create(
        Rcpp::Named("column") = static_cast<int>(copy.column + 1), Rcpp::Named("parts") = parts,
        Rcpp::Named("weights") = hg::vector_to_r(copy.weights),
        Rcpp::Named("record") = watchers_to_r(std::vector<hg::Copy::Record>{copy.record}));
  }
  return lists;
}

hg::Copy copy_from(SEXP list, hg::Index columns) {
  const hg::Indices column = hg::positions_from(hg::element(list, "column"), columns);
  const hg::Indices parts = hg::positions_from(hg::element(list, "parts"), columns);
  const auto weights = hg::view_of(hg::element(list, "weights"));
  if (column.size() != 1 || weights.cols() != 1 ||
      weights.rows() != static_cast<hg::Index>(parts.size())) {
    hg::refuse_damaged();
  }
  return {column[0], parts, weights,
          watchers_from<hg::Copy::Record>(hg::element(list, "record"), 1)[0]};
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

// The watchers' new state, and each column's code if these rows revealed one, or else NaN.
// [[Rcpp::export(rng = false)]]
SEXP core_watch_codes(SEXP state, SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    auto watches = watchers_from<hg::CodeWatch>(state, values.cols());
    Rcpp::NumericVector codes(values.cols());
    for (hg::Index j = 0; j < values.cols(); ++j) {
      const double known = watches[j].code();
      watches[j].read(values.col(j));
      codes[j] = watches[j].code() == known ? hg::kMissing : watches[j].code();
    }
    return Rcpp::List::create(Rcpp::Named("state") = watchers_to_r(watches),
                              Rcpp::Named("codes") = codes);
  });
}

// A row for each cell, counted from 1: its row and its column.
// [[Rcpp::export(rng = false)]]
SEXP core_shared_closures(SEXP changes) {
  return hg::guarded([&]() -> SEXP {
    hg::Indices cells;
    hg::Index column = 0;
    for (const hg::Indices& rows : hg::shared_closures(hg::view_of(changes))) {
      ++column;
      for (const hg::Index row : rows) cells.insert(cells.end(), {row + 1, column});
    }
    return Rcpp::transpose(
        Rcpp::IntegerMatrix(2, static_cast<int>(cells.size() / 2), cells.begin()));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_copied_columns(SEXP x, SEXP drivers) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    return copies_to_r(hg::copied_columns(values, hg::positions_from(drivers, values.cols())));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_copied_variables(SEXP covariance, double rows, SEXP drivers) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(covariance);
    return copies_to_r(hg::copied_variables(values, static_cast<hg::Index>(std::min(rows, 1e15)),
                                            hg::positions_from(drivers, values.cols())));
  });
}

// The `copies` after the rows of `x`, and whether each `holds` at each row.
// [[Rcpp::export(rng = false)]]
SEXP core_follow_copies(Rcpp::List copies, SEXP x) {
  return hg::guarded([&]() -> SEXP {
    const auto values = hg::view_of(x);
    std::vector<hg::Copy> followed;
    Rcpp::LogicalMatrix holds(static_cast<int>(values.rows()), static_cast<int>(copies.size()));
    for (int k = 0; k < holds.ncol(); ++k) {
      hg::Copy& copy = followed.emplace_back(copy_from(copies[k], values.cols()));
      for (int t = 0; t < holds.nrow(); ++t) {
        copy.read(values, t);
        holds(t, k) = int{copy.holds()};
      }
    }
    return Rcpp::List::create(Rcpp::Named("copies") = copies_to_r(followed),
                              Rcpp::Named("holds") = holds);
  });
}

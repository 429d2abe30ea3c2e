// Passes over whole columns for the file reader. On millions of rows, unique(), match() and sort()
// would take longer than parsing the file.
#include <Rcpp.h>

#include <limits>
#include <unordered_map>
#include <utility>
#include <vector>

// The rows where each distinct string first stands, and each row's place among those. R keeps one
// copy of each string in each encoding, so the address is the key.
// [[Rcpp::export(rng = false)]]
SEXP core_first_places(SEXP text) {
  const SEXP* strings = STRING_PTR_RO(text);
  const int rows = Rf_length(text);
  Rcpp::IntegerVector index = Rcpp::no_init(rows);
  std::vector<int> first;
  std::unordered_map<SEXP, int> places;
  for (int row = 0; row < rows; ++row) {
    const auto [entry, is_new] = places.try_emplace(strings[row], first.size() + 1);
    if (is_new) first.push_back(row + 1);
    index[row] = entry->second;
  }
  return Rcpp::List::create(Rcpp::Named("first") = first, Rcpp::Named("index") = index);
}

// For each numeric column, its two least and two greatest distinct values, in order. Infinities
// stand in for those that it lacks.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_extremes(const Rcpp::List& columns) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  Rcpp::NumericMatrix extremes(4, static_cast<int>(columns.size()));
  for (int j = 0; j < extremes.ncol(); ++j) {
    double least = kInfinity;
    double low = kInfinity;
    double high = -kInfinity;
    double greatest = -kInfinity;
    for (const double value : Rcpp::NumericVector(columns[j])) {
      if (value < low && value != least) low = value < least ? std::exchange(least, value) : value;
      if (value > high && value != greatest) {
        high = value > greatest ? std::exchange(greatest, value) : value;
      }
    }
    extremes.column(j) = Rcpp::NumericVector::create(least, low, high, greatest);
  }
  return extremes;
}

// Passes over whole columns for the file reader. On millions of rows, unique(), match() and sort()
// would take longer than parsing the file.
#include <Rcpp/Lightest>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

// The rows where each distinct string first stands, and each row's place among those. R keeps one
// copy of each string in each encoding, so the address is the key, in a table of open slots.
// [[Rcpp::export(rng = false)]]
SEXP core_first_places(SEXP text) {
  const SEXP* strings = STRING_PTR_RO(text);
  const int rows = Rf_length(text);
  Rcpp::IntegerVector index = Rcpp::no_init(rows);
  int* place = index.begin();
  std::vector<int> first;
  std::size_t size = 2;
  while (size < 2 * static_cast<std::size_t>(rows)) size *= 2;
  std::vector<int> slots(size);  // First rows, counted from 1.
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  for (int row = 0; row < rows; ++row) {
    auto at = (reinterpret_cast<std::uintptr_t>(strings[row]) * kGoldenRatio >> 32U) & (size - 1);
    while (slots[at] != 0 && strings[slots[at] - 1] != strings[row]) at = (at + 1) & (size - 1);
    if (slots[at] == 0) slots[at] = first.emplace_back(row + 1);
    place[row] = slots[at] > row ? static_cast<int>(first.size()) : place[slots[at] - 1];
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

// Passes over whole columns for the file reader. On millions of rows, unique(), match() and
// regular expressions would take longer than parsing the file.
#include <Rcpp.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <utility>
#include <vector>

namespace {

// Numbers strings from 1, in order of arrival. R keeps one copy of each string in each encoding, so
// the address is the key.
class StringNumbers {
 public:
  int number_of(SEXP string) {
    int& slot = slot_of(string);
    if (slot != 0) return slot;
    strings_.push_back(string);
    const auto number = static_cast<int>(strings_.size());
    slot = number;
    if (2 * strings_.size() > slots_.size()) grow();
    return number;
  }

 private:
  int& slot_of(SEXP string) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (reinterpret_cast<std::uintptr_t>(string) * kGoldenRatio >> 32U) & mask;
    while (slots_[at] != 0 && strings_[slots_[at] - 1] != string) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    slots_.assign(4 * slots_.size(), 0);
    int number = 0;
    for (SEXP string : strings_) slot_of(string) = ++number;
  }

  std::vector<SEXP> strings_;
  std::vector<int> slots_ = std::vector<int>(1024);
};

// Where "[ T_,]+\d{1,2}:\d\d" first matches, or npos.
std::size_t clock_start(std::string_view stamp) {
  const auto is_digit = [&](std::size_t at) {
    return at < stamp.size() && stamp[at] >= '0' && stamp[at] <= '9';
  };
  const auto follows_gap = [&](std::size_t at) {
    return at > 0 && std::string_view(" T_,").find(stamp[at - 1]) != std::string_view::npos;
  };
  for (std::size_t colon = 2; colon < stamp.size(); ++colon) {
    if (stamp[colon] != ':' || !is_digit(colon - 1) || !is_digit(colon + 1) ||
        !is_digit(colon + 2)) {
      continue;
    }
    std::size_t start = colon - (is_digit(colon - 2) ? 2 : 1);
    if (!follows_gap(start)) continue;
    while (follows_gap(start)) --start;
    return start;
  }
  return std::string_view::npos;
}

SEXP make_string(std::string_view text, cetype_t encoding) {
  return Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), encoding);
}

}  // namespace

// The rows where each distinct string first stands, and each row's place among those.
// [[Rcpp::export(rng = false)]]
SEXP core_first_places(SEXP text) {
  const SEXP* strings = STRING_PTR_RO(text);
  const int rows = Rf_length(text);
  Rcpp::IntegerVector index = Rcpp::no_init(rows);
  int* place = index.begin();
  std::vector<int> first;
  StringNumbers numbers;
  for (int row = 0; row < rows; ++row) {
    place[row] = numbers.number_of(strings[row]);
    if (place[row] > static_cast<int>(first.size())) first.push_back(row + 1);
  }
  return Rcpp::List::create(Rcpp::Named("first") = first, Rcpp::Named("index") = index);
}

// The text before each stamp's clock, and the clock, which is empty if there is none.
// [[Rcpp::export(rng = false)]]
SEXP core_cut_at_clock(SEXP text) {
  const SEXP* strings = STRING_PTR_RO(text);
  const int rows = Rf_length(text);
  const Rcpp::CharacterVector dates(rows);
  const Rcpp::CharacterVector clocks(rows);
  SEXP date = R_BlankString;
  for (int row = 0; row < rows; ++row) {
    const std::string_view stamp = CHAR(strings[row]);
    const std::size_t start = clock_start(stamp);
    if (start == std::string_view::npos) {
      SET_STRING_ELT(dates, row, strings[row]);
      continue;
    }
    const cetype_t encoding = Rf_getCharCE(strings[row]);
    // Most rows repeat the date above them.
    if (stamp.substr(0, start) != CHAR(date)) date = make_string(stamp.substr(0, start), encoding);
    SET_STRING_ELT(dates, row, date);
    SET_STRING_ELT(clocks, row, make_string(stamp.substr(start + 1), encoding));
  }
  return Rcpp::List::create(Rcpp::Named("date") = dates, Rcpp::Named("clock") = clocks);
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

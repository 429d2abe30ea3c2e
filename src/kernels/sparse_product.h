// The product of padded matrices that skips the second one's zeros. Included like loops.h, in
// either precision.

// One bit for each of `count` entries: at most 64, and a whole number of packs.
HELPER std::uint64_t nonzero_word(const Real* x, Size count) {
  std::uint64_t word = 0;
  for (Size i = 0; i < count; i += kLanes) word |= std::uint64_t{nonzero_bits(load(x + i))} << i;
  return word;
}

// Adds to `sum` the column of a that the lowest bit of `word` picks, and clears that bit.
template <int kPacks>
HELPER void add_picked(std::uint64_t& word, const Real* a, const Real* b, Size side,
                       Pack (&sum)[kPacks]) {
  const Size k = __builtin_ctzll(word);
  word &= word - 1;
  const Pack weight = splat(b[k]);
#pragma GCC unroll 8
  for (int p = 0; p < kPacks; ++p) sum[p] = fused(load(a + k * side + p * kLanes), weight, sum[p]);
}

// kPacks packs of rows of a b, from b's 64 rows that start at `first`.
template <int kPacks>
HELPER Size multiply_sparse_strip(Size nodes, Size first, const Real* a, const Real* b, Real* out) {
  const Size side = padded(nodes);
  const Size depth = std::min<Size>(64, side - first);
  a += first * side;
  b += first;
  Size entries = 0;
  for (Size j = 0; j < nodes; ++j, b += side, out += side) {
    // A narrow strip alternates between two sums, or it would wait on each addition.
    Pack sum[kPacks];
    Pack other[kPacks];
#pragma GCC unroll 8
    for (int p = 0; p < kPacks; ++p) {
      sum[p] = first == 0 ? splat(0) : load(out + p * kLanes);
      other[p] = splat(0);
    }
    std::uint64_t word = nonzero_word(b, depth);
    entries += __builtin_popcountll(word);
    while (word != 0) {
      add_picked(word, a, b, side, sum);
      if (kPacks < 7 && word != 0) add_picked(word, a, b, side, other);
    }
#pragma GCC unroll 8
    for (int p = 0; p < kPacks; ++p) store(out + p * kLanes, sum[p] + other[p]);
  }
  return entries;
}

// Covers rows from `row` on with the widest strips that fit.
template <int kPacks>
HELPER Size multiply_sparse_rows(Size nodes, Size first, Size row, const Real* a, const Real* b,
                                 Real* out) {
  Size entries = 0;
  for (; row + (kPacks - 1) * kLanes < nodes; row += kPacks * kLanes) {
    entries = multiply_sparse_strip<kPacks>(nodes, first, a + row, b, out + row);
  }
  if constexpr (kPacks > 1) {
    if (row < nodes) return multiply_sparse_rows<kPacks - 1>(nodes, first, row, a, b, out);
  }
  return entries;
}

KERNEL Size multiply_sparse(Size nodes, const Real* a, const Real* b, Real* out) {
  Size entries = 0;
  for (Size first = 0; first < nodes; first += 64) {
    entries += multiply_sparse_rows<8>(nodes, first, 0, a, b, out);
  }
  return entries;
}

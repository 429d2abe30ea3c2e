// The dense product, included like loops.h. A tile of kTilePacks packs of rows
// by kTileColumns columns accumulates in registers; the including file sets both to fill them.

constexpr Size kTileRows = kTilePacks * kLanes;
constexpr Size kDepthBlock = 128;   // a panel of a stays in the first-level cache
constexpr Size kColumnBlock = 240;  // and a block of b in the second

// `part` has at most one tile's rows, and its a is a zero-padded panel.
template <int kPacks, int kColumns>
HELPER void multiply_tile(const Product<Real>& part, Size column) {
  const Size depth_step = part.b_transposed ? part.b_stride : 1;
  const Size column_step = part.b_transposed ? 1 : part.b_stride;
  Pack sum[kColumns][kPacks];
#pragma GCC unroll 8
  for (int j = 0; j < kColumns; ++j) {
#pragma GCC unroll 4
    for (int p = 0; p < kPacks; ++p) sum[j][p] = splat(0);
  }
  const Real* a = part.a;
  const Real* b = part.b + column * column_step;
  for (Size k = 0; k < part.depth; ++k, a += part.a_stride, b += depth_step) {
    Pack left[kPacks];
#pragma GCC unroll 4
    for (int p = 0; p < kPacks; ++p) left[p] = load(a + p * kLanes);
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
      const Pack right = splat(b[j * column_step]);
#pragma GCC unroll 4
      for (int p = 0; p < kPacks; ++p) sum[j][p] = fused(left[p], right, sum[j][p]);
    }
  }
  const Pack factor = splat(part.factor);
  const Size rest = part.rows - (kPacks - 1) * kLanes;
  const Size c_stride = part.c_stride;
  const bool accumulate = part.accumulate;
  Real* c = part.c + column * c_stride;
#pragma GCC unroll 8
  for (int j = 0; j < kColumns; ++j, c += c_stride) {
#pragma GCC unroll 4
    for (int p = 0; p < kPacks; ++p) {
      Real* out = c + p * kLanes;
      if (p < kPacks - 1 || rest == kLanes) {
        store(out, accumulate ? fused(factor, sum[j][p], load(out)) : factor * sum[j][p]);
      } else {
        const Pack old = accumulate ? load_first(out, rest) : splat(0);
        store_first(out, fused(factor, sum[j][p], old), rest);
      }
    }
  }
}

template <int kPacks>
KERNEL void multiply_strip(Product<Real> part) {
  if constexpr (kPacks > 1) {
    if (part.rows <= (kPacks - 1) * kLanes) return multiply_strip<kPacks - 1>(part);
  }
  constexpr Size kWidth = kPacks * kLanes;
  alignas(64) Real panel[kWidth * kDepthBlock];
  if (part.rows != kWidth || part.a_stride != kWidth) {
    const Size rest = part.rows - (kWidth - kLanes);
    for (Size k = 0; k < part.depth; ++k) {
      const Real* from = part.a + k * part.a_stride;
#pragma GCC unroll 4
      for (int p = 0; p < kPacks; ++p, from += kLanes) {
        store(panel + k * kWidth + p * kLanes,
              p < kPacks - 1 ? load(from) : load_first(from, rest));
      }
    }
    part.a = panel;
  }
  part.a_stride = kWidth;
  Size j = 0;
  for (; j + kTileColumns <= part.columns; j += kTileColumns) {
    multiply_tile<kPacks, kTileColumns>(part, j);
  }
  if constexpr (kTileColumns > 4) {
    for (; j + 4 <= part.columns; j += 4) multiply_tile<kPacks, 4>(part, j);
  }
  for (; j + 2 <= part.columns; j += 2) multiply_tile<kPacks, 2>(part, j);
  if (j < part.columns) multiply_tile<kPacks, 1>(part, j);
}

KERNEL void multiply(const Product<Real>& whole) {
  for (Size j = 0; j < whole.columns; j += kColumnBlock) {
    for (Size k = 0; k < whole.depth; k += kDepthBlock) {
      Product<Real> part = whole;
      part.columns = std::min(kColumnBlock, whole.columns - j);
      part.depth = std::min(kDepthBlock, whole.depth - k);
      part.b += whole.b_transposed ? k * whole.b_stride + j : j * whole.b_stride + k;
      // Rows of b that lie pages apart defeat the caches, so they are gathered first.
      if (whole.b_transposed && whole.b_stride > 2 * kColumnBlock && whole.rows > kTileRows) {
        thread_local std::vector<Real> gathered(kDepthBlock * kColumnBlock);
        for (Size l = 0; l < part.depth; ++l) {
          std::copy_n(part.b + l * whole.b_stride, part.columns, &gathered[l * part.columns]);
        }
        part.b = gathered.data();
        part.b_stride = part.columns;
      }
      part.accumulate = whole.accumulate || k > 0;
      for (Size i = 0; i < whole.rows; i += part.rows) {
        // A thin last strip would leave the arithmetic units idle, so the last two share evenly.
        const Size rest = whole.rows - i;
        const Size half = (rest + 2 * kLanes - 1) / (2 * kLanes) * kLanes;
        part.rows = rest <= kTileRows ? rest : std::min(kTileRows, half);
        part.a = whole.a + k * whole.a_stride + i;
        part.c = whole.c + j * whole.c_stride + i;
        multiply_strip<kTilePacks>(part);
      }
    }
  }
}

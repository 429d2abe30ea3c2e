// The body of most kernels. Each instruction set's file includes this inside its own unnamed
// namespace, after tiles.h and sparse_product.h, and after defining:
//   KERNEL, HELPER   attributes of an entry point and of an inlined function
//   Pack, kLanes     a vector register, and how many of type Real it holds
//   load, store, load_first, store_first, load_single, splat, fused, larger, smaller, total,
//   nonzero_bits and transpose.

// Rows handled at a time by the loops that accumulate in registers.
constexpr int kStripPacks = 4;
constexpr Size kStrip = kStripPacks * kLanes;

KERNEL inline void add_scaled(Size size, double factor, const double* x, double* y) {
  const Pack scale = splat(factor);
  Size i = 0;
  for (; i + kLanes <= size; i += kLanes) store(y + i, fused(scale, load(x + i), load(y + i)));
  if (const Size rest = size - i; rest > 0) {
    store_first(y + i, fused(scale, load_first(x + i, rest), load_first(y + i, rest)), rest);
  }
}

KERNEL double dot(Size size, const double* x, const double* y) {
  Pack even = splat(0);
  Pack odd = splat(0);
  Size i = 0;
  for (; i + 2 * kLanes <= size; i += 2 * kLanes) {
    even = fused(load(x + i), load(y + i), even);
    odd = fused(load(x + i + kLanes), load(y + i + kLanes), odd);
  }
  if (i + kLanes <= size) {
    even = fused(load(x + i), load(y + i), even);
    i += kLanes;
  }
  if (i < size) odd = fused(load_first(x + i, size - i), load_first(y + i, size - i), odd);
  return total(even + odd);
}

KERNEL void rotate(Size size, double cosine, double sine, double* x, double* y) {
  const Pack c = splat(cosine);
  const Pack s = splat(sine);
  Size i = 0;
  for (; i + kLanes <= size; i += kLanes) {
    const Pack u = load(x + i);
    const Pack v = load(y + i);
    store(x + i, c * u - s * v);
    store(y + i, s * u + c * v);
  }
  for (; i < size; ++i) {
    const double u = x[i];
    x[i] = cosine * u - sine * y[i];
    y[i] = sine * u + cosine * y[i];
  }
}

KERNEL double excess(Size size, const double* x, double level, Size* count) {
  const Pack zero = splat(0);
  Pack sum = zero;
  Size above = 0;
  for (Size i = 0; i < size; i += kLanes) {
    const Size lanes = std::min(kLanes, size - i);
    const Pack part = larger(load_first(x + i, lanes) - splat(level), zero);
    // Lanes past the end read as zero, which may lie above the level.
    double kept[kLanes];
    store(kept, part);
    const Pack inside = lanes == kLanes ? part : load_first(kept, lanes);
    sum += inside;
    above += __builtin_popcount(nonzero_bits(inside));
  }
  *count = above;
  return total(sum);
}

KERNEL void add_outer(Size rows, Size columns, double factor, const double* x, const double* y,
                      double* a, Size stride) {
  for (Size j = 0; j < columns; ++j) add_scaled(rows, factor * y[j], x, a + j * stride);
}

KERNEL void scale_symmetric(Size size, const double* factors, const double* a, Size a_stride,
                            double* out, Size out_stride) {
  for (Size j = 0; j < size; ++j, a += a_stride, out += out_stride) {
    const Pack factor = splat(factors[j]);
    Size i = 0;
    for (; i + kLanes <= size; i += kLanes)
      store(out + i, load(factors + i) * factor * load(a + i));
    const Size rest = size - i;
    store_first(out + i, load_first(factors + i, rest) * factor * load_first(a + i, rest), rest);
  }
}

KERNEL void add_columns(Size rows, Size columns, double factor, const double* a, Size stride,
                        const double* x, Size x_step, double* y) {
  const Pack scale = splat(factor);
  // A narrow band of columns at a time keeps each one a stream that the prefetcher can follow.
  constexpr Size kBand = 32;
  for (Size first = 0; first < columns; first += kBand) {
    const Size last = std::min(first + kBand, columns);
    for (Size i = 0; i < rows; i += kStrip) {
      Size count[kStripPacks];
      Pack sum[kStripPacks];
#pragma GCC unroll 4
      for (int p = 0; p < kStripPacks; ++p) {
        count[p] = std::clamp<Size>(rows - i - p * kLanes, 0, kLanes);
        sum[p] = splat(0);
      }
      for (Size j = first; j < last; ++j) {
        const Pack weight = splat(x[j * x_step]);
        const double* column = a + j * stride + i;
#pragma GCC unroll 4
        for (int p = 0; p < kStripPacks; ++p) {
          sum[p] = fused(load_first(column + p * kLanes, count[p]), weight, sum[p]);
        }
      }
#pragma GCC unroll 4
      for (int p = 0; p < kStripPacks; ++p) {
        double* out = y + i + p * kLanes;
        store_first(out, fused(scale, sum[p], load_first(out, count[p])), count[p]);
      }
    }
  }
}

template <int kPacks>
HELPER void multiply_entries_from(Size row, Size rows, const double* a, Size stride, Size count,
                                  const Entry* x, double* y) {
  for (; row + (kPacks - 1) * kLanes < rows; row += kPacks * kLanes) {
    const Size rest = std::min(kLanes, rows - row - (kPacks - 1) * kLanes);
    Pack sum[kPacks];
#pragma GCC unroll 8
    for (int p = 0; p < kPacks; ++p) sum[p] = splat(0);
    for (Size k = 0; k < count; ++k) {
      const Pack weight = splat(x[k].value);
      const double* const column = a + x[k].node * stride + row;
#pragma GCC unroll 8
      for (int p = 0; p < kPacks; ++p) {
        const double* const part = column + p * kLanes;
        sum[p] = fused(p < kPacks - 1 ? load(part) : load_first(part, rest), weight, sum[p]);
      }
    }
#pragma GCC unroll 8
    for (int p = 0; p < kPacks - 1; ++p) store(y + row + p * kLanes, sum[p]);
    store_first(y + row + (kPacks - 1) * kLanes, sum[kPacks - 1], rest);
  }
  if constexpr (kPacks > 1) {
    if (row < rows) multiply_entries_from<kPacks - 1>(row, rows, a, stride, count, x, y);
  }
}

KERNEL void multiply_entries(Size rows, const double* a, Size stride, Size count, const Entry* x,
                             double* y) {
  multiply_entries_from<8>(0, rows, a, stride, count, x, y);
}

KERNEL Size outside(Size size, const double* x, const double* y, const float* below,
                    const float* above, Size* places) {
  Size count = 0;
  Size i = 0;
  for (; i + kLanes <= size; i += kLanes) {
    const Pack apart = load(x + i) - load(y + i);
    const Pack excess = larger(apart - load_single(above + i), -apart - load_single(below + i));
    for (unsigned bits = nonzero_bits(larger(excess, splat(0))); bits != 0; bits &= bits - 1) {
      places[count++] = i + __builtin_ctz(bits);
    }
  }
  for (; i < size; ++i) {
    if (x[i] - y[i] > above[i] || y[i] - x[i] > below[i]) places[count++] = i;
  }
  return count;
}

// Each finished column updates all later ones, so that no sum waits for the last.
KERNEL bool extend_cholesky(Size factored, Size size, double* lower, Size stride) {
  for (Size j = 0; j < size; ++j) {
    double* const column = lower + j * stride;
    if (!(column[j] > 0)) return false;
    const double reciprocal = j < factored ? column[j] : 1 / std::sqrt(column[j]);
    const Size top = factored + std::max<Size>(j - factored, 0) / kLanes * kLanes;
    for (Size i = top; i < size; i += kLanes) {
      const Pack part = load(column + i) * splat(reciprocal);
      store(column + i, part);
      const Size end = std::min(i + kLanes, size);
      for (Size k = j + 1; k < end; ++k) {
        double* const later = lower + k * stride + i;
        store(later, load(later) - splat(column[k]) * part);
      }
    }
    column[j] = reciprocal;
  }
  return true;
}

KERNEL void descend_symmetric(Size nodes, double step, double threshold, const double* g,
                              const double* lower, const double* upper, double* s) {
  descend_tiles(nodes, step, threshold, nullptr, g, lower, upper, s);
}

KERNEL bool descend_columns(Size nodes, double step, double threshold, const double* g, double* p) {
  const Size side = padded(nodes);
  const Pack slope = splat(-step);
  bool any_left = false;
  for (Size j = 0; j < nodes; ++j, g += side, p += side) {
    Pack squares = splat(0);
    for (Size i = 0; i < nodes; i += kLanes) {
      const Pack moved = fused(slope, load(g + i), load(p + i));
      squares = fused(moved, moved, squares);
    }
    const double squared_norm = total(squares);
    if (squared_norm <= threshold * threshold) {
      for (Size i = 0; i < nodes; i += kLanes) store(p + i, splat(0));
      continue;
    }
    any_left = true;
    const Pack keep = splat(1 - threshold / std::sqrt(squared_norm));
    for (Size i = 0; i < nodes; i += kLanes) {
      store(p + i, keep * fused(slope, load(g + i), load(p + i)));
    }
  }
  return any_left;
}

constexpr Table make_table(const char* name, void (*multiply)(const Product<double>&),
                           const IncrementTable* increments) {
  return {name,
          multiply,
          add_columns,
          multiply_entries,
          outside,
          extend_cholesky,
          add_outer,
          scale_symmetric,
          add_scaled,
          dot,
          rotate,
          excess,
          multiply_sparse,
          skew,
          descend_symmetric,
          descend_columns,
          increments};
}

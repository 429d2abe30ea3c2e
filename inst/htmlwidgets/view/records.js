// Reads the records that R/view-data.R packs. Only the record on show is ever unpacked.
(function () {
  "use strict";

  function unpackIntegers(text) {
    const bytes = atob(text);
    const integers = new Int16Array(bytes.length / 2);
    for (let k = 0; k < integers.length; k++) {
      integers[k] = bytes.charCodeAt(2 * k) | (bytes.charCodeAt(2 * k + 1) << 8);
    }
    return integers;
  }

  // The inverse of pack_numbers(). Parsing gives the double nearest to the decimal, as in R.
  function decodeNumber(code) {
    if (code === -32768) return NaN;
    if (code === 0) return 0;
    const rank = Math.abs(code) - 1;
    return Math.sign(code) * Number(`${100 + (rank % 900)}e${Math.floor(rank / 900) - 20}`);
  }

  function unpackNumbers(text) {
    return Float64Array.from(unpackIntegers(text), decodeNumber);
  }

  // Strongest first. A `link` touches a hidden node or a factor, either of which may touch all.
  function unpackEdges(packed, { observed, factors }) {
    const from = unpackIntegers(packed.from);
    const to = unpackIntegers(packed.to);
    const errors = packed.error ? unpackNumbers(packed.error) : null;
    return Array.from(unpackNumbers(packed.weight), (weight, k) => ({
      from: from[k],
      to: to[k],
      weight,
      strength: Math.abs(weight),
      error: errors && errors[k],
      hidden: to[k] >= observed,
      link: to[k] >= observed || factors.includes(from[k]) || factors.includes(to[k])
    }));
  }

  // Lagged edges: those that have a `lag`.
  function unpackArrows(packed, data) {
    const lags = unpackIntegers(packed.lag);
    const probabilities = unpackNumbers(packed.probability);
    return unpackEdges(packed, data).map((edge, k) =>
      ({ ...edge, link: false, lag: lags[k], probability: probabilities[k] }));
  }

  function unpackRecord(data, position) {
    const packed = data.records[position];
    const values = unpackNumbers(packed.metrics);
    const metrics = {};
    data.metrics.forEach((name, k) => {
      metrics[name] = values.subarray(k * data.observed, (k + 1) * data.observed);
    });
    const present = data.names.map((name, node) => node < data.observed);
    for (const node of unpackIntegers(packed.inactive)) present[node] = false;
    for (const node of unpackIntegers(packed.hidden)) present[node] = true;
    const edges = unpackEdges(packed.edges, data);
    const arrows = packed.arrows ? unpackArrows(packed.arrows, data) : [];
    const loadings = packed.followers ? unpackEdges(packed.followers, data) : [];
    // The series that follow a hidden node most: edges `from` them, weighted by their loadings.
    const followers = (node) => loadings.filter(({ to }) => to === node);
    const { label, early } = packed;
    return { position, label, early, edges, arrows, followers, metrics, present };
  }

  // A large track has standard errors on some dates only. This finds an edge's on the nearest.
  function nearestError(data, position, { from, to }) {
    const [nearest] = data.records
      .map((record, k) => ({ record, distance: Math.abs(k - position) }))
      .filter(({ record }) => record.edges.error)
      .sort((a, b) => a.distance - b.distance);
    const edges = nearest ? unpackEdges(nearest.record.edges, data) : [];
    const same = edges.find((edge) => edge.from === from && edge.to === to);
    return same ? { error: same.error, label: nearest.record.label } : null;
  }

  Object.assign(hiddengraph, { unpackEdges, unpackRecord, nearestError });
})();

// Decides what the picture holds, from the record and the state of the controls.
(function () {
  "use strict";

  // A hidden node may link to every series. Beyond this many, its links are a wash of colour.
  const MOST_LINKS = 120;
  // Of a marker that shows a metric. The least still has a shape and a colour.
  const [LEAST_AREA, MOST_AREA] = [0.25, 3.5];

  function touches(edge, node) {
    return edge.from === node || edge.to === node;
  }

  // An alarm's edges come from two graphs, the second of which may be long after it.
  function comparedDates({ since, until }) {
    return `between ${since} and ${until}`;
  }

  function changedEdges(data, alarm) {
    const between = comparedDates(alarm);
    const unpack = (change) =>
      hiddengraph.unpackEdges(alarm[change], data).map((edge) => ({ ...edge, change, between }));
    return [...unpack("gained"), ...unpack("lost")];
  }

  // The edges and nodes that stand out, or null if none do.
  function spotlight(state, record, drawn, changed) {
    if (state.matches) return { edges: [], nodes: new Set(state.matches) };
    if (state.alarm === null && state.focus === null) return null;
    const edges = state.alarm === null ? drawn.filter((one) => touches(one, state.focus)) : changed;
    const ends = [...edges, ...record.followers(state.focus)].flatMap(({ from, to }) => [from, to]);
    return { edges, nodes: new Set([state.focus, ...ends]) };
  }

  // Each observed node's radius, as a multiple of the usual one. The `largest` value has the most.
  function nodeSizes(data, record, { size }) {
    if (!size) return { scales: Array(data.observed).fill(1) };
    const values = Array.from(record.metrics[size], (value) => Math.max(value, 0) || 0);
    const largest = Math.max(...values);
    const area = (value) => LEAST_AREA + (MOST_AREA - LEAST_AREA) * (value / largest || 0);
    return { scales: values.map((value) => Math.sqrt(area(value))), largest };
  }

  // `front` and `back` are the edges in full and dimmed. Each node is "on", "dim" or "off".
  // `counts` says how many of each kind are drawn, and how many there are.
  function composePicture(data, record, state) {
    const isStrong = (edge) => edge.strength >= state.weakest;
    const edges = record.edges.filter((edge) => !edge.link);
    const links = record.edges.filter((edge) => edge.link && (state.hidden || !edge.hidden));
    const changes = state.alarm === null ? [] : changedEdges(data, data.alarms[state.alarm]);
    const strong = edges.filter(isStrong);
    const changed = changes.filter(isStrong);
    const drawnLinks = links.filter((link, k) => k < MOST_LINKS || touches(link, state.focus));
    const arrows = state.lagged ? record.arrows : [];
    const strongArrows = arrows.filter(isStrong);
    const drawn = [...strongArrows, ...strong, ...drawnLinks];
    const lit = spotlight(state, record, drawn, changed);
    const kind = state.alarm === null ? null : data.alarms[state.alarm].kind;
    const pullChanged = kind === "hidden" || kind === "both";
    const inFront = new Set(lit ? lit.edges : drawn);
    const looks = record.present.map((present, node) => {
      const shown = present && (node < data.observed || state.hidden);
      if (!shown && !changed.some((edge) => touches(edge, node))) return "off";
      return !lit || lit.nodes.has(node) || (pullChanged && node >= data.observed) ? "on" : "dim";
    });
    return {
      front: [...inFront],
      back: [...strongArrows, ...strong].filter((edge) => !inFront.has(edge)),
      looks,
      ...nodeSizes(data, record, state),
      focus: state.focus,
      followers: record.followers,
      spotlit: lit !== null,
      halos: state.hidden ? record.metrics.hidden_share : [],
      counts: {
        edges: [strong.length, edges.length],
        arrows: [strongArrows.length, arrows.length],
        links: [drawnLinks.length, links.length],
        changes: [changed.length, changes.length]
      }
    };
  }

  Object.assign(hiddengraph, { touches, comparedDates, composePicture });
})();

// Words for a node, an edge or an alarm: what a hover and the side panel show.
(function () {
  "use strict";
  const { html, formatNumber, formatShare, countOf } = hiddengraph;

  // The panel is rebuilt at every frame of play, so its lists are kept short.
  const MOST_LISTED = 50;

  const METRICS = {
    degree: ["Degree", formatNumber],
    strength: ["Strength", formatNumber],
    betweenness: ["Betweenness", formatNumber],
    closeness: ["Closeness", formatNumber],
    cluster: ["Cluster", formatNumber],
    explained: ["Explained", formatShare],
    hidden_share: ["Hidden share", formatShare],
    influence: ["Influence", formatNumber],
    bridge: ["Bridge", formatNumber]
  };

  const metricName = (metric) => METRICS[metric][0];
  const formatMetric = (metric, value) => METRICS[metric][1](value);

  const ALARM_KINDS = {
    edges: "The edges changed",
    hidden: "The hidden nodes' pull changed",
    both: "The edges and the hidden nodes' pull changed"
  };

  function heading(title, note) {
    return [html("div", { class: "hg-title" }, title), html("div", { class: "hg-note" }, note)];
  }

  function facts(rows) {
    const pairs = rows.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
    return html("dl", { class: "hg-facts" }, pairs);
  }

  function pairName(data, { from, to, lag }) {
    return `${data.names[from]} ${lag ? "\u2192" : "\u2013"} ${data.names[to]}`;
  }

  function nodeCard(data, record, node) {
    const name = data.names[node];
    if (!record.present[node]) return heading(name, "Not in the graph on this date");
    if (node >= data.observed) {
      const links = record.edges.filter((edge) => hiddengraph.touches(edge, node));
      const followers = record.followers(node)
        .map(({ from, weight }) => [data.names[from], formatNumber(weight)]);
      const described = followers.length > 0 && html(
        "div", { class: "hg-followers" },
        html("div", { class: "hg-heading" }, "Most correlated series"), facts(followers)
      );
      return [heading(name, "Hidden node"), described, facts([
        ["Links", String(links.length)],
        ["Negative links", String(links.filter((link) => link.weight < 0).length)],
        ["Strength", formatNumber(links.reduce((sum, link) => sum + link.strength, 0))]
      ])];
    }
    const rows = data.metrics
      .filter((metric) => !Number.isNaN(record.metrics[metric][node]))
      .map((metric) => [metricName(metric), formatMetric(metric, record.metrics[metric][node])]);
    const notes = [data.factors.includes(node) && "Factor", data.groups[data.group[node]].label];
    return [heading(name, notes.filter(Boolean).join(" \u00b7 ")), facts(rows)];
  }

  function errorText(data, record, edge) {
    if (edge.error !== null) return formatNumber(edge.error);
    if (!data.modelled) return "none for this method";
    const near = hiddengraph.nearestError(data, record.position, edge);
    return near ? `${formatNumber(near.error)} on ${near.label}` : "not computed";
  }

  function edgeCard(data, record, edge) {
    const rows = [
      ["Weight", formatNumber(edge.strength)],
      ["Sign", edge.weight < 0 ? "negative" : "positive"]
    ];
    if (edge.lag) {
      rows.push(["Lag", countOf(edge.lag, "row")], ["Probability", formatNumber(edge.probability)]);
      return [heading(pairName(data, edge), "Lagged edge"), facts(rows)];
    }
    if (!edge.change) rows.push(["Standard error", errorText(data, record, edge)]);
    const kind = edge.hidden ? "Link to a hidden node" : "Edge";
    const note = edge.change ? `Edge ${edge.change} ${edge.between}` : kind;
    return [heading(pairName(data, edge), note), facts(rows)];
  }

  // Edges that the slider keeps out of the picture are listed too, in italics.
  function edgeList(title, edges, name, { weakest }) {
    const undrawn = { class: "hg-undrawn", title: "Weaker than the weakest edge shown" };
    const items = edges.slice(0, MOST_LISTED).map((edge) => html(
      "li", !edge.link && edge.strength < weakest ? undrawn : {}, name(edge),
      html("span", { class: "hg-number" }, formatNumber(edge.weight), edge.error > 0 &&
      html("span", { class: "hg-note" }, ` \u00b1${edge.error.toPrecision(2)}`))
    ));
    const rest = edges.length - items.length;
    return [
      html("div", { class: "hg-heading" }, title),
      html("ul", { class: "hg-edges" }, items),
      rest > 0 && html("div", { class: "hg-note" }, `and ${rest} weaker`)
    ];
  }

  // A node's card, with its edges. Each leads to the node at its other end.
  function focusCard(data, record, state, choose) {
    const edges = record.edges.filter((edge) =>
      hiddengraph.touches(edge, state.focus) && (state.hidden || !edge.hidden));
    const neighbour = (edge) => {
      const other = edge.from === state.focus ? edge.to : edge.from;
      return html("button", { type: "button", click: () => choose(other) }, data.names[other]);
    };
    const list = edgeList("Neighbours", edges, neighbour, state);
    const lagged = (title, end) => {
      const arrows = record.arrows.filter((arrow) => state.lagged && arrow[end] === state.focus);
      const name = (arrow) =>
        html("span", {}, neighbour(arrow), arrow.lag > 1 && ` (lag ${arrow.lag})`);
      return arrows.length > 0 && edgeList(title, arrows, name, state);
    };
    return [
      nodeCard(data, record, state.focus), lagged("Leads", "from"), lagged("Follows", "to"),
      edges.length > 0 && list
    ].flat();
  }

  function alarmCard(data, state) {
    const alarm = data.alarms[state.alarm];
    const gained = hiddengraph.unpackEdges(alarm.gained, data);
    const lost = hiddengraph.unpackEdges(alarm.lost, data);
    const pair = (edge) => html("span", {}, pairName(data, edge));
    return [
      heading(`Alarm: ${alarm.label}`, alarm.kind && ALARM_KINDS[alarm.kind]),
      facts([
        ["Began about", alarm.onset],
        ["Graph before", alarm.since],
        ["Graph after", alarm.until],
        ["Edges gained", String(gained.length)],
        ["Edges lost", String(lost.length)]
      ]),
      gained.length > 0 && edgeList("Gained", gained, pair, state),
      lost.length > 0 && edgeList("Lost", lost, pair, state)
    ];
  }

  Object.assign(hiddengraph, {
    metricName, formatMetric, nodeCard, edgeCard, focusCard, alarmCard
  });
})();

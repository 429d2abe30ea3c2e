// The key to groups, hidden nodes, signs, arrows and an alarm's changes.
(function () {
  "use strict";
  const { html, svg, icon } = hiddengraph;

  const SHAPES = {
    dot: "M-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0",
    square: "M-5-5H5V5H-5Z",
    diamond: "M0-6.5L6.5 0L0 6.5L-6.5 0Z",
    triangle: "M0-6L6.5 5H-6.5Z",
    triangleDown: "M0 6L6.5-5H-6.5Z"
  };

  function entry(label, ...shapes) {
    return html("li", {}, icon(...shapes), html("span", {}, label));
  }

  function lineEntry(label, { colour, dash }) {
    const dashes = dash.map((length) => 1.9 * length).join(" ");
    return entry(label, svg("path", {
      d: "M-10 0H10", stroke: colour, "stroke-width": 2.5, "stroke-dasharray": dashes
    }));
  }

  function arrowEntry(label, colour, dashes) {
    return entry(
      label,
      svg("path", { d: "M-10 0H3", stroke: colour, "stroke-width": 2, "stroke-dasharray": dashes }),
      svg("path", { d: "M10 0L2-3.5V3.5Z", fill: colour })
    );
  }

  function legendEntries(data, state) {
    const { hidden, arrow, negative } = data.style.colours;
    const line = (label, ...kind) => lineEntry(label, hiddengraph.lineStyle(data.style, ...kind));
    const marker = (shape, fill) => svg("path", { d: SHAPES[shape], fill });
    const ring = svg("circle", { r: 6.5, fill: "white", stroke: hidden, "stroke-width": 2 });
    const halo = svg("circle", { r: 9, fill: hidden, opacity: 0.22 });
    return [
      state.alarm === null ? [line("Positive", false), line("Negative", true)] : [
        line("Gained", false, "gained"), line("Gained, negative", true, "gained"),
        line("Lost", false, "lost"), line("Lost, negative", true, "lost")
      ],
      Boolean(state.lagged) && state.alarm === null && [
        arrowEntry("Leads", arrow, "none"), arrowEntry("Leads, negative", negative, "4 3")
      ],
      state.hidden && data.names.length > data.observed && [
        entry("Hidden node", ring),
        entry("Hidden share", halo, svg("circle", { r: 4, fill: "#666666" }))
      ],
      data.groups
        .filter(({ label }) => label !== null)
        .map(({ label, shape, colour }) => entry(label, marker(shape, colour)))
    ];
  }

  Object.assign(hiddengraph, { legendEntries });
})();

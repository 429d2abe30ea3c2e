// The controls above the graph: search, what is drawn, zoom, the table and the picture's file.
(function () {
  "use strict";
  const { html, svg, icon, button } = hiddengraph;

  let listCount = 0;

  // The nodes whose names hold the text: the very name first, then those that start with it.
  function search(names, text) {
    const sought = text.trim().toLowerCase();
    const rank = (name) => [
      name === text,
      name.toLowerCase() === sought,
      name.toLowerCase().startsWith(sought),
      name.toLowerCase().includes(sought)
    ].indexOf(true);
    const ranks = names.map(rank);
    const nodes = names.map((name, node) => node).filter((node) => ranks[node] >= 0);
    return nodes.sort((a, b) => ranks[a] - ranks[b] || a - b);
  }

  // Typing lights up the matches. Enter, or a whole name, chooses one.
  function searchBox(data, actions) {
    const list = `hg-names-${listCount++}`;
    const find = (entered) => {
      const matches = box.value.trim() === "" ? null : search(data.names, box.value);
      const best = matches && matches.length > 0 ? matches[0] : null;
      if (best !== null && (entered || data.names[best] === box.value)) actions.choose(best);
      else actions.update({ matches, focus: null, alarm: null });
    };
    const box = html("input", {
      type: "search", class: "hg-search", placeholder: "Find a node", "aria-label": "Find a node",
      list, autocomplete: "off", spellcheck: false,
      input: () => find(false),
      keydown: (event) => {
        if (event.key === "Enter") find(true);
      }
    });
    const options = data.names.map((value) => html("option", { value }));
    return { box, list: html("datalist", { id: list }, options) };
  }

  function zoomButtons(scene) {
    const tool = (label, click, d) => button(label, click, icon(svg("path", { d })));
    return [
      tool("Zoom out", () => scene.zoom(1 / 1.4), "M-5 0H5"),
      tool("Zoom in", () => scene.zoom(1.4), "M-5 0H5M0-5V5"),
      tool("Show the whole graph", scene.fit, "M-6-2V-6H-2M2-6H6V-2M6 2V6H2M-2 6H-6V2")
    ];
  }

  function createToolbar(data, scene, actions) {
    let isListing = false;
    const finder = searchBox(data, actions);
    // A round step, and a last one that leaves no edge of the heaviest weight.
    const step = Number(`1e${Math.floor(Math.log10(data.heaviest / 30))}`);
    const weakest = html("input", {
      type: "range", class: "hg-weakest", min: 0, max: data.heaviest + step, step,
      input: () => actions.update({ weakest: Number(weakest.value) })
    });
    const reading = html("span", { class: "hg-number", "aria-hidden": true });
    const hidden = html("input", {
      type: "checkbox", class: "hg-hidden",
      change: () => actions.update({ hidden: hidden.checked })
    });
    const lagged = html("input", {
      type: "checkbox", class: "hg-lagged",
      change: () => actions.update({ lagged: lagged.checked })
    });
    const size = html(
      "select", { class: "hg-size", change: () => actions.update({ size: size.value || null }) },
      html("option", { value: "" }, "Equal"),
      data.sizes.map((value) => html("option", { value }, hiddengraph.metricName(value)))
    );
    const table = button("Table of nodes", () => actions.update({ table: !isListing }), "Table");
    const element = html(
      "div", { class: "hg-toolbar" }, finder.box, finder.list,
      html("label", {}, "Weakest edge", weakest, reading),
      data.names.length > data.observed && html("label", {}, hidden, "Hidden nodes"),
      "lagged" in data.start && html("label", {}, lagged, "Lagged edges"),
      html("label", {}, "Size", size),
      html(
        "div", { class: "hg-tools" },
        zoomButtons(scene), table, button("Save as PNG", actions.save, "PNG")
      )
    );

    function show(state) {
      isListing = state.table;
      table.setAttribute("aria-pressed", state.table);
      size.value = state.size || "";
      weakest.value = state.weakest;
      reading.textContent = String(Number(state.weakest.toPrecision(3)));
      hidden.checked = state.hidden;
      lagged.checked = state.lagged;
      if (!state.matches && document.activeElement !== finder.box) finder.box.value = "";
    }
    return { element, show };
  }

  Object.assign(hiddengraph, { createToolbar });
})();

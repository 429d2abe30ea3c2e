// Puts the parts together. Every control changes one state, from which all else is redrawn.
(function () {
  "use strict";
  const { html, svg, icon, button, fill, countOf } = hiddengraph;

  // Under this width the legend goes below the graph, and the panel over it.
  const NARROW = 760;
  const PAN_STEP = 60;
  const NOTHING_CHOSEN = { focus: null, alarm: null, matches: null };

  function statusText(data, record, state, { counts, largest }) {
    if (state.matches) return `${countOf(state.matches.length, "node")} found`;
    const part = ([drawn, all], noun) =>
      (drawn < all ? `${drawn.toLocaleString("en")} of ` : "") + countOf(all, noun);
    if (state.alarm !== null) {
      const between = hiddengraph.comparedDates(data.alarms[state.alarm]);
      return `${part(counts.changes, "edge")} gained or lost ${between}`;
    }
    return [
      part(counts.edges, "edge"),
      state.lagged && part(counts.arrows, "lagged edge"),
      counts.links[1] > 0 && part(counts.links, data.factors.length > 0 ? "link" : "hidden link"),
      state.size && `size shows ${hiddengraph.metricName(state.size).toLowerCase()}, ` +
      `up to ${hiddengraph.formatMetric(state.size, largest)}`,
      record.early && "still warming up",
      data.note
    ].filter(Boolean).join(" \u00b7 ");
  }

  function steer(scene, event) {
    const move = {
      ArrowLeft: () => scene.pan(-PAN_STEP, 0),
      ArrowRight: () => scene.pan(PAN_STEP, 0),
      ArrowUp: () => scene.pan(0, -PAN_STEP),
      ArrowDown: () => scene.pan(0, PAN_STEP),
      "+": () => scene.zoom(1.4),
      "=": () => scene.zoom(1.4),
      "-": () => scene.zoom(1 / 1.4),
      0: scene.fit
    }[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move();
  }

  // Beside the pointer, on the side that has more room.
  function placeTip(tip, { x, y }, { clientWidth: width, clientHeight: height }) {
    const left = x < width / 2 ? x + 14 : x - 14 - tip.offsetWidth;
    const top = Math.min(y + 14, height - tip.offsetHeight);
    tip.style.transform = `translate(${Math.max(0, left)}px, ${Math.max(0, top)}px)`;
  }

  // `report` hears of the state whenever it changes, except during play.
  function createView(root, data, report) {
    const state = { ...NOTHING_CHOSEN, playing: false, table: false, ...data.start };
    let record = null;
    let picture = null;
    let pointer = null;

    const canvas = html("div", {
      class: "hg-canvas", tabindex: 0, role: "application",
      "aria-label": "The graph. Arrow keys pan, plus and minus zoom, and zero shows it all.",
      keydown: (event) => steer(scene, event)
    });
    const scene = hiddengraph.createScene(canvas, data, { click, point });
    const toolbar = hiddengraph.createToolbar(data, scene, { update, choose, save });
    const table = hiddengraph.createTable(data, { update, choose });
    const timeline = data.records.length > 1 && hiddengraph.createTimeline(data, { update });
    const tip = html("div", { class: "hg-tip", role: "tooltip", hidden: "" });
    const card = html("div", { class: "hg-card" });
    const close = button("Close", clear, icon(svg("path", { d: "M-4-4L4 4M4-4L-4 4" })));
    const panel = html("div", { class: "hg-panel", tabindex: -1 }, close, card);
    const legend = html("ul", { class: "hg-legend", "aria-label": "Legend" });
    const status = html("div", { class: "hg-status hg-note", role: "status" });
    const frame = html(
      "div",
      {
        // Shiny would have a screen reader announce every change to an output.
        class: "hg-view", "aria-live": "off",
        keydown: (event) => {
          if (event.key === "Escape") clear();
        }
      },
      toolbar.element,
      html(
        "div", { class: "hg-middle" },
        html("div", { class: "hg-stage" }, canvas, table.element, tip, status),
        html("div", { class: "hg-side" }, panel, legend)
      ),
      timeline && timeline.element
    );

    function update(change) {
      Object.assign(state, change);
      if (!record || record.position !== state.record) {
        record = hiddengraph.unpackRecord(data, state.record);
      }
      picture = hiddengraph.composePicture(data, record, state);
      toolbar.show(state);
      table.show(record, state);
      // Covered by the table, the graph is no stop for the keyboard.
      canvas.inert = state.table;
      frame.classList.toggle("hg-listing", state.table);
      if (timeline) timeline.show(state);
      showPanel();
      if ("hidden" in change || "lagged" in change || "alarm" in change) {
        fill(legend, hiddengraph.legendEntries(data, state));
      }
      status.setAttribute("aria-live", state.playing ? "off" : "polite");
      status.textContent = statusText(data, record, state, picture);
      scene.show(picture);
      point(pointer);
      if (!state.playing) report(state);
    }

    function showPanel() {
      // The keyboard's place would be lost with the button that holds it.
      const held = panel.contains(document.activeElement);
      panel.hidden = state.alarm === null && state.focus === null;
      if (state.alarm !== null) fill(card, hiddengraph.alarmCard(data, state));
      else if (state.focus !== null) fill(card, hiddengraph.focusCard(data, record, state, choose));
      if (held) (panel.hidden ? canvas : panel).focus({ preventScroll: true });
    }

    function save() {
      const caption = `${record.label} \u00b7 ${status.textContent}`;
      return hiddengraph.savePicture(canvas.querySelector("canvas"), legend, caption);
    }

    function clear() {
      update(NOTHING_CHOSEN);
    }

    function choose(node) {
      update({ ...NOTHING_CHOSEN, focus: node, hidden: state.hidden || node >= data.observed });
      scene.reveal(node);
    }

    function click(at) {
      const found = scene.pick(at);
      // A finger cannot hover, so a tap on an edge stands for that.
      point(found && found.edge ? at : null);
      if (!found) clear();
      else if (!found.edge) choose(found.node);
    }

    function point(at) {
      pointer = at;
      const found = at && scene.pick(at);
      scene.hover((found && found.edge) || null);
      tip.hidden = !found;
      canvas.style.cursor = found && !found.edge ? "pointer" : "";
      if (!found) return;
      fill(tip, found.edge ?
          hiddengraph.edgeCard(data, record, found.edge) :
          hiddengraph.nodeCard(data, record, found.node));
      placeTip(tip, at, canvas);
    }

    function adapt() {
      frame.classList.toggle("hg-narrow", root.clientWidth < NARROW);
    }

    function destroy() {
      if (timeline) timeline.stop();
      observer.disconnect();
      scene.destroy();
    }

    const observer = new ResizeObserver(adapt);
    observer.observe(root);
    fill(root, frame);
    adapt();
    update(state);
    return { state, scene, picture: () => picture, destroy };
  }

  Object.assign(hiddengraph, { createView });
})();

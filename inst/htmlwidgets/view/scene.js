// The drawing. vis-network holds the nodes and the camera, and handles zoom, pan and drag.
(function () {
  "use strict";

  const MARGIN = 30;
  const HIDDEN_ROW = 64;
  const HIDDEN_RADIUS = 15;
  // How far off a node or an edge the pointer may be.
  const SLACK = 4;

  function nodeOptions(data, id, look) {
    const common = { id, hidden: look === "off", opacity: look === "dim" ? 0.15 : 1 };
    if (id < data.observed) {
      const { colour, shape } = data.groups[data.group[id]];
      return { ...common, shape, color: { background: colour, border: "#fff" }, borderWidth: 0.75 };
    }
    const ink = data.style.colours.hidden;
    return {
      ...common, shape: "circle", label: data.names[id], borderWidth: 2.5, margin: 7,
      color: { background: "#fff", border: ink },
      font: { color: look === "dim" ? "#ccc" : ink, face: "system-ui, sans-serif", size: 13 }
    };
  }

  function distanceToSegment(point, a, b) {
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const along = ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(1, Math.max(0, along));
    return Math.hypot(point.x - a.x - share * dx, point.y - a.y - share * dy);
  }

  function distanceToPath(point, path) {
    return Math.min(...path.slice(1).map((end, k) => distanceToSegment(point, path[k], end)));
  }

  function nearest(items, distance) {
    let [best, least] = [null, SLACK];
    for (const item of items) {
      const away = distance(item);
      if (away <= least) [best, least] = [item, away];
    }
    return best;
  }

  // `on.click` and `on.point` are given a point of the screen; `on.point` null as the pointer goes.
  function createScene(element, data, on) {
    const ids = data.names.map((name, id) => id);
    const nodes = new vis.DataSet(ids.map((id) => ({ id, x: 0, y: 0 })));
    const network = new vis.Network(element, { nodes }, {
      autoResize: false,
      physics: false,
      nodes: { chosen: false },
      layout: { improvedLayout: false },
      interaction: { keyboard: false, selectConnectedEdges: false }
    });
    // As shares of the room, so that a dragged node keeps its place when the window is resized.
    const shares = ids.map((id) => ({ x: data.x[id], y: data.y[id] }));
    const top = ids.length > data.observed ? HIDDEN_ROW : 0;
    let room = null;
    let screen = null;
    let picture = null;
    let hovered = null;

    function resize() {
      const { clientWidth: width, clientHeight: height } = element;
      if (width === 0 || height === 0) return;
      const [across, down] = [width - 2 * MARGIN, Math.max(height - top - 1.6 * MARGIN, 1)];
      const spacing = Math.sqrt((Math.max(across, 1) * down) / data.observed);
      room = { width, height, across, down, spacing, radius: Math.min(9, 1.5 + spacing / 16) };
      network.setSize(`${width}px`, `${height}px`);
      nodes.update(shares.map(({ x, y }, id) => ({
        id,
        x: Math.round(MARGIN + x * across),
        y: Math.round(y === null ? 0.65 * HIDDEN_ROW : top + MARGIN + y * down),
        size: radiusOf(id)
      })));
      fit();
    }

    function radiusOf(id) {
      if (id >= data.observed) return HIDDEN_RADIUS;
      return room && picture ? room.radius * picture.scales[id] : 1;
    }

    function fit() {
      network.moveTo({ position: { x: room.width / 2, y: room.height / 2 }, scale: 1 });
    }

    function measureScreen() {
      const positions = network.getPositions(ids);
      const scale = network.getScale();
      const spacing = room.spacing * scale;
      return {
        ...room,
        places: ids.map((id) => network.canvasToDOM(positions[id])),
        radii: ids.map((id) => radiusOf(id) * scale),
        thickness: Math.min(1, Math.sqrt(spacing / 80)),
        font: Math.round(Math.min(13, 8 + spacing / 25))
      };
    }

    function paintOnScreen(context, ...painters) {
      const ratio = context.canvas.width / screen.width;
      for (const paint of painters) {
        context.save();
        context.setTransform(ratio, 0, 0, ratio, 0, 0);
        paint(context, data, picture, screen, hovered);
        context.restore();
      }
    }

    network.on("beforeDrawing", (context) => {
      screen = room && picture && measureScreen();
      if (screen) paintOnScreen(context, hiddengraph.paintHalos, hiddengraph.paintEdges);
    });
    network.on("afterDrawing", (context) => {
      const { paintFocus, paintLabels, paintFollowers } = hiddengraph;
      if (screen) paintOnScreen(context, paintFocus, paintLabels, paintFollowers);
    });
    network.on("click", (event) => on.click(event.pointer.DOM));
    network.on("dragEnd", (event) => {
      for (const [id, { x, y }] of Object.entries(network.getPositions(event.nodes))) {
        shares[id] = { x: (x - MARGIN) / room.across, y: (y - top - MARGIN) / room.down };
      }
    });
    element.addEventListener("pointermove", (event) => {
      on.point(event.buttons === 0 ? { x: event.offsetX, y: event.offsetY } : null);
    });
    for (const type of ["pointerleave", "wheel"]) {
      element.addEventListener(type, () => on.point(null), { passive: true });
    }
    const observer = new ResizeObserver(resize);
    observer.observe(element);

    function show(next) {
      const changed = ids.filter((id) =>
        !picture || picture.looks[id] !== next.looks[id] || picture.scales[id] !== next.scales[id]);
      picture = next;
      nodes.update(changed.map((id) =>
        ({ ...nodeOptions(data, id, picture.looks[id]), size: radiusOf(id) })));
      network.redraw();
    }

    // What lies under a point: {node}, {edge} or null. Edges come before the links behind them.
    function pick(point) {
      if (!screen) return null;
      const { places, radii } = screen;
      const node = nearest(ids.filter((id) => picture.looks[id] !== "off"), (id) =>
        Math.hypot(point.x - places[id].x, point.y - places[id].y) - radii[id]);
      if (node !== null) return { node };
      const among = (links) => nearest(
        picture.front.filter(({ link }) => link === links),
        (edge) => distanceToPath(point, hiddengraph.edgePath(edge, places))
      );
      const edge = among(false) || among(true);
      return edge && { edge };
    }

    function hover(edge) {
      if (edge === hovered) return;
      hovered = edge;
      network.redraw();
    }

    function zoom(factor) {
      network.moveTo({ scale: Math.min(10, Math.max(0.25, network.getScale() * factor)) });
    }

    function pan(dx, dy) {
      network.moveTo({ offset: { x: -dx, y: -dy } });
    }

    function reveal(node) {
      const { x, y } = screen.places[node];
      if (x < 0 || x > screen.width || y < 0 || y > screen.height) {
        network.moveTo({ position: network.getPosition(node) });
      }
    }

    function destroy() {
      observer.disconnect();
      network.destroy();
    }

    return { show, pick, hover, zoom, pan, fit, reveal, destroy, places: () => screen.places };
  }

  Object.assign(hiddengraph, { createScene });
})();

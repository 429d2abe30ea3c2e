// Paints edges, halos and labels on vis-network's canvas. Its own edges and labels are rebuilt at
// every change of data, which is too slow for play. Lengths are in pixels of the screen.
(function () {
  "use strict";

  const LONGEST_LABEL = 24;
  const CURVE_STEPS = 24;
  // A long arrow on the rim would otherwise leave the picture.
  const WIDEST_BEND = 28;

  // Dashes mean negative and dots mean lost, so neither rests on colour.
  function lineStyle({ colours, dashes }, negative, change) {
    const colour = colours[change || (negative ? "negative" : "positive")];
    return { colour, dash: dashes[Number(negative) + (change === "lost" ? 2 : 0)] };
  }

  function edgeStyle(edge, data, picture, linkCount) {
    const negative = edge.weight < 0;
    const line = lineStyle(data.style, negative, edge.change);
    const share = Math.min(1, edge.strength / data.widest.edge);
    if (edge.lag) {
      const part = Math.min(1, edge.strength / data.widest.arrow);
      const colour = negative ? line.colour : data.style.colours.arrow;
      const alpha = picture.spotlit ? 0.9 : 0.55 + 0.4 * part;
      return { ...line, colour, width: 0.8 + 1.8 * part, alpha };
    }
    if (edge.change) return { ...line, width: 1 + 4 * share, alpha: 0.6 + 0.4 * share };
    if (edge.link) {
      // The more links there are, the paler the weak ones.
      const palest = Math.min(0.5, (picture.spotlit ? 3 : 0.9) / Math.sqrt(linkCount));
      const colour = negative ? line.colour : data.style.colours.hidden;
      const alpha = palest + (0.8 - palest) * share ** 1.5;
      return { ...line, colour, width: 0.6 + 4 * share, alpha };
    }
    const group = data.groups[data.group[edge.from]];
    const within = !negative && group.tints && data.group[edge.from] === data.group[edge.to];
    const alpha = picture.spotlit ? 0.9 : (within || negative ? 0.55 : 0.3) + 0.4 * share;
    return { ...line, colour: within ? group.colour : line.colour, width: 0.6 + 4 * share, alpha };
  }

  // The points of an edge. An arrow bends to its left, and more for a longer lag, so that no two
  // lines of a pair coincide.
  function edgePath({ from, to, lag }, places) {
    const [a, b] = [places[from], places[to]];
    if (!lag) return [a, b];
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const bend = Math.sqrt(lag) * Math.min(0.5, 4 * WIDEST_BEND / Math.hypot(dx, dy));
    return Array.from({ length: CURVE_STEPS + 1 }, (_, k) => {
      const along = k / CURVE_STEPS;
      const aside = bend * along * (1 - along);
      return { x: a.x + along * dx + aside * dy, y: a.y + along * dy - aside * dx };
    });
  }

  // The path without its last `length`, measured straight from its end.
  function cutShort(path, length) {
    const end = path[path.length - 1];
    const away = ({ x, y }) => Math.hypot(x - end.x, y - end.y);
    const kept = path.filter((point, k) => k === 0 || away(point) > length);
    const [a, b] = [kept[kept.length - 1], path[kept.length] || end];
    const share = Math.max(0, (away(a) - length) / (away(a) - away(b) || 1));
    return [...kept, { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) }];
  }

  // Fills a head at the end of the path, and gives the shaft that is left.
  function paintHead(context, path, length) {
    const shaft = cutShort(path, length);
    const [base, tip] = [shaft[shaft.length - 1], path[path.length - 1]];
    const [dx, dy] = [0.36 * (tip.x - base.x), 0.36 * (tip.y - base.y)];
    context.beginPath();
    context.moveTo(tip.x, tip.y);
    context.lineTo(base.x + dy, base.y - dx);
    context.lineTo(base.x - dy, base.y + dx);
    context.fill();
    return shaft;
  }

  function strokeEdge(context, edge, { places, radii }, { colour, dash, width, alpha }) {
    context.fillStyle = colour;
    context.strokeStyle = colour;
    context.globalAlpha = alpha;
    context.lineWidth = width;
    context.setLineDash(dash.map((length) => length * Math.max(width, 1.5)));
    let path = edgePath(edge, places);
    const clearance = 1.2 * radii[edge.to] + 2;
    if (edge.lag) path = paintHead(context, cutShort(path, clearance), 8 + 2.5 * width);
    context.beginPath();
    for (const { x, y } of path) context.lineTo(x, y);
    context.stroke();
  }

  function paintEdges(context, data, picture, screen, hovered) {
    const links = picture.front.filter((edge) => edge.link);
    const paint = (edge, change) => {
      const style = edgeStyle(edge, data, picture, links.length);
      style.width *= screen.thickness;
      strokeEdge(context, edge, screen, { ...style, ...change });
    };
    for (const edge of picture.back) paint(edge, { colour: "#000000", alpha: 0.06, width: 1 });
    for (const edge of links) paint(edge);
    for (const edge of picture.front.filter(({ link }) => !link).reverse()) paint(edge);
    if (hovered) paint(hovered, { colour: "#111111", alpha: 1 });
  }

  function circle(context, { x, y }, radius) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  // A halo's area, outside the marker, is in proportion to the share.
  function paintHalos(context, data, picture, { places, radii }) {
    context.fillStyle = data.style.colours.hidden;
    context.globalAlpha = 0.17;
    picture.halos.forEach((share, node) => {
      if (picture.looks[node] !== "on" || !(share > 0)) return;
      circle(context, places[node], radii[node] * Math.sqrt(1 + 8 * share));
      context.fill();
    });
  }

  function paintFocus(context, data, { focus, looks }, { places, radii }) {
    if (focus === null || focus >= data.observed || looks[focus] === "off") return;
    context.strokeStyle = "#111111";
    context.lineWidth = 2;
    circle(context, places[focus], 1.5 * radii[focus] + 2);
    context.stroke();
  }

  // Keeps both ends of a long name, since either may be what sets it apart.
  function shorten(name) {
    const letters = Array.from(name);
    if (letters.length <= LONGEST_LABEL) return name;
    return [...letters.slice(0, LONGEST_LABEL - 9), "\u2026", ...letters.slice(-8)].join("");
  }

  // A label goes above its node, or else below. One that would cover another waits for a zoom.
  function paintLabels(context, data, picture, { places, radii, width, height, font }) {
    context.font = `${font}px system-ui, sans-serif`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    const taken = [];
    const isFree = (box) => taken.every((other) =>
      Math.abs(box.y - other.y) > font || Math.abs(box.x - other.x) > box.half + other.half + 2);
    for (const node of new Set([picture.focus, ...data.prominence])) {
      if (node >= data.observed || picture.looks[node] !== "on") continue;
      const { x, y } = places[node];
      if (x < 0 || x > width || y < 0 || y > height) continue;
      const text = shorten(data.names[node]);
      const half = context.measureText(text).width / 2 + 1;
      const lift = radii[node] * (node === picture.focus ? 2 : 1.2) + 0.65 * font;
      const middle = Math.min(Math.max(x, half), width - half);
      const box = [-lift, lift].map((dy) => ({ x: middle, y: y + dy, half })).find(isFree);
      if (!box) continue;
      taken.push(box);
      context.fillStyle = "rgba(255, 255, 255, 0.65)";
      context.fillRect(box.x - half, box.y - font / 2, 2 * half, font);
      context.fillStyle = "#1a1a1a";
      context.fillText(text, box.x, box.y + 0.5);
    }
  }

  // Over each hidden node, as many of its three closest followers as fit beside its neighbours'.
  function paintFollowers(context, data, { looks, followers }, { places, radii, width }) {
    context.font = "12px system-ui, sans-serif";
    context.textAlign = "center";
    context.fillStyle = data.style.colours.hidden;
    const rings = [...looks.keys()].filter((node) => node >= data.observed && looks[node] === "on");
    for (const node of rings) {
      const { x, y } = places[node];
      const gaps = rings.filter((other) => other !== node).map((k) => Math.abs(places[k].x - x));
      const room = Math.min(2 * x, 2 * (width - x), ...gaps) - 8;
      const names = followers(node).slice(0, 3).map(({ from, weight }) =>
        shorten(data.names[from]) + (weight < 0 ? " (\u2212)" : ""));
      while (names.length > 0 && context.measureText(names.join(", ")).width > room) names.pop();
      context.fillText(names.join(", "), x, y - radii[node] - 11);
    }
  }

  Object.assign(hiddengraph, {
    lineStyle, edgePath, paintEdges, paintHalos, paintFocus, paintLabels, paintFollowers
  });
})();

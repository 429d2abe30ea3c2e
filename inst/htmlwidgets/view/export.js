// Saves the picture as a PNG file, with its key beside it and its caption below.
(function () {
  "use strict";
  const { html } = hiddengraph;

  const FONT = "12px system-ui, sans-serif";
  const LINE = 20;
  const MARGIN = 12;

  async function iconImage(icon) {
    const sized = icon.cloneNode(true);
    for (const side of ["width", "height"]) sized.setAttribute(side, LINE);
    const image = new Image();
    const markup = new XMLSerializer().serializeToString(sized);
    image.src = `data:image/svg+xml,${encodeURIComponent(markup)}`;
    await image.decode();
    return image;
  }

  // `graph` is the canvas on show, and `legend` the list of the key's entries.
  async function savePicture(graph, legend, caption) {
    const labels = Array.from(legend.children, (entry) => entry.textContent);
    const icons = await Promise.all(Array.from(legend.querySelectorAll("svg"), iconImage));
    const sheet = html("canvas", {});
    const context = sheet.getContext("2d");
    context.font = FONT;
    const keyWidth = Math.max(...labels.map((label) => context.measureText(label).width));
    const { clientWidth: across, clientHeight: down } = graph;
    const width = across + LINE + keyWidth + 2 * MARGIN;
    const height = Math.max(down, MARGIN + LINE * labels.length) + LINE + MARGIN;
    const ratio = graph.width / across;
    Object.assign(sheet, { width: ratio * width, height: ratio * height });

    context.scale(ratio, ratio);
    context.fillStyle = "#ffffff";
    context.fillRect(0, 0, width, height);
    context.drawImage(graph, 0, 0, across, down);
    Object.assign(context, { font: FONT, fillStyle: "#1a1a1a", textBaseline: "middle" });
    labels.forEach((label, k) => {
      context.drawImage(icons[k], across, MARGIN + LINE * k, LINE, LINE);
      context.fillText(label, across + LINE + MARGIN / 2, MARGIN + LINE * (k + 0.5));
    });
    context.fillText(caption, MARGIN, height - LINE, width - 2 * MARGIN);
    html("a", { href: sheet.toDataURL("image/png"), download: "graph.png" }).click();
  }

  Object.assign(hiddengraph, { savePicture });
})();

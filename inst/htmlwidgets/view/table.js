// The table of nodes and their metrics on the date on show, which sorts by any column.
(function () {
  "use strict";
  const { html, fill, metricName, formatMetric } = hiddengraph;

  // Each has a `title`, and gives a node's `value` and the `cell` that shows it.
  function tableColumns(data, choose) {
    const name = (record, node) => data.names[node];
    const group = (record, node) => data.groups[data.group[node]].label;
    const link = (record, node) =>
      html("button", { type: "button", click: () => choose(node) }, data.names[node]);
    const metrics = data.metrics.filter((one) => one === "cluster" || data.sizes.includes(one));
    return [
      { title: "Node", value: name, cell: link },
      data.groups[0].label !== null && { title: "Group", value: group, cell: group },
      ...metrics.map((metric) => ({
        title: metricName(metric),
        numeric: true,
        value: (record, node) => record.metrics[metric][node],
        cell: (record, node) => formatMetric(metric, record.metrics[metric][node])
      }))
    ].filter(Boolean);
  }

  function compare(a, b) {
    return typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b || 0;
  }

  function createTable(data, actions) {
    const columns = tableColumns(data, actions.choose);
    const alignment = ({ numeric }) => (numeric ? { class: "hg-number" } : {});
    let sorting = null;

    // Numbers go from the largest down at first, and a second click turns the order round.
    function sortBy(column) {
      const again = sorting !== null && sorting.column === column;
      sorting = { column, descending: again ? !sorting.descending : Boolean(column.numeric) };
      actions.update({});
    }

    const headings = columns.map((column) => html(
      "th", { scope: "col", ...alignment(column) },
      html("button", { type: "button", click: () => sortBy(column) }, column.title)
    ));
    const body = html("tbody", {});
    const element = html(
      "div", { class: "hg-table" },
      html("table", { "aria-label": "Nodes" }, html("thead", {}, html("tr", {}, headings)), body)
    );

    function show(record, state) {
      element.hidden = !state.table;
      if (!state.table) return;
      const nodes = (state.matches || [...data.names.keys()])
        .filter((node) => node < data.observed && record.present[node]);
      if (sorting) {
        const { column, descending } = sorting;
        const sign = descending ? -1 : 1;
        nodes.sort((a, b) => sign * compare(column.value(record, a), column.value(record, b)));
        const order = descending ? "descending" : "ascending";
        headings.forEach((heading, k) => {
          heading.setAttribute("aria-sort", columns[k] === column ? order : "none");
        });
      }
      // The keyboard's place would be lost with the row that holds it.
      const held = body.contains(document.activeElement);
      fill(body, nodes.map((node) => html(
        "tr", node === state.focus ? { class: "hg-chosen" } : {},
        columns.map((column) => html("td", alignment(column), column.cell(record, node)))
      )));
      const place = body.querySelector(".hg-chosen button") || headings[0].firstChild;
      if (held) place.focus({ preventScroll: true });
    }
    return { element, show };
  }

  Object.assign(hiddengraph, { createTable });
})();

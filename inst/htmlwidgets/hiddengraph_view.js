// Binds the view to htmlwidgets. The view watches its own size.
HTMLWidgets.widget({
  name: "hiddengraph_view",
  type: "output",
  factory(root) {
    "use strict";
    const widget = {
      view: null,
      renderValue(data) {
        if (widget.view) widget.view.destroy();
        widget.view = hiddengraph.createView(root, data, (state) => tellShiny(data, state));
      },
      resize() {}
    };

    function tellShiny(data, { record, focus, weakest, hidden, lagged, size }) {
      if (!HTMLWidgets.shinyMode || !Shiny.setInputValue) return;
      const node = focus === null ? null : data.names[focus];
      const { row } = data.records[record];
      Shiny.setInputValue(`${root.id}_state`, { row, node, weakest, hidden, lagged, size });
    }
    return widget;
  }
});

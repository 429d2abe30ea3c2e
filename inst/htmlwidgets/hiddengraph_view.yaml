dependencies:
  - name: hiddengraph-view
    version: 1.1.0
    src: htmlwidgets/view
    script:
      - page.js
      - records.js
      - picture.js
      - paint.js
      - scene.js
      - cards.js
      - legend.js
      - table.js
      - export.js
      - toolbar.js
      - timeline.js
      - view.js
    stylesheet: view.css

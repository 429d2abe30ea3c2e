dependencies:
  - name: hiddengraph-view
    version: 1.0.0
    src: htmlwidgets/view
    script:
      - page.js
      - records.js
      - picture.js
      - paint.js
      - scene.js
      - cards.js
      - legend.js
      - toolbar.js
      - timeline.js
      - view.js
    stylesheet: view.css

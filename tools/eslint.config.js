// ESLint's rules for inst/htmlwidgets. tools/lint finds these packages where tools/setup put them.
const { configs } = require("@eslint/js");
const stylistic = require("@stylistic/eslint-plugin");
const globals = require("globals");

module.exports = [
  configs.recommended,
  stylistic.configs.customize({
    quotes: "double", semi: true, commaDangle: "never", braceStyle: "1tbs", arrowParens: true,
    quoteProps: "as-needed", jsx: false
  }),
  {
    languageOptions: {
      ecmaVersion: 2019,
      sourceType: "script",
      globals: {
        ...globals.browser,
        hiddengraph: "readonly", HTMLWidgets: "readonly", Shiny: "readonly", vis: "readonly"
      }
    },
    rules: {
      "@stylistic/max-len": ["error", 100],
      "@stylistic/operator-linebreak": ["error", "after"],
      "@stylistic/multiline-ternary": "off",
      eqeqeq: "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      strict: ["error", "function"],
      // Users' text must stay text, and a saved page must fetch nothing.
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-restricted-globals": ["error", "fetch", "WebSocket", "XMLHttpRequest"],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))
      ]
    }
  }
];

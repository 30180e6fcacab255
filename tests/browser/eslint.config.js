// For "make lint". Its packages are in build/node, which NODE_PATH names.
const js = require("@eslint/js");
const globals = require("globals");

const asMarkup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "module", globals: { ...globals.browser, Dygraph: "readonly" } },
    rules: {
      "eqeqeq": "error",
      "no-eval": "error",
      "no-nested-ternary": "error",
      "no-restricted-properties": ["error", ...asMarkup.map((property) => ({ property, message: "Users' text stays text." }))],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];

// The rules for new JavaScript. Paths are from the top of the project, where .ci/javascript runs ESLint.

import js from "@eslint/js";
import globals from "globals";

/** @type {import("eslint").Linter.Config[]} */
export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["web/assets/**"], languageOptions: { globals: globals.browser } },
];

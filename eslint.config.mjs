import js from '@eslint/js';
import globals from 'globals';
import { layers } from './mod_src/web/eslint-layers.mjs';

export default [
  { ignores: ['target/', 'fuzz/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error', 'max-len': ['error', 125] } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'script', globals: globals.browser } },
  {
    files: ['mod_src/web/**/*.js'],
    languageOptions: { sourceType: 'module' },
    plugins: { web: { rules: { layers } } },
    rules: {
      'web/layers': 'error',
      'no-restricted-syntax': ['error', {
        selector: 'CallExpression[callee.name=/^(t|plural)$/]:not(:function *)',
        message: 'Translate in a function: the explorer loads its texts after its modules.',
      }],
    },
  },
  { files: ['**/*-worker.js'], languageOptions: { globals: globals.serviceworker } },
  // Tests and benchmarks run in Node, and pass functions to the browser.
  { files: ['**/*.mjs'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];

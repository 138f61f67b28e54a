import { builtinModules } from 'node:module';
import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const tests = ['**/*.test.ts', '**/testing/**', 'e2e/**'];

const layer = (name) => ({
  regex: `^(#|(\\.\\./)+)${name}/`,
  message: 'Imports run one way: renderer → app ← main → native.',
});
const node = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'This layer has no Node.' };
const electron = { regex: '^electron(/|$)', message: 'Only main/shell imports Electron.' };
const cornerstone = {
  regex: '^(@cornerstonejs/(core|tools|metadata|dicom-image-loader)|@kitware/)',
  message: 'Only renderer/viewer/cornerstone imports Cornerstone.',
};
const react = { regex: '^(react|react-dom|zustand)(/|$)', message: 'Only renderer imports React.' };

const forbid = (files, patterns) => ({
  files,
  ignores: tests,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['out/', 'out-*/', 'dist/', 'test-results/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.js', '**/*.cjs'], languageOptions: { globals: globals.node } },
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['{app,main,native,renderer}/**/*.{ts,tsx}'],
    ignores: tests,
    languageOptions: {
      parserOptions: {
        projectService: false,
        project: ['app/tsconfig.json', 'main/tsconfig.json', 'renderer/tsconfig.json'],
        tsconfigRootDir: import.meta.dirname,
      },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ['renderer/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  // No type checker reads the tests.
  {
    files: tests,
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { 'no-undef': 'error' },
  },
  forbid(['app/**'], [layer('main'), layer('renderer'), layer('native'), node, electron, cornerstone, react]),
  forbid(['main/**'], [layer('renderer'), electron, cornerstone, react]),
  forbid(['main/shell/**'], [layer('renderer'), cornerstone, react]),
  forbid(['native/**'], [layer('main'), layer('renderer'), layer('app'), electron, cornerstone, react]),
  forbid(['renderer/**'], [layer('main'), layer('native'), node, electron, cornerstone]),
  forbid(['renderer/viewer/cornerstone/**'], [layer('main'), layer('native'), node, electron]),
);

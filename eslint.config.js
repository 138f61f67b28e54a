import { builtinModules } from 'node:module';
import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript';
import tseslint from 'typescript-eslint';
import { layers } from './.ci/lint/layers.js';

const tests = ['**/*.test.ts', '**/testing/**', 'e2e/**'];

const layer = (name) => ({
  regex: `^(#|(\\.\\./)+)${name}/`,
  message: 'Imports run one way: renderer → app ← main → native.',
});
const nativeButCodecs = { ...layer('native'), regex: '^(#|(\\.\\./)+)native/(?!codecs/)' };
const node = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'This layer has no Node.' };
const electron = { regex: '^electron(/|$)', message: 'Only main/shell imports Electron.' };
const cornerstone = {
  regex:
    '^(@cornerstonejs/(core|tools|metadata|dicom-image-loader)|@kitware/(?!vtk.js/Filters/General/ImageMarchingCubes/caseTable))',
  message: 'Only renderer/viewer/cornerstone imports Cornerstone.',
};
const react = { regex: '^(react|react-dom|zustand)(/|$)', message: 'Only renderer imports React.' };

const forbid = (files, patterns) => ({
  files,
  ignores: tests,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

/**
 * React calls whatever an effect returns. The compiler accepts `void` there, but that type promises nothing:
 * `scrollTo` is declared so, and newer browsers return a promise from it.
 */
const effectResult = {
  meta: { messages: { unknown: 'An effect returns a clean-up function or nothing. Use braces, or `void`.' } },
  create(context) {
    const { getTypeAtLocation } = context.sourceCode.parserServices;
    const isSafe = (type) =>
      type.isUnion()
        ? type.types.every(isSafe)
        : (type.flags & ts.TypeFlags.Undefined) !== 0 || type.getCallSignatures().length > 0;
    const check = (node, type = getTypeAtLocation(node)) => {
      if (!isSafe(type)) context.report({ node, messageId: 'unknown' });
    };
    const effects = new Set();
    const isFunction = ({ type }) => type.includes('Function');
    return {
      CallExpression({ callee, arguments: [effect] }) {
        if (!/^use(Layout|Insertion)?Effect$/.test((callee.property ?? callee).name)) return;
        if (!isFunction(effect))
          getTypeAtLocation(effect)
            .getCallSignatures()
            .forEach((signature) => check(effect, signature.getReturnType()));
        else if (effect.expression) check(effect.body);
        else effects.add(effect);
      },
      ReturnStatement(node) {
        if (node.argument && effects.has(context.sourceCode.getAncestors(node).findLast(isFunction)))
          check(node.argument);
      },
    };
  },
};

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
  {
    files: ['renderer/**/*.{ts,tsx}'],
    ignores: tests,
    plugins: { viewbox: { rules: { 'effect-result': effectResult } } },
    rules: { 'viewbox/effect-result': 'error' },
  },
  {
    files: ['main/**/*.ts'],
    ignores: [...tests, 'main/base/log.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          'CallExpression[callee.name=/^mkdir(Sync)?$/]:has(Property[key.name="recursive"])',
          'ImportDeclaration[source.value=/^node:fs/] > ImportSpecifier[imported.name=/^rename(Sync)?$/]',
          'NewExpression[callee.name="DatabaseSync"]',
        ].map((selector) => ({ selector, message: 'Use native/files, which knows Windows and macOS.' })),
      ],
    },
  },
  {
    files: ['{app,main,renderer}/**/*.{ts,tsx}'],
    ignores: tests,
    plugins: { layout: { rules: { layers } } },
    rules: { 'layout/layers': 'error' },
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
  forbid(['native/codecs/**'], [layer('main'), layer('renderer'), electron, cornerstone, react]),
  forbid(['renderer/**'], [layer('main'), layer('native'), node, electron, cornerstone]),
  forbid(['renderer/pixels/reading/**'], [layer('main'), nativeButCodecs, node, electron, cornerstone]),
  forbid(['renderer/viewer/cornerstone/**'], [layer('main'), layer('native'), node, electron]),
);

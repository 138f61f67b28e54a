import { expect, test } from 'vitest';
import { sectionWithBlank } from './draft';
import { stockMacros, stockTemplates } from './stock';
import { macroEnding, rankTemplates, withTemplate } from './templates';

const empty = { procedure: '', findings: '', impression: '', images: [] };
const [head, chest] = stockTemplates;

test('a template replaces an untouched one, and never the reader’s words', () => {
  const first = withTemplate(empty, head, stockTemplates);
  expect(withTemplate(first, chest, stockTemplates).findings).toBe(chest.findings);
  const second = withTemplate({ ...first, findings: 'A bleed.' }, chest, stockTemplates);
  expect(second).toMatchObject({ findings: `A bleed.\n${chest.findings}`, impression: '***' });
});

test('no stock template can be signed as it comes', () => {
  for (const template of stockTemplates)
    expect(sectionWithBlank(withTemplate(empty, template, []))).toBeDefined();
});

test.each([
  [['CT'], 'CT ABDOMEN W CONTRAST', 'CT abdomen and pelvis'],
  [['CT', 'PT', 'SR'], 'Chest to thigh', 'PET/CT'],
  [['DX'], 'Chest PA', 'Chest radiograph'],
])('%s "%s" is offered %s first', (modalities, description, name) => {
  expect(rankTemplates(stockTemplates, { modalities, description })[0].name).toBe(name);
});

test('a macro is a whole word after a full stop', () => {
  const found = ['.normal', 'Liver: .Normal', 'ab.normal', 'normal', '.normally'].map(
    (text) => macroEnding(text, stockMacros)?.name,
  );
  expect(found).toEqual(['normal', 'normal', undefined, undefined, undefined]);
});

import { expect, onTestFinished, test } from 'vitest';
import { openEngine } from '../../engine/engine';
import { scratchFolder } from '../../library/testing/harness';

async function openLibrary({ settings = {} } = {}) {
  const { core } = await openEngine(scratchFolder());
  onTestFinished(() => core.close());
  await core.library.settingsStore.set(settings);
  return core;
}

const node = (more) => ({ id: 'n', alias: 'Trial', aeTitle: 'TRIAL', host: 'localhost', ...more });
const routes = (more) => ({
  'nodes.known': [node()],
  'rules.routes': [{ name: 'R', nodes: ['n'], ...more }],
});

test.each([
  [routes({ deidentify: 'gone' }), 'no such profile'],
  [{ 'nodes.known': [node({ deidentify: 'gone' })] }, 'no such profile'],
  [
    { 'nodes.known': [node({ deidentify: 'basic' })], 'rules.archiveNode': 'n' },
    'cannot both be the archive',
  ],
  [{ ...routes({ deidentify: 'basic' }), 'rules.archiveNode': 'n' }, 'copies to the archive'],
  [routes({ deidentfy: 'basic' }), 'no field "deidentfy"'],
  [routes({ conditions: [{ attribute: 'Modality', value: ' ' }] }), 'needs a value for Modality'],
])('settings that would send more than was meant are refused: %#', async (values, words) => {
  const { library } = await openLibrary();
  await expect(library.settingsStore.set(values)).rejects.toThrow(words);
});

test('a profile that a node uses cannot be removed', async () => {
  const settings = {
    'deidentify.profiles': [{ name: 'Trial' }],
    'nodes.known': [node({ deidentify: 'trial' })],
  };
  const { library } = await openLibrary({ settings });
  await expect(library.settingsStore.set({ 'deidentify.profiles': [] })).rejects.toThrow('The node Trial');
});

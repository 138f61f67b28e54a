import { expect, test } from 'vitest';
import { states, transition } from './state-machine';

// PS3.8 table 9-10 as printed: an event to a row, and Sta1 to Sta13 across. Each cell is action/next state.
const table = `
Evt1  AE-1/4 .       .       .      .       .       .       .       .       .        .       .       .
Evt2  .      .       .       AE-2/5 .       .       .       .       .       .        .       .       .
Evt3  .      AA-1/13 AA-8/13 .      AE-3/6  AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-6/13
Evt4  .      AA-1/13 AA-8/13 .      AE-4/1  AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-6/13
Evt5  AE-5/2 .       .       .      .       .       .       .       .       .        .       .       .
Evt6  .      AE-6/3  AA-8/13 .      AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-7/13
Evt7  .      .       AE-7/6  .      .       .       .       .       .       .        .       .       .
Evt8  .      .       AE-8/13 .      .       .       .       .       .       .        .       .       .
Evt9  .      .       .       .      .       DT-1/6  .       AR-7/8  .       .        .       .       .
Evt10 .      AA-1/13 AA-8/13 .      AA-8/13 DT-2/6  AR-6/7  AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-6/13
Evt11 .      .       .       .      .       AR-1/7  .       .       .       .        .       .       .
Evt12 .      AA-1/13 AA-8/13 .      AA-8/13 AR-2/8  AR-8/9  AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-6/13
Evt13 .      AA-1/13 AA-8/13 .      AA-8/13 AA-8/13 AR-3/1  AA-8/13 AA-8/13 AR-10/12 AR-3/1  AA-8/13 AA-6/13
Evt14 .      .       .       .      .       .       .       AR-4/13 AR-9/11 .        .       AR-4/13 .
Evt15 .      .       AA-1/13 AA-2/1 AA-1/13 AA-1/13 AA-1/13 AA-1/13 AA-1/13 AA-1/13  AA-1/13 AA-1/13 .
Evt16 .      AA-2/1  AA-3/1  .      AA-3/1  AA-3/1  AA-3/1  AA-3/1  AA-3/1  AA-3/1   AA-3/1  AA-3/1  AA-2/1
Evt17 .      AA-5/1  AA-4/1  AA-4/1 AA-4/1  AA-4/1  AA-4/1  AA-4/1  AA-4/1  AA-4/1   AA-4/1  AA-4/1  AR-5/1
Evt18 .      AA-2/1  .       .      .       .       .       .       .       .        .       .       AA-2/1
Evt19 .      AA-1/13 AA-8/13 .      AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13 AA-8/13  AA-8/13 AA-8/13 AA-7/13`
  .trim()
  .split('\n')
  .map((line) => line.split(/ +/));

const usual = { requestor: true, acceptable: true };

test.each(table)('%s does what the standard says in every state', (event, ...cells) => {
  const steps = Object.keys(states).map((state) => transition(state, event, usual));
  expect(steps.map((step) => (step ? `${step.action}/${step.next.slice(3)}` : '.'))).toEqual(cells);
});

test('a release collision depends on the role, and a request on its protocol version', () => {
  expect(transition('Sta7', 'Evt12', { ...usual, requestor: false }).next).toBe('Sta10');
  expect(transition('Sta2', 'Evt6', { ...usual, acceptable: false })).toMatchObject({
    next: 'Sta13',
    effects: ['send-version-reject', 'end', 'start-artim'],
  });
});

test('the user is told of every end, and every wait for a close is timed', () => {
  const over = (state) => state === 'Sta1' || state === 'Sta13';
  for (const state of Object.keys(states).filter((state) => !over(state))) {
    for (const step of table.flatMap(([event]) => transition(state, event, usual) ?? [])) {
      expect(step.effects.includes('end')).toBe(over(step.next));
      expect(step.effects.includes('start-artim')).toBe(step.next === 'Sta13');
    }
  }
});

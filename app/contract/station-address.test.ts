import { expect, test } from 'vitest';
import { stationOrigin } from './station-address';

test('an address is taken as it is typed or pasted, but never in the clear to another machine', () => {
  const typed = [
    ' Room2 ',
    'room2:443',
    '10.0.0.7:9000/',
    'https://room2/#study=1',
    'http://127.0.0.1:8104/',
    '[::1]',
  ];
  expect(typed.map(stationOrigin)).toEqual([
    'https://room2:8104',
    'https://room2',
    'https://10.0.0.7:9000',
    'https://room2',
    'http://127.0.0.1:8104',
    'https://[::1]:8104',
  ]);
  expect(() => stationOrigin('http://room2:8104')).toThrow('https://');
  for (const text of ['', 'file:///etc', 'a b', 'https://me:secret@room2'])
    expect(() => stationOrigin(text)).toThrow('Give the address');
});

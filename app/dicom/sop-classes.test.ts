import { expect, test } from 'vitest';
import { findStorageClass, storageClasses, VERIFICATION } from './sop-classes';
import { isPlausibleUid } from './uid';

test('every class has its own valid UID and its own name', () => {
  expect(storageClasses.every(({ uid }) => isPlausibleUid(uid))).toBe(true);
  expect(new Set(storageClasses.map(({ uid }) => uid)).size).toBe(storageClasses.length);
  expect(new Set(storageClasses.map(({ name }) => name)).size).toBe(storageClasses.length);
});

test.each([
  ['1.2.840.10008.5.1.4.1.1.2', 'image'],
  ['1.2.840.10008.5.1.4.1.1.6', 'image'],
  ['1.2.840.10008.5.1.4.1.1.11.1', 'presentation-state'],
  ['1.2.840.10008.5.1.4.1.1.88.59', 'key-objects'],
  ['1.2.840.10008.5.1.4.1.1.88.22', 'report'],
  ['1.2.840.10008.5.1.4.1.1.104.1', 'document'],
  ['1.2.840.10008.5.1.4.1.1.200.1', 'non-patient'],
  ['1.2.840.10008.5.1.4.1.1.200.2', 'other'],
  ['1.2.840.10008.5.1.4.38.1', 'non-patient'],
  ['1.3.12.2.1107.5.9.1', 'private'],
  [VERIFICATION, undefined],
  ['1.2.840.10008.1.3.10', undefined],
])('%s is of kind %s', (uid, kind) => expect(findStorageClass(uid)?.kind).toBe(kind));

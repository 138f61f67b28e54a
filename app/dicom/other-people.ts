import { SameOrOther } from './change-records';
import type { DataSet } from './data-set';
import { isPrivate, tagOf, type Tag } from './dictionary';
import { PRODUCT_NAME } from './identity';
import { areTwoPeople, personalKeywords, type Person } from './people';
import { readPrivate } from './private-block';
import type { Edit, Edits } from './rewrite';

const IDENTITY = ['PatientName', 'PatientID', 'PatientBirthDate'] as const;
const REMOVE: Edit = { remove: true };

const identityIn = (dataSet: DataSet | undefined): Person =>
  Object.fromEntries(IDENTITY.flatMap((key) => (dataSet?.element(key) ? [[key, dataSet.string(key)]] : [])));

/** The latest record that took the object from another person. In format 1, only the values show that. */
function lastReassignment(dataSet: DataSet): { index: number; isStated: boolean } | undefined {
  const records = dataSet.items('OriginalAttributesSequence');
  let later = identityIn(dataSet);
  for (const [index, record] of [...records.entries()].reverse()) {
    const earlier = { ...later, ...identityIn(record.item('ModifiedAttributesSequence')) };
    const person = readPrivate(record, 'person', SameOrOther);
    const isOurs = record.string('ModifyingSystem') === PRODUCT_NAME;
    if (person ? person === 'other' : isOurs && areTwoPeople(earlier, later))
      return { index, isStated: person !== undefined };
    later = earlier;
  }
  return undefined;
}

/**
 * The edits that keep another person out of a copy that leaves the library. The records from when the object was
 * filed as theirs still say that it was changed and when, but not from what, nor why.
 */
export function withoutOtherPeople(dataSet: DataSet): Edits {
  const last = dataSet.has('OriginalAttributesSequence') && lastReassignment(dataSet);
  if (!last) return new Map();
  const items = dataSet
    .items('OriginalAttributesSequence')
    .slice(0, last.index + 1)
    .map(
      ({ elements }) =>
        new Map<Tag, Edit>([
          ...elements.filter(({ tag }) => isPrivate(tag)).map(({ tag }): [Tag, Edit] => [tag, REMOVE]),
          [tagOf('NonconformingModifiedAttributesSequence'), REMOVE],
          [tagOf('ModifiedAttributesSequence'), { set: [{ PatientName: '', PatientID: '' }] }],
        ]),
    );
  // Format 1 left the other person's address and the like in the object.
  const left = last.isStated ? [] : personalKeywords.filter((keyword) => dataSet.has(keyword));
  return new Map<Tag, Edit>([
    [tagOf('OriginalAttributesSequence'), { items }],
    ...left.map((keyword): [Tag, Edit] => [tagOf(keyword), REMOVE]),
  ]);
}

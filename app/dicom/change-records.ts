import { z } from 'zod';
import { hasGovernedText } from './character-sets';
import { copyValue } from './copy-value';
import type { DataSet } from './data-set';
import { tagOf, type Keyword, type Tag } from './dictionary';
import { localDateTime } from './format';
import { PRODUCT_NAME } from './identity';
import { agfaCopies, agfaCopyOf } from './lost-letters';
import { privateBlock, readPrivate } from './private-block';
import { movesToUnicode, type Edit, type Edits } from './rewrite';
import { textVrs } from './vr';
import type { Value } from './write-data-set';

/** The standard's record has no place for these, so they are in a private element of its item. */
const Author = z.object({ who: z.string(), why: z.string() });

export const SameOrOther = z.enum(['same', 'other']);

export interface Change {
  /** New values. They are not validated, because they mostly come from other objects. */
  values: Partial<Record<Keyword, string>>;
  /** New values of whole sequences. Undefined removes one, or any other attribute. */
  sequences?: ReadonlyMap<Tag, Value | undefined>;
  author?: z.infer<typeof Author>;
  /** Whether the former values are those of the same person. Another's never leave the library. */
  person?: z.infer<typeof SameOrOther> | undefined;
  /** Elements that may not be in a data set, and so cannot be kept in the record either. */
  dropped?: readonly Tag[];
  /** CORRECT by a person, COERCE automatically. */
  reason: 'CORRECT' | 'COERCE';
  at: Date;
  /** Where the object came from. */
  source: string;
}

function formerValue(dataSet: DataSet, tag: Tag): Value {
  const element = dataSet.element(tag);
  // PS3.3 C.12.1.1.9: an attribute that was absent is recorded as empty.
  if (!element || element.items) return '';
  const text = dataSet.string(tag);
  const decoded = textVrs.has(element.vr) && !text.includes('\ufffd');
  return { vr: element.vr, value: decoded ? text : dataSet.bytes(tag)!, copied: true };
}

/** The edits that make a change and record it in OriginalAttributesSequence. None if nothing would change. */
export function recordedEdits(dataSet: DataSet, change: Change): Edits {
  const edits = new Map<Tag, Edit>(change.dropped?.map((tag) => [tag, { remove: true }]));
  const former: Record<Tag, Value> = {};
  for (const [keyword, value] of Object.entries(change.values) as [Keyword, string][]) {
    if (dataSet.string(keyword) === value) continue;
    edits.set(tagOf(keyword), { set: { value, copied: true } });
    former[tagOf(keyword)] = formerValue(dataSet, tagOf(keyword));
  }
  for (const [tag, value] of change.sequences ?? []) {
    if (value === undefined && !dataSet.has(tag)) continue;
    edits.set(tag, value === undefined ? { remove: true } : { set: value });
    former[tag] = copyValue(dataSet, tag) ?? [];
  }
  if (edits.size === 0) return edits;

  const { author, person } = change;
  // IMPAX would go on showing the former name. The record has what the copy said.
  const copies =
    person === 'other' ? agfaCopies(dataSet) : [...edits.keys()].map((tag) => agfaCopyOf(dataSet, tag));
  for (const tag of copies) if (tag && dataSet.element(tag)) edits.set(tag, { remove: true });
  const { date, time } = localDateTime(change.at);
  const recording = (fields: Parameters<typeof privateBlock>[0]): Edits =>
    edits.set(tagOf('OriginalAttributesSequence'), {
      appendItem: {
        ModifiedAttributesSequence: [former],
        AttributeModificationDateTime: date + time,
        ModifyingSystem: PRODUCT_NAME,
        SourceOfPreviousValues: [...change.source.replaceAll('\\', '/').replace(/\p{Cc}/gu, '')]
          .slice(0, 64)
          .join(''),
        ReasonForTheAttributeModification: change.reason,
        ...(Object.keys(fields).length > 0 && privateBlock(fields)),
      },
    });
  const fields = { ...(author && { author }), ...(person && { person }) };
  const recorded = recording(fields);
  if (!hasGovernedText(dataSet) || !movesToUnicode(dataSet, recorded)) return recorded;
  // The text is converted from the character set now assumed. If that set proves wrong, this lets it be undone.
  const isDeclared = dataSet.string('SpecificCharacterSet') !== '';
  return recording({ ...fields, convertedFrom: { characterSet: dataSet.characterSet, isDeclared } });
}

export interface RecordedChange extends z.infer<typeof Author> {
  at: string;
  system: string;
  reason: string;
  changes: { tag: Tag; before: string; after: string }[];
}

function shown(dataSet: DataSet, tag: Tag): string {
  const { length } = dataSet.items(tag);
  return length > 0 ? `${length} ${length === 1 ? 'item' : 'items'}` : dataSet.string(tag);
}

/** An object's change records, newest first. */
export function readChanges(dataSet: DataSet): RecordedChange[] {
  const later = new Map<Tag, string>();
  return dataSet
    .items('OriginalAttributesSequence')
    .toReversed()
    .map((record) => {
      const former = record.item('ModifiedAttributesSequence');
      const changes = (former?.elements ?? []).map(({ tag }) => {
        const change = { tag, before: shown(former!, tag), after: later.get(tag) ?? shown(dataSet, tag) };
        later.set(tag, change.before);
        return change;
      });
      return {
        at: record.string('AttributeModificationDateTime'),
        system: record.string('ModifyingSystem'),
        reason: record.string('ReasonForTheAttributeModification'),
        ...(readPrivate(record, 'author', Author) ?? { who: '', why: '' }),
        changes,
      };
    });
}

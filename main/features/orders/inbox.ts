import { createHash } from 'node:crypto';
import type { Feed, Trial } from '#app/contract/orders/orders';
import { counted } from '#app/base/counted';
import { explain } from '../../base/files/system-errors';
import type { Catalog } from '../../library/catalog';
import type { Effects } from './effects';
import { acknowledgements } from './hl7/acknowledgement';
import { Fault } from './hl7/fault';
import { MAX_MESSAGE_BYTES, type Frame } from './hl7/frames';
import { readHeader, readMessage, type Segment } from './hl7/message';
import { interpret, typeOf } from './interpret';
import type { LibraryUpdate } from './library-updates';
import { MAX_LOGGED_CHARACTERS, type MessageLog } from './message-log';
import type { OrderStore } from './order-store';
import { planned } from './study-edits';

export interface InboxContext {
  store: OrderStore;
  log: MessageLog;
  catalog(): Catalog;
  feeds(): readonly Feed[];
  /** These two are called within the message's transaction. */
  addUpdate(message: number, update: LibraryUpdate, file?: Uint8Array): void;
  stepAdded(id: number): void;
  notify(subject: string, message: string): void;
}

const sentences = (all: readonly string[]): string => [...new Set(all)].filter(Boolean).join(' ');
const faultOf = (error: unknown): Fault =>
  error instanceof Fault ? error : new Fault(207, `It could not be stored. ${explain(error)}`, 'AR');

/** A repeat is the same message under the same control ID. Senders stamp MSH-7 afresh when they retry. */
function digestOf([header, ...rest]: readonly Segment[]): string {
  const hash = createHash('sha256');
  for (const field of [3, 4, 9, 10]) hash.update(`${header!.text(field)}\r`);
  for (const { line } of rest) hash.update(`${line}\r`);
  return hash.digest('base64');
}

function feedOf(feeds: readonly Feed[], header: Segment, address: string): Feed {
  const given = { application: header.value(3), facility: header.value(4), address };
  const keys = Object.keys(given) as (keyof typeof given)[];
  const detail = (feed: Feed): number => keys.filter((key) => feed[key]).length;
  const [feed] = feeds
    .filter((one) => keys.every((key) => !one[key] || one[key].toLowerCase() === given[key].toLowerCase()))
    .sort((a, b) => detail(b) - detail(a));
  if (!feed) throw new Fault(204, 'No feed takes messages from this sender.', 'AR');
  return feed;
}

/** Turns each HL7 message into changes of the order store, all or none, and an acknowledgement. */
export class Inbox {
  constructor(private readonly context: InboxContext) {}

  private blank(): Effects {
    const { store } = this.context;
    const catalog = this.context.catalog();
    return {
      store,
      catalog,
      at: new Date(),
      outcomes: [],
      warnings: [],
      values: [],
      libraryUpdates: [],
      newSteps: [],
    };
  }

  /** When this returns AA, the message and all that it asks for are on the disk. */
  take({ bytes, tooLong }: Frame, address: string): { acks: string[]; newSteps: number[] } {
    const { context } = this;
    const { store, log } = context;
    let effects = this.blank();
    const seen: { header?: Segment; feed?: Feed; text?: string; segments?: Segment[] } = {};
    const record = (outcome: string, fault?: Fault): { id: number; acks: string[] } => {
      const acks = acknowledgements(seen.header, outcome, fault);
      const segments = seen.segments ?? (seen.header && [seen.header]);
      // The fields are read unescaped: a faulty escape must not keep a message out of the log.
      const field = (name: string, n: number): string =>
        segments
          ?.find((one) => one.name === name)
          ?.repetitions(n)[0]?.[0]
          ?.slice(0, 64) ?? '';
      const { PatientID: patientId = field('PID', 3), AccessionNumber: accession = field('OBR', 18) } =
        effects.values[0] ?? {};
      const sought = effects.values.flatMap((one) => [
        one.PatientName,
        one.PatientID,
        one.AccessionNumber,
        one.PlacerOrderNumberImagingServiceRequest,
      ]);
      const entry = {
        at: effects.at.getTime(),
        feed: seen.feed?.name ?? '',
        sender: field('MSH', 3) || address,
        type: segments ? typeOf(segments).join(' ').trim() : '',
        controlId: field('MSH', 10),
        patientId,
        accession,
        code: fault?.code ?? ('AA' as const),
        outcome,
        warning: '',
        acknowledgement: acks.join(''),
        text: seen.text ?? bytes.toString('latin1', 0, MAX_LOGGED_CHARACTERS + 1),
      };
      return {
        id: log.add(entry, [address, patientId, accession, field('PID', 5), ...sought].join(' ')),
        acks,
      };
    };

    let stored: { id: number; acks: string[] };
    try {
      const header = (seen.header = readHeader(bytes));
      // A sender in enhanced mode may acknowledge our acknowledgement.
      if (header.value(9).toUpperCase() === 'ACK') return { acks: [], newSteps: [] };
      const feed = (seen.feed = feedOf(context.feeds(), header, address));
      if (tooLong) throw new Fault(102, `The message is longer than ${MAX_MESSAGE_BYTES / 2 ** 20} MiB.`);
      const { segments } = Object.assign(seen, readMessage(bytes, feed.characterSet));
      stored = store.db.durably(() => {
        // It is run again if the database had to be salvaged.
        effects = this.blank();
        if (store.db.run('INSERT OR IGNORE INTO accepted VALUES (?)', digestOf(segments)) === 0)
          return record('This repeats an accepted message, so nothing was changed.');
        interpret(segments, feed, effects);
        const logged = record(sentences(effects.outcomes));
        for (const { update, file } of effects.libraryUpdates) context.addUpdate(logged.id, update, file);
        for (const id of effects.newSteps) context.stepAdded(id);
        log.warn(logged.id, sentences(effects.warnings));
        return logged;
      });
    } catch (error) {
      const fault = faultOf(error);
      try {
        const { id, acks } = record(fault.message, fault);
        // Senders broadcast message types that Viewbox does not use, so those raise no notice.
        if (fault.condition !== 200 && fault.condition !== 201)
          context.notify(`${log.nameOf(id)} refused`, fault.message);
        return { acks, newSteps: [] };
      } catch {
        context.notify(`HL7 from ${address} refused`, fault.message);
        return { acks: acknowledgements(seen.header, fault.message, fault), newSteps: [] };
      }
    }
    return { acks: stored.acks, newSteps: effects.newSteps };
  }

  /** What a message would do under a feed. Nothing is kept. */
  try(text: string, feed: Feed): Trial {
    const { connection } = this.context.store.db;
    const effects = this.blank();
    const { outcomes, warnings, values } = effects;
    connection.exec('BEGIN');
    try {
      const bare = text.replaceAll('\v', '').replaceAll('\x1c', '');
      interpret(readMessage(Buffer.from(`\ufeff${bare}`), feed.characterSet).segments, feed, effects);
      for (const { update } of effects.libraryUpdates) {
        if (update.kind !== 'correct') continue;
        const { plan, warning } = planned(effects.catalog, update);
        const { studyUids } = plan;
        if (studyUids.length > 0)
          outcomes.push(`Corrected ${counted(studyUids.length, 'stored study', 'stored studies')}.`);
        warnings.push(warning);
      }
      return { code: 'AA', outcome: sentences(outcomes), warning: sentences(warnings), values };
    } catch (error) {
      const { code, message } = faultOf(error);
      return { code, outcome: message, warning: '', values };
    } finally {
      if (connection.isTransaction) connection.exec('ROLLBACK');
    }
  }
}

import { messageOf } from '#app/base/errors';
import { parseSource, type Place } from '#app/contract/orders/hl7-source';
import {
  standIns,
  startSources,
  stockLookups,
  stockMappings,
  type Group,
} from '#app/contract/orders/hl7-tables';
import type { Feed, OrderValues } from '#app/contract/orders/orders';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { isPlausibleUid } from '#app/dicom/uid';
import { Fault } from './fault';
import { fit, fitCode } from './fit';
import { namesStudy, type Scope } from './groups';
import { nameForms, recordNumber } from './repetitions';

/** HL7's way to erase a value. An empty field leaves it as it is. */
const NULL = '""';
const MAX_VALUES = 64;
const SEVERAL =
  /^(OtherPatient(IDs|Names)|PatientTelephoneNumbers|Allergies|MedicalAlerts|ScheduledStation(AETitle|Name))$/;

/** An unescaped & in these is text. Cut there, "W & W/O CONTRAST" would order another examination. */
const PROSE = /Description$|CodeSequence$|^Reason|^Allergies$|^InstitutionName$/;

/** The components of each value at a place. */
function read(
  scope: Scope,
  { segment: name, field, pick, component, range, among }: Place,
  isProse: boolean,
  issuer: string,
): string[][] {
  const segments = scope.filter((one) => one.name === name).slice(0, pick === 'all' ? MAX_VALUES : 1);
  return segments.flatMap((segment) => {
    const all = segment.repetitions(field).slice(0, MAX_VALUES);
    const first = (text?: string): string => segment.subcomponents(text)[0]!;
    const whole = (text: string): string => segment.unescape(text).trim();
    const picked = ((): string[][] => {
      if (pick === 'all') return all;
      if (pick === 'id') return recordNumber(segment, all, issuer);
      if (pick === 'name') return nameForms(all);
      if (typeof pick === 'number') return all.slice(pick - 1, pick);
      return all.filter((one) => first(one[pick.component - 1]) === pick.value).slice(0, 1);
    })();
    const values = picked.map((components) => {
      if (components.length === 1 && components[0] === NULL) return components;
      // A whole field is mostly prose, where an unescaped & is no delimiter.
      if (!range) return components.map(whole);
      const parts = component
        ? segment.subcomponents(components[component - 1])
        : components.map(isProse ? whole : first);
      return parts.slice(range[0] - 1, range[1]);
    });
    const filled = values.filter((parts) => parts.some(Boolean) && (!among || among.includes(parts[0]!)));
    // The forms of a name keep their places.
    return pick === 'name' && filled.length > 0 ? values : filled;
  });
}

const isNull = (values: string[][]): boolean => values.flat().every((part) => part === NULL || part === '');
/** OBR-32 and OBR-34 hold either a name or times after their first component. */
const isName = (values: string[][]): boolean => values.flat().some((part) => /\p{L}/u.test(part));

const keywordOf = (name: string): Keyword => (standIns as Record<string, Keyword>)[name] ?? (name as Keyword);
const isPersonName = (name: string): boolean => standardVr(tagOf(keywordOf(name))) === 'PN';
/** HL7 has the suffix before the prefix. */
const inDicomOrder = ([
  family = '',
  given = '',
  middle = '',
  suffix = '',
  prefix = '',
]: string[]): string[] => [family, given, middle, prefix, suffix];

/** Reads attributes out of one scope, by a feed's tables. */
export class Reading {
  constructor(
    readonly scope: Scope,
    readonly feed: Feed,
  ) {}

  private rule(name: string): { source: string; required: boolean } {
    return this.feed.mappings[name] ?? stockMappings.get(name)!;
  }

  private found(name: string, source = this.rule(name).source): string[][] | undefined {
    const { alternatives, lookup } = parseSource(source);
    const candidates = alternatives
      .map((terms) =>
        terms.flatMap((term) =>
          typeof term === 'string'
            ? [term.split('^')]
            : read(this.scope, term, PROSE.test(name), this.feed.patientIssuer).map((parts) =>
                isPersonName(name) && term.range ? inDicomOrder(parts) : parts,
              ),
        ),
      )
      .filter((values) => values.length > 0);
    const staff = name === 'ResultAuthor' || name === 'ScheduledPerformingPhysicianName';
    const isUsable = (one: string[][]): boolean =>
      staff ? isName(one) : !name.endsWith('CodeSequence') || one[0]![0] !== '';
    const values = candidates.find((one) => !isNull(one) && isUsable(one));
    if (!values) return candidates.some(isNull) ? [] : undefined;
    const plain = values.map((parts) => parts.map((part) => (part === NULL ? '' : part)));
    if (!lookup) return plain;
    const table = this.feed.lookups[lookup] ?? stockLookups[lookup]!;
    const key = plain[0]![0]!;
    const hit = [key, key.toUpperCase(), '*'].find((one) => Object.hasOwn(table, one));
    return hit === undefined ? undefined : [[table[hit]!]];
  }

  private attribute(name: string): OrderValues {
    const found = this.found(name);
    if (!found) return {};
    if (name.endsWith('CodeSequence')) return fitCode(name, found[0] ?? []);
    const keyword = keywordOf(name);
    const { source } = this.rule(name);
    const values = this.fitted(name, source, () => {
      const each = (count: number): string[] => found.slice(0, count).map((parts) => fit(keyword, parts));
      if (SEVERAL.test(name)) return each(found.length).filter(Boolean).join('\\');
      const hasForms = isPersonName(name) && source.includes('[name]');
      return hasForms ? each(3).join('=').replace(/=+$/, '') : each(1).join();
    });
    // A birth year alone is no reason to erase a known birth date.
    return name === 'PatientBirthDate' && found.length > 0 && !values[name] ? {} : values;
  }

  private fitted(name: string, source: string, value: () => string): OrderValues {
    try {
      return { [name]: value() };
    } catch (error) {
      throw new Fault(102, `${name} (${source}) ${messageOf(error)}.`);
    }
  }

  /** What the message leaves empty is left out, and what it erases is empty. */
  values(...groups: Group[]): OrderValues {
    const values: OrderValues = {};
    for (const [name, { group }] of stockMappings)
      if (groups.includes(group)) Object.assign(values, this.attribute(name));
    if (groups.includes('Procedure') && !values.StudyInstanceUID) {
      const uid = this.scope.find(namesStudy)?.value(5);
      if (uid && isPlausibleUid(uid)) values.StudyInstanceUID = uid;
    }
    // A lookup is for departments' names, and IPC-9 gives the title itself.
    const title = this.scope.find(({ name }) => name === 'IPC')?.value(9);
    if (groups.includes('Step') && title && !this.feed.mappings.ScheduledStationAETitle)
      Object.assign(
        values,
        this.fitted('ScheduledStationAETitle', 'IPC-9', () => fit('ScheduledStationAETitle', [title])),
      );
    if (values.PatientID) values.IssuerOfPatientID ||= this.feed.patientIssuer;
    if (values.AdmissionID && this.feed.admissionIssuer)
      values.IssuerOfAdmissionID ||= this.feed.admissionIssuer;
    return values;
  }

  /**
   * Places in `startSources`: the first that the message fills or erases, and the one that gives its start. Both
   * are 0 where a feed has a mapping of its own, since that is no fallback.
   */
  startRanks(): { stated: number; used: number } {
    const name = 'ScheduledProcedureStepStartDate';
    if (this.rule(name).source !== stockMappings.get(name)!.source) return { stated: 0, used: 0 };
    const found = startSources.map((source) => this.found(name, source));
    return {
      stated: Math.max(0, found.findIndex(Boolean)),
      used: Math.max(
        0,
        found.findIndex((one) => one?.length),
      ),
    };
  }

  /** As `values`, but refuses a message that lacks a required one. */
  demand(...groups: Group[]): OrderValues {
    const values = this.values(...groups);
    for (const [name, { group }] of stockMappings) {
      const needed = this.rule(name).required || name === 'PatientID' || name === 'PriorPatientID';
      if (needed && groups.includes(group) && !values[name] && !values[`${name}.CodeValue`])
        throw this.missing(name);
    }
    return values;
  }

  missing(name: string): Fault {
    return new Fault(101, `${name} is missing (${this.rule(name).source || 'it has no mapping'}).`);
  }
}

import { RequestError } from '#app/base/errors';
import type { Order, OrderValues } from '#app/contract/orders/orders';
import type { Settings } from '#app/contract/settings';
import { isKeyword } from '#app/dicom/dictionary';
import { localDateTime } from '#app/dicom/format';
import { isUniversal, valueTest } from '../../library/key-matching';
import { typedTest } from '../../network/worklist/typed-keys';
import { ON_WORKLIST, type OrderStore } from './order-store';
import { flatKey } from './worklist-keys';

const DATE = 'ScheduledProcedureStepStartDate';
const TIME = 'ScheduledProcedureStepStartTime';
const DETACHED_STUDY = '1.2.840.10008.3.1.2.3.1';
const PREGNANCY_UNKNOWN = '4';

const indexed = { AccessionNumber: 'accession', PatientID: 'patientId', StudyInstanceUID: 'studyUid' };

type Test = (values: OrderValues) => boolean;

/** Fills in the Type 1 values that an order lacks. */
export function completed({ id, receivedAt, values }: Order, { orders, station }: Settings): Order {
  if (!values[DATE]) {
    const { date, time } = localDateTime(new Date(receivedAt));
    values[DATE] = orders.defaultStart === 'today' ? localDateTime(new Date()).date : date;
    values[TIME] ||= time;
  }
  values[TIME] ||= '000000';
  values.ScheduledStationAETitle ||= orders.defaultStationTitle || station.aeTitle;
  values.Modality ||= orders.defaultModality;
  values.RequestedProcedureID ||= values.AccessionNumber || String(id);
  values.ScheduledProcedureStepID ||= values.RequestedProcedureID;
  values.RequestedProcedureDescription ||=
    values.ScheduledProcedureStepDescription || orders.defaultDescription;
  values.ScheduledProcedureStepDescription ||= values.RequestedProcedureDescription;
  values.PregnancyStatus ||= PREGNANCY_UNKNOWN;
  values['ReferencedStudySequence.ReferencedSOPClassUID'] = DETACHED_STUDY;
  values['ReferencedStudySequence.ReferencedSOPInstanceUID'] = values.StudyInstanceUID!;
  return { id, receivedAt, values };
}

/** PS3.4 table K.6-1: a range of dates with a range of times is one period. */
function periodTest(dates: string, times: string): Test {
  const [[firstDay, lastDay], [from = '', until = '']] = [dates.split('-'), times.split('-')];
  const [onDay, late, early] = [
    valueTest(DATE, dates),
    valueTest(TIME, `${from}-`),
    valueTest(TIME, `-${until}`),
  ];
  return ({ [DATE]: date = '', [TIME]: time = '' }) =>
    onDay(date) && (date !== firstDay || late(time)) && (date !== lastDay || early(time));
}

/** The orders that meet the keys of a worklist query, by their start. */
export function searchOrders(
  store: OrderStore,
  settings: Settings,
  given: Record<string, string>,
  finished: boolean,
  typed = false,
): Order[] {
  const keys = new Map<string, string>();
  const tests: Test[] = [];
  const testOf = (key: string, value: string): Test => {
    const keyword = key.split('.').at(-1)!;
    if (!isKeyword(keyword)) throw new RequestError('usage', `"${keyword}" is not a DICOM keyword.`);
    const test = (typed ? typedTest : valueTest)(keyword, value);
    return (values) => test(values[key] ?? '');
  };
  for (const [key, value] of Object.entries(given)) {
    if (settings.orders.negation && /^![^\\]+$/.test(value)) {
      const test = testOf(flatKey(key), value.slice(1));
      tests.push((values) => !test(values));
    } else if (!isUniversal(value)) keys.set(flatKey(key), value);
  }

  const [conditions, bound] = [[finished ? '1' : ON_WORKLIST], [] as string[]];
  const [dates, times] = [keys.get(DATE), keys.get(TIME)];
  if (dates) {
    const bounds = dates.split('-');
    conditions.push(`(date = '' OR date BETWEEN ? AND ?)`);
    bound.push(bounds[0]!, bounds.at(-1) || '99999999');
  }
  if (dates?.includes('-') && times?.split('-').length === 2) {
    tests.push(periodTest(dates, times));
    keys.delete(TIME);
  }
  for (const [key, column] of Object.entries(indexed)) {
    const value = keys.get(key);
    if (!value || /[*?\\]/.test(value)) continue;
    conditions.push(`${column} = ?`);
    bound.push(value);
  }
  for (const [key, value] of keys) tests.push(testOf(key, value));

  const startOf = ({ values }: Order): string => values[DATE]! + values[TIME]!;
  return store
    .orders(conditions.join(' AND '), ...bound)
    .map((order) => completed(order, settings))
    .filter(({ values }) => tests.every((test) => test(values)))
    .sort((a, b) => (startOf(a) === startOf(b) ? a.id - b.id : startOf(a) < startOf(b) ? -1 : 1));
}

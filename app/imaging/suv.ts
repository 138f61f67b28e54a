import type { DataSet } from '../dicom/data-set';
import { normalizeDate, normalizeTime } from '../dicom/format';

/** What turns a modality value into body-weight SUV, or a sentence on why nothing does. */
export type SuvScale = { factor: number } | { missing: string };

const HOUR = 3600;
const DAY = 24 * HOUR;
/** A thousandth of the dose is left after this many half-lives, so the times must be wrong. */
const MOST_HALF_LIVES = 10;
const PHILIPS_SUV_FACTOR = 0x70531000;
const PHILIPS_ACTIVITY_FACTOR = 0x70531009;
const GE_SCAN_TIME = 0x0009100d;
const SIEMENS_DECAY_TIME = 0x00711022;

class Missing extends Error {}

function need<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Missing(`${what} is missing.`);
  return value;
}

function within(value: number | undefined, min: number, max: number, what: string, unit: string): number {
  const known = need(value || undefined, what);
  if (known < min || known > max) throw new Missing(`${what} of ${known} ${unit} is not plausible.`);
  return known;
}

function secondOfDay(text: string): number | undefined {
  const time = normalizeTime(text);
  const fraction = Number(/\.\d+$/.exec(text)?.[0] ?? 0);
  return time
    ? Number(time.slice(0, 2)) * HOUR + Number(time.slice(2, 4)) * 60 + Number(time.slice(4)) + fraction
    : undefined;
}

/** In seconds, on the clock of the object's own zone. */
function momentOf(dateText: string, timeText: string): number | undefined {
  const [date, second] = [normalizeDate(dateText), secondOfDay(timeText)];
  if (!date || second === undefined) return undefined;
  return (
    Date.UTC(Number(date.slice(0, 4)), Number(date.slice(4, 6)) - 1, Number(date.slice(6))) / 1000 + second
  );
}

function offsetFromUtc(text: string): number | undefined {
  const [, sign, hours, minutes] = /([+-])(\d\d)(\d\d)$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * 60) : undefined;
}

/** A date-time may name a zone other than that of the object's dates and times. */
function momentOfDateTime(dataSet: DataSet, text: string): number | undefined {
  const moment = momentOf(text.slice(0, 8), text.slice(8).replace(/[+-]\d{4}$/, ''));
  const [own, local] = [text, dataSet.string('TimezoneOffsetFromUTC')].map(offsetFromUtc);
  return moment === undefined || own === undefined || local === undefined ? moment : moment - own + local;
}

function vendorText(dataSet: DataSet, tag: number, creator: RegExp): string {
  return creator.test(dataSet.string((tag >>> 16) * 0x10000 + 0x10)) ? dataSet.string(tag) : '';
}

/** The moment for which the pixel values hold. */
function referenceMoment(dataSet: DataSet, halfLife: number): number {
  const acquired = momentOf(
    dataSet.string('AcquisitionDate') || dataSet.string('SeriesDate'),
    dataSet.string('AcquisitionTime'),
  );
  // A decaying source gives its mean count rate a little before the middle of the frame.
  const meanMoment = (): number => {
    const decays =
      (Math.LN2 / halfLife) *
      (need(dataSet.number('ActualFrameDuration') || undefined, 'The frame duration') / 1000);
    return (
      need(acquired, 'The acquisition time') +
      (Math.log(decays / (1 - Math.exp(-decays))) * halfLife) / Math.LN2
    );
  };
  if (dataSet.string('DecayCorrection') === 'NONE') return meanMoment();

  const series = momentOf(dataSet.string('SeriesDate'), dataSet.string('SeriesTime'));
  // It comes first on every slice, or those of the first bed position could get another time than the rest.
  const makers =
    momentOfDateTime(dataSet, vendorText(dataSet, SIEMENS_DECAY_TIME, /^SIEMENS MED PT/)) ??
    momentOfDateTime(dataSet, vendorText(dataSet, GE_SCAN_TIME, /^GEMS_PETD/));
  // De-identification may have moved the standard times and left the private one.
  if (makers !== undefined && Math.abs((acquired ?? series ?? makers) - makers) < DAY / 2) return makers;
  if (series !== undefined && series <= (acquired ?? series) + 1) return series;
  // Later processing has overwritten the series time, so it is no longer the start of the scan.
  return (
    makers ?? meanMoment() - need(dataSet.number('FrameReferenceTime'), 'The start time of the scan') / 1000
  );
}

function secondsSinceInjection(dataSet: DataSet, drug: DataSet, reference: number, halfLife: number): number {
  const dateTime = drug.string('RadiopharmaceuticalStartDateTime');
  const stated = momentOfDateTime(dataSet, dateTime) ?? NaN;
  const time = secondOfDay(drug.string('RadiopharmaceuticalStartTime'));
  const elapsed = reference - stated;
  if (elapsed >= -HOUR && elapsed <= MOST_HALF_LIVES * halfLife) {
    const apart = Math.abs((stated % DAY) - (time ?? NaN));
    if (Math.min(apart, DAY - apart) > 60) throw new Missing('The file gives two different injection times.');
    return elapsed;
  }
  // With no date, or one that de-identification has shifted, the injection was within the day before.
  if (MOST_HALF_LIVES * halfLife > 3 * DAY)
    throw new Missing('The date of the injection is missing or not plausible.');
  const injected = need(time ?? (Number.isNaN(stated) ? undefined : stated % DAY), 'The injection time');
  const sameDay = ((((reference - injected + HOUR) % DAY) + DAY) % DAY) - HOUR;
  if (sameDay > Math.min(MOST_HALF_LIVES * halfLife, DAY / 2))
    throw new Missing('The injection time is not plausible for this scan.');
  return sameDay;
}

/** Grams of patient for each becquerel in the body. */
function activityFactor(dataSet: DataSet): number {
  const drug = need(
    dataSet.item('RadiopharmaceuticalInformationSequence'),
    'The radiopharmaceutical information',
  );
  const grams = within(dataSet.number('PatientWeight'), 0.005, 700, "The patient's weight", 'kg') * 1000;
  const dose = within(drug.number('RadionuclideTotalDose'), 1e5, 1e11, 'The injected dose', 'Bq');
  const correction = dataSet.string('DecayCorrection');
  if (correction === 'ADMIN') return grams / dose;
  if (correction !== 'START' && correction !== 'NONE')
    throw new Missing('The kind of decay correction is missing.');
  const halfLife = within(drug.number('RadionuclideHalfLife'), 10, 1e8, 'The half-life', 's');
  return (
    grams /
    (dose *
      2 ** (-secondsSinceInjection(dataSet, drug, referenceMoment(dataSet, halfLife), halfLife) / halfLife))
  );
}

function factorOf(dataSet: DataSet): number {
  const units = need(dataSet.string('Units') || undefined, 'The unit of the pixel values');
  if (dataSet.has('CorrectedImage') && !dataSet.strings('CorrectedImage').includes('ATTN'))
    throw new Missing('The image is not corrected for attenuation.');
  if (units === 'BQML') return activityFactor(dataSet);
  if (units === 'GML') {
    if (['', 'BW'].includes(dataSet.string('SUVType'))) return 1;
    throw new Missing(`The values are SUV by ${dataSet.string('SUVType')}, not by body weight.`);
  }
  const philips = (tag: number): number =>
    units === 'CNTS' ? Number(vendorText(dataSet, tag, /^Philips PET/i)) : 0;
  if (philips(PHILIPS_SUV_FACTOR) > 0) return philips(PHILIPS_SUV_FACTOR);
  if (philips(PHILIPS_ACTIVITY_FACTOR) > 0) return philips(PHILIPS_ACTIVITY_FACTOR) * activityFactor(dataSet);
  throw new Missing(`The values are in ${units}, not in becquerels per millilitre.`);
}

/** Undefined for anything but PET. Nothing is guessed: a value that is absent or not plausible gives no SUV. */
export function readSuvScale(dataSet: DataSet): SuvScale | undefined {
  if (dataSet.string('Modality') !== 'PT') return undefined;
  try {
    return { factor: factorOf(dataSet) };
  } catch (error) {
    if (error instanceof Missing) return { missing: error.message };
    throw error;
  }
}

import type { DataSet } from '../dicom/data-set';
import { normalizeDate, normalizeTime } from '../dicom/format';
import { bodyMasses, surfaceArea } from './body-size';
import { FrameAttributes } from './frame-attributes';
import { privateText } from './private-tags';

/** What turns a modality value into body-weight SUV, or a sentence on why nothing does. */
export type SuvScale = { factor: number } | { missing: string };

const HOUR = 3600;
const DAY = 24 * HOUR;
/** A thousandth of the dose is left after this many half-lives, so the times must be wrong. */
const MOST_HALF_LIVES = 10;
const PHILIPS = { group: 0x7053, creator: /^Philips PET/i, maker: /philips/i };
const GE = { group: 0x0009, creator: /^GEMS_PETD/, maker: /^GE(MS)?\b/i };
const SIEMENS = { group: 0x0071, creator: /^SIEMENS MED PT/, maker: /siemens/i };
const [PHILIPS_SUV_FACTOR, PHILIPS_ACTIVITY_FACTOR] = [0x00, 0x09];
const GE_SCAN_TIME = 0x0d;
const SIEMENS_DECAY_TIME = 0x22;
/** The SUVType that a UCUM unit of CID 85 names in its braces. */
const suvTypes = new Map(
  Object.entries({
    bw: 'BW',
    lbm: 'LBM',
    'lbm(James128)': 'LBMJAMES128',
    'lbm(Janma)': 'LBMJANMA',
    ibw: 'IBW',
    bsa: 'BSA',
  }),
);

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

/** A decaying source gives its mean count rate a little before the middle of a frame. */
function meanMomentOf(start: number | undefined, milliseconds: number | undefined, halfLife: number): number {
  const decays = (Math.LN2 / halfLife) * (need(milliseconds || undefined, 'The frame duration') / 1000);
  return (
    need(start, 'The acquisition time') + (Math.log(decays / (1 - Math.exp(-decays))) * halfLife) / Math.LN2
  );
}

/** PS3.3 C.8.22.5.6: the moment for which the values of an enhanced frame hold. */
function enhancedMoment(frame: FrameAttributes, halfLife: number): number {
  const { dataSet } = frame;
  if (dataSet.string('DecayCorrected') === 'YES')
    return need(
      momentOfDateTime(dataSet, dataSet.string('DecayCorrectionDateTime')),
      'The time of the decay correction',
    );
  const [reference, start] = (['FrameReferenceDateTime', 'FrameAcquisitionDateTime'] as const).map((key) =>
    momentOfDateTime(dataSet, frame.string('FrameContentSequence', key)),
  );
  return (
    reference ??
    meanMomentOf(start, frame.number('FrameContentSequence', 'FrameAcquisitionDuration'), halfLife)
  );
}

/** The moment for which the pixel values hold. */
function referenceMoment(dataSet: DataSet, halfLife: number): number {
  const acquired = momentOf(
    dataSet.string('AcquisitionDate') || dataSet.string('SeriesDate'),
    dataSet.string('AcquisitionTime'),
  );
  const meanMoment = (): number => meanMomentOf(acquired, dataSet.number('ActualFrameDuration'), halfLife);
  if (dataSet.string('DecayCorrection') === 'NONE') return meanMoment();

  const series = momentOf(dataSet.string('SeriesDate'), dataSet.string('SeriesTime'));
  // It comes first on every slice, or those of the first bed position could get another time than the rest.
  const makers =
    momentOfDateTime(dataSet, privateText(dataSet, SIEMENS, SIEMENS_DECAY_TIME)) ??
    momentOfDateTime(dataSet, privateText(dataSet, GE, GE_SCAN_TIME));
  // De-identification may have moved the standard times and left the private one.
  if (makers !== undefined && Math.abs((acquired ?? series ?? makers) - makers) < DAY / 2) return makers;
  if (series !== undefined && series <= (acquired ?? series) + 1) return series;
  // Later processing has overwritten the series time, so it is no longer the start of the scan.
  if (makers !== undefined) return makers;
  // GE gives the frame's start as its reference time, and others its mean moment.
  const moment = GE.maker.test(dataSet.string('Manufacturer'))
    ? need(acquired, 'The acquisition time')
    : meanMoment();
  return moment - need(dataSet.number('FrameReferenceTime'), 'The start time of the scan') / 1000;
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

/** A weight of a tonne or more must have been entered in grams. */
function kilogramsOf(dataSet: DataSet): number {
  const stated = dataSet.number('PatientWeight');
  return within(stated && stated >= 1000 ? stated / 1000 : stated, 0.005, 700, "The patient's weight", 'kg');
}

function centimetresOf(dataSet: DataSet): number {
  const stated = dataSet.number('PatientSize');
  return within(stated && stated >= 30 ? stated / 100 : stated, 0.3, 2.8, "The patient's height", 'm') * 100;
}

/** Enhanced PET states its dose in MBq, and some classic images do too. */
function becquerelsOf(drug: DataSet, kilograms: number, enhanced: boolean): number {
  const stated = drug.number('RadionuclideTotalDose');
  const mega = stated !== undefined && stated > 0 && stated < 1e4;
  if (mega && !enhanced && stated < Math.min(30, kilograms))
    throw new Missing(`The injected dose of ${stated} could be in MBq or in mCi.`);
  return within(mega ? stated * 1e6 : stated, 1e5, 1e11, 'The injected dose', 'Bq');
}

/** Grams of patient for each becquerel in the body. */
function activityFactor(frame: FrameAttributes): number {
  const { dataSet } = frame;
  const drugs = dataSet.items('RadiopharmaceuticalInformationSequence');
  const agent = frame.number('RadiopharmaceuticalUsageSequence', 'RadiopharmaceuticalAgentNumber');
  const drug = need(
    agent === undefined
      ? drugs[0]
      : drugs.find((one) => (one.number('RadiopharmaceuticalAgentNumber') ?? agent) === agent),
    'The radiopharmaceutical information',
  );
  const kilograms = kilogramsOf(dataSet);
  const enhanced = dataSet.has('DecayCorrected');
  const undecayed = (kilograms * 1000) / becquerelsOf(drug, kilograms, enhanced);
  const correction = dataSet.string('DecayCorrection');
  if (!enhanced && correction === 'ADMIN') return undecayed;
  if (!enhanced && correction !== 'START' && correction !== 'NONE')
    throw new Missing('The kind of decay correction is missing.');
  const halfLife = within(drug.number('RadionuclideHalfLife'), 10, 1e8, 'The half-life', 's');
  const moment = enhanced ? enhancedMoment(frame, halfLife) : referenceMoment(dataSet, halfLife);
  return undecayed * 2 ** (secondsSinceInjection(dataSet, drug, moment, halfLife) / halfLife);
}

/** From an SUV by another measure of the body to that by its weight. */
function reweighing(dataSet: DataSet, type: string): number {
  if (type === 'BW') return 1;
  const formulas = bodyMasses.get(type);
  if (!formulas && type !== 'BSA') throw new Missing(`The values are SUV by ${type}, not by body weight.`);
  const size = [kilogramsOf(dataSet), centimetresOf(dataSet)] as const;
  if (!formulas) return (size[0] * 1000) / surfaceArea(...size);
  const [male, female] = [formulas.male(...size), formulas.female(...size)];
  // The IBSI takes the mean for a sex of "other".
  const bySex = new Map(Object.entries({ M: male, F: female, O: (male + female) / 2 }));
  const mass = need(bySex.get(dataSet.string('PatientSex')), "The patient's sex");
  if (mass <= 0) throw new Missing(`SUV by ${type} is not defined for this weight and height.`);
  return size[0] / mass;
}

/** From SUV by body weight to SUL, by Janmahasatian's lean mass, or why there is none. */
export function leanScaleOf(dataSet: DataSet): SuvScale {
  try {
    return { factor: 1 / reweighing(dataSet, 'LBMJANMA') };
  } catch (error) {
    if (error instanceof Missing) return { missing: error.message };
    throw error;
  }
}

/** The activity factor comes first, since the SUV factor does not follow a weight that was corrected. */
function philipsFactor(frame: FrameAttributes): number | undefined {
  const { dataSet } = frame;
  const toActivity = Number(privateText(dataSet, PHILIPS, PHILIPS_ACTIVITY_FACTOR));
  const toSuv = Number(privateText(dataSet, PHILIPS, PHILIPS_SUV_FACTOR));
  const hasSuv = toSuv > 0 && ['', 'BW'].includes(dataSet.string('SUVType'));
  try {
    if (toActivity > 0) return toActivity * activityFactor(frame);
  } catch (error) {
    if (!(error instanceof Missing && hasSuv)) throw error;
  }
  return hasSuv ? toSuv : undefined;
}

function factorOf(frame: FrameAttributes, unit: string): number {
  const { dataSet } = frame;
  const units = need(dataSet.string('Units') || unit || undefined, 'The unit of the pixel values');
  const uncorrected = dataSet.has('CorrectedImage')
    ? !dataSet.strings('CorrectedImage').includes('ATTN')
    : dataSet.string('AttenuationCorrected') === 'NO';
  if (uncorrected) throw new Missing('The image is not corrected for attenuation.');
  if (/^Bq\/?ml$/i.test(units)) return activityFactor(frame);
  const type = dataSet.string('SUVType');
  if (units === 'GML' && type !== 'BSA') return reweighing(dataSet, type || 'BW');
  if (units === 'CM2ML' && ['', 'BSA'].includes(type)) return reweighing(dataSet, 'BSA');
  const coded = suvTypes.get(/\{SUV(.+)\}/.exec(units)?.[1] ?? '');
  const factor = coded ? reweighing(dataSet, coded) : units === 'CNTS' ? philipsFactor(frame) : undefined;
  if (factor === undefined)
    throw new Missing(`The values are in ${units}, not in becquerels per millilitre.`);
  return factor;
}

/**
 * Undefined for anything but PET. A value that is absent or not plausible gives no SUV. Enhanced PET states no
 * Units, so `unit` is that of the modality values of its frame `index`.
 */
export function readSuvScale(dataSet: DataSet, index = 0, unit = ''): SuvScale | undefined {
  if (dataSet.string('Modality') !== 'PT') return undefined;
  try {
    return { factor: factorOf(new FrameAttributes(dataSet, index), unit) };
  } catch (error) {
    if (error instanceof Missing) return { missing: error.message };
    throw error;
  }
}

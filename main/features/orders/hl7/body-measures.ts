import type { OrderValues } from '#app/contract/orders/orders';
import type { Scope } from './groups';
import type { Segment } from './message';

/** Each is known by its LOINC or AS4 code, or by its name, and has factors to kilograms or metres. */
const measures = {
  PatientWeight: {
    label: 'weight',
    names: /^(29463-7|3141-9|3142-7|8335-2|1010\.1|((BODY|PATIENT) ?)?(WEIGHT|WT))$/,
    units: {
      KG: 1,
      KGS: 1,
      KILOGRAM: 1,
      KILOGRAMS: 1,
      G: 0.001,
      LB: 0.45359237,
      LBS: 0.45359237,
      LB_AV: 0.45359237,
      POUND: 0.45359237,
      POUNDS: 0.45359237,
      OZ: 0.028349523,
      OZ_AV: 0.028349523,
    },
    range: [0.2, 700],
  },
  PatientSize: {
    label: 'height',
    names: /^(8302-2|3137-7|3138-5|8301-4|8306-3|8308-9|1010\.3|((BODY|PATIENT) ?)?(HEIGHT|HT))$/,
    units: {
      M: 1,
      CM: 0.01,
      MM: 0.001,
      IN: 0.0254,
      IN_I: 0.0254,
      IN_US: 0.0254,
      INCH: 0.0254,
      INCHES: 0.0254,
      FT: 0.3048,
      FT_I: 0.3048,
    },
    range: [0.2, 2.8],
  },
} satisfies Record<string, { label: string; names: RegExp; units: Record<string, number>; range: number[] }>;

const numberIn = (obx: Segment): number => {
  // A structured number has its comparator first, and a range or ratio goes on after the number.
  const isExact = obx.value(2) === 'SN' && /^=?$/.test(obx.value(5)) && !obx.value(5, 3) && !obx.value(5, 4);
  const text = obx.value(5, isExact ? 2 : 1);
  return /^\+?(\d+(\.\d*|,\d{1,2})?|\.\d+)$/.test(text) ? Number(text.replace(',', '.')) : NaN;
};

/** The weight and height that OBX segments give. An SUV rests on them, so a doubtful one is left out, with a warning. */
export function bodyMeasures(scope: Scope, warnings: string[]): OrderValues {
  const values: OrderValues = {};
  for (const [keyword, { label, names, units, range }] of Object.entries(measures)) {
    const found = scope.filter(
      (one) =>
        one.name === 'OBX' &&
        !/^[DWX]$/.test(one.value(11)) &&
        [1, 2].some((part) => one.value(5, part) !== '') &&
        [1, 2].some((part) => names.test(one.value(3, part).toUpperCase())),
    );
    // The latest by OBX-14, or else the last.
    const obx = found.toSorted((a, b) => a.value(14).localeCompare(b.value(14))).at(-1);
    if (!obx) continue;
    const factor = [1, 2]
      .map((part) =>
        obx
          .value(6, part)
          .toUpperCase()
          .replace(/[[\].]/g, ''),
      )
      .map((unit) => (Object.hasOwn(units, unit) ? (units as Record<string, number>)[unit] : undefined))
      .find(Boolean);
    const value = numberIn(obx) * (factor ?? NaN);
    if (value >= range[0]! && value <= range[1]!) values[keyword] = String(Number(value.toFixed(3)));
    else
      warnings.push(
        `The ${label} was left out: ${factor ? 'OBX-5 is no plausible number' : 'OBX-6 names no known unit'}.`,
      );
  }
  return values;
}

import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';
import { SUV_UNIT } from '../../imaging/values';
import { codeSequence, dcm, snomed, ucum, type Code } from '../sr/code';
import type { Evidence } from '../sr/references';
import {
  CONTAINER,
  cleanLine,
  codeValue,
  contentItem,
  documentModules,
  generalModule,
  imageValue,
  languageAndObserver,
  template,
  type DocumentContext,
} from '../sr/write';

const COMPREHENSIVE_SR = '1.2.840.10008.5.1.4.1.1.88.33';
export const COMPREHENSIVE_3D_SR = '1.2.840.10008.5.1.4.1.1.88.34';

const units = new Map([
  ['', ucum('1', 'no units')],
  ['mm', ucum('mm', 'millimeter')],
  ['mm²', ucum('mm2', 'square millimeter')],
  ['cm³', ucum('cm3', 'cubic centimeter')],
  ['%', ucum('%', 'percent')],
  ['g', ucum('g', 'gram')],
  ['ms', ucum('ms', 'millisecond')],
  ['mm/s', ucum('mm/s', 'millimeter per second')],
  ['cm/s', ucum('cm/s', 'centimeter per second')],
  ['cm/s²', ucum('cm/s2', 'centimeter per second squared')],
  ['Hz', ucum('Hz', 'hertz')],
  ['px', ucum('{pixels}', 'pixels')],
  ['px²', ucum('{square_pixels}', 'square pixels')],
  ['°', ucum('deg', 'degree')],
  ['HU', ucum("[hnsf'U]", 'Hounsfield unit')],
  ['Bq/ml', ucum('Bq/ml', 'Becquerels/milliliter')],
  [SUV_UNIT, ucum('g/ml{SUVbw}', 'Standardized Uptake Value body weight')],
]);

/** UCUM takes any other unit as an annotation in braces. */
const unitOf = (unit: string): Code =>
  units.get(unit) ?? ucum(`{${unit.replace(/[^\w/%.-]/g, '_')}}`, cleanLine(unit));

export const numberValue = (value: number, unit: string): Attributes => ({
  ValueType: 'NUM',
  MeasuredValueSequence: [
    {
      NumericValue: Number(value.toPrecision(6)),
      FloatingPointValue: value,
      MeasurementUnitsCodeSequence: codeSequence(unitOf(unit)),
    },
  ],
});

export interface Contents {
  groups: Attributes[];
  /** Every image that the groups refer to. */
  images: readonly Evidence[];
  /** Some have coordinates in the patient. */
  inSpace: boolean;
}

/** TID 1500. */
export function measurementReport(
  source: DataSet,
  context: DocumentContext,
  { groups, images, inSpace }: Contents,
): Attributes {
  const library = images.map((image) => contentItem('CONTAINS', undefined, imageValue(image)));
  const object = {
    sopClassUid: inSpace ? COMPREHENSIVE_3D_SR : COMPREHENSIVE_SR,
    modality: 'SR',
    seriesDescription: 'Measurements',
  };
  return {
    ...documentModules(source, object, context),
    ...generalModule(source, true, images),
    ...CONTAINER,
    ConceptNameCodeSequence: codeSequence(dcm('126000', 'Imaging Measurement Report')),
    ContentTemplateSequence: template('1500'),
    ContentSequence: [
      ...languageAndObserver(context.authorship),
      contentItem(
        'HAS CONCEPT MOD',
        dcm('121058', 'Procedure reported'),
        codeValue(snomed('363679005', 'Imaging procedure')),
      ),
      contentItem(
        'CONTAINS',
        dcm('111028', 'Image Library'),
        CONTAINER,
        library.length > 0
          ? [contentItem('CONTAINS', dcm('126200', 'Image Library Group'), CONTAINER, library)]
          : [],
      ),
      contentItem('CONTAINS', dcm('126010', 'Imaging Measurements'), CONTAINER, groups),
    ],
  };
}

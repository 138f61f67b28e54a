import type { DataSet } from '../dicom/data-set';
import { readBiplane } from './biplane';
import type { Frame } from './frame';
import { perFrameValue, type FrameAttributes } from './frame-attributes';
import { shownFrames } from './mosaic';
import { nmFrameLabels } from './nm-frames';
import { readPlane } from './read-plane';
import { readTechnique } from './read-technique';

const FOR_PROCESSING = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(1\.[123]\.1|13\.1\.5|14\.2)$/;

/** CID 4014, by SNOMED CT and by the older SNOMED RT codes. */
const mammographyViews = [
  ['CC', '399162004', 'R-10242'],
  ['MLO', '399368009', 'R-10226'],
  ['ML', '399260004', 'R-10224'],
  ['LM', '399352003', 'R-10228'],
  ['LMO', '399099002', 'R-10230'],
  ['FB', '399196006', 'R-10244'],
  ['SIO', '399188001', 'R-102D0'],
  ['XCCL', '399192008', 'R-1024A'],
  ['XCCM', '399101009', 'R-1024B'],
];

const petUnits = new Map(Object.entries({ BQML: 'Bq/ml', CNTS: 'counts', GML: 'g/ml', GY: 'Gy' }));

function readView(dataSet: DataSet): string {
  const code = dataSet.item('ViewCodeSequence');
  const known = code && mammographyViews.find((view) => view.includes(code.string('CodeValue')));
  return known?.[0] ?? (dataSet.string('ViewPosition') || (code?.string('CodeMeaning') ?? ''));
}

function readFrameTime({ dataSet, index }: FrameAttributes): number | undefined {
  const rate = dataSet.number('CineRate') || dataSet.number('RecommendedDisplayFrameRate');
  return [
    perFrameValue(dataSet, 'FrameTimeVector', index + 1),
    dataSet.number('FrameTime'),
    perFrameValue(dataSet, 'FrameTimeVector', index),
    rate && 1000 / rate,
  ].find((time) => time !== undefined && time > 0);
}

/** The unit of modality values. `holder` is the data set that holds the rescale or the table. */
export function readUnit(dataSet: DataSet, holder: DataSet): string {
  const stated =
    dataSet.string('DoseUnits') ||
    holder.item('ModalityLUTSequence')?.string('ModalityLUTType') ||
    dataSet.string('Units') ||
    holder.string('RescaleType');
  if (stated) return stated === 'US' || stated === 'NONE' ? '' : (petUnits.get(stated) ?? stated);
  // PS3.3 C.8.2.1: a CT image names its rescale type only when that is not HU.
  const hounsfield =
    dataSet.string('Modality') === 'CT' &&
    holder.has('RescaleIntercept') &&
    !dataSet.strings('ImageType').includes('LOCALIZER');
  return hounsfield ? 'HU' : '';
}

export type Labels = Pick<
  Frame,
  | 'patientOrientation'
  | 'quadruped'
  | 'frameOfReferenceUid'
  | 'sliceThickness'
  | 'sliceLocation'
  | 'laterality'
  | 'view'
  | 'labels'
  | 'technique'
  | 'lossyRatio'
  | 'forProcessing'
  | 'frameTime'
  | 'modality'
  | 'patientName'
  | 'patientId'
  | 'institution'
  | 'studyUid'
  | 'seriesUid'
  | 'sopInstanceUid'
  | 'sopClassUid'
>;

export function readLabels(frame: FrameAttributes): Labels {
  const { dataSet } = frame;
  const sopClassUid = dataSet.string('SOPClassUID');
  const [right = '', bottom = ''] = frame
    .string('PatientOrientationInFrameSequence', 'PatientOrientation')
    .split('\\');
  const laterality =
    frame.string('FrameAnatomySequence', 'FrameLaterality') ||
    dataSet.string('ImageLaterality') ||
    dataSet.string('Laterality');
  const ratio = dataSet.numbers('LossyImageCompressionRatio').findLast((value) => value > 1);
  const biplane = readBiplane(dataSet);
  const labels = biplane ? [`Plane ${biplane.plane}`] : nmFrameLabels(frame);
  // One location at the top level is not that of each slice in the file.
  const hasSlices = shownFrames(dataSet) > 1 && readPlane(frame).position !== undefined;
  return {
    patientOrientation: right || bottom ? [right, bottom] : undefined,
    quadruped: dataSet.string('AnatomicalOrientationType') === 'QUADRUPED' || undefined,
    frameOfReferenceUid: dataSet.string('FrameOfReferenceUID'),
    sliceThickness: frame.number('PixelMeasuresSequence', 'SliceThickness'),
    sliceLocation:
      perFrameValue(dataSet, 'SliceLocationVector', frame.index) ??
      (hasSlices ? undefined : dataSet.number('SliceLocation')),
    laterality: ['R', 'L', 'B'].includes(laterality) ? laterality : '',
    view: readView(dataSet),
    labels: labels.length > 0 ? labels : undefined,
    technique: readTechnique(frame),
    lossyRatio: ratio,
    forProcessing:
      dataSet.string('PresentationIntentType') === 'FOR PROCESSING' || FOR_PROCESSING.test(sopClassUid),
    frameTime: readFrameTime(frame),
    modality: dataSet.string('Modality'),
    patientName: dataSet.string('PatientName'),
    patientId: dataSet.string('PatientID'),
    institution: dataSet.string('InstitutionName'),
    studyUid: dataSet.string('StudyInstanceUID'),
    seriesUid: dataSet.string('SeriesInstanceUID'),
    sopInstanceUid: dataSet.string('SOPInstanceUID'),
    sopClassUid,
  };
}

import type { DataSet } from '../../dicom/data-set';
import { readModalityTransform, readVois } from '../../imaging/read-luts';
import { readOverlayRuns } from '../../imaging/read-overlays';
import { UNTURNED } from '../../imaging/spatial';
import { StateError, type PresentationState, type References } from './state';

const OVERLAY = '1.2.840.10008.5.1.4.1.1.8';
const MODALITY_LUT = '1.2.840.10008.5.1.4.1.1.10';
const VOI_LUT = '1.2.840.10008.5.1.4.1.1.11';

const labels = new Map([
  [OVERLAY, 'Overlay'],
  [MODALITY_LUT, 'Modality LUT'],
  [VOI_LUT, 'VOI LUT'],
]);

export const isStandalone = (sopClassUid: string): boolean => labels.has(sopClassUid);

/** A standalone overlay, modality LUT or VOI LUT (PS3.3-2004 A.9, A.12, A.13), as a state that changes only that. */
export function readStandalone(dataSet: DataSet, references: References): PresentationState {
  const sopClassUid = dataSet.string('SOPClassUID');
  const overlays = sopClassUid === OVERLAY ? readOverlayRuns(dataSet) : [];
  const statesModality = dataSet.has('ModalityLUTSequence') || dataSet.has('RescaleSlope');
  const modality =
    sopClassUid === MODALITY_LUT && statesModality ? readModalityTransform(dataSet, false) : undefined;
  const voi = sopClassUid === VOI_LUT ? readVois(dataSet, false)[0] : undefined;
  if (!modality && !voi && overlays.length === 0)
    throw new StateError(
      `It holds no usable ${sopClassUid === OVERLAY ? 'overlay' : labels.get(sopClassUid)}.`,
    );
  const number = dataSet.string('OverlayNumber') || dataSet.string('LUTNumber');
  return {
    uid: dataSet.string('SOPInstanceUID'),
    seriesUid: dataSet.string('SeriesInstanceUID'),
    label: `${labels.get(sopClassUid)} ${number}`.trim(),
    description: voi?.explanation || overlays[0]?.planes[0]?.label || dataSet.string('SeriesDescription'),
    creator: '',
    date: dataSet.string('InstanceCreationDate') || dataSet.string('SeriesDate'),
    time: dataSet.string('InstanceCreationTime') || dataSet.string('SeriesTime'),
    references,
    standalone: { modality, voi, overlays },
    spatial: UNTURNED,
    areas: [],
    shutter: undefined,
    overlays: [],
    layers: [],
    markups: [],
    omissions: [],
  };
}

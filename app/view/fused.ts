import { formatDate } from '../dicom/format';
import { valuesConflict } from '../dicom/matching';
import { fusionAdditions, type Additions } from '../volume/additions';
import { movedCut, type Cut } from '../volume/cut';
import { emissionName, type Fusion } from '../volume/fusion/fusion';
import type { Volume } from '../volume/volume';
import { baseOf } from './derived-stacks';
import { cutAt, isPet, petSource, titleOf } from './pet';
import type { Place, StoredStack, ViewerStack } from './stack';
import { storedPlaceOf, type ViewerStudy } from './study';
import type { Patient } from './study-row';

/** The series that a view has over its image, and where that image cuts it. */
export interface FusedSource {
  stack: StoredStack;
  cut: Cut;
  /** Says that it lies in another frame of reference, and of what date it is. */
  caution?: string;
  /** The same without the date. */
  legend?: string;
}

export const areOnePatient = (a: Patient, b: Patient): boolean =>
  a.patientId !== '' &&
  (['patientId', 'issuer', 'birthDate'] as const).every((key) => a[key] === b[key]) &&
  !valuesConflict('PatientName', a.patientName, b.patientName);

/** `other` is the study that an aligned fusion names, if that is here. */
export function fusedSource(
  study: ViewerStudy,
  other: ViewerStudy | undefined,
  place: Place,
  { volume, aligned }: Pick<Fusion, 'volume' | 'aligned'>,
): FusedSource | { missing: string } {
  if (!aligned) return petSource(study, place, volume);
  const [stack, cut] = [other && storedPlaceOf(other, volume)?.stack, cutAt(place)];
  if (!other || !stack) return { missing: 'The series of the other study is not here.' };
  const isOwn = other.row.uid === study.row.uid;
  if (!isOwn && !areOnePatient(study.row, other.row))
    return { missing: 'The other study may be of another patient.' };
  if (!cut) return { missing: 'This image is not a slice through the patient.' };
  const date = isOwn ? '' : ` of another study, ${formatDate(other.row.date) || 'with no date'},`;
  const saying = (origin: string): string =>
    `${emissionName(stack.series.modality)}${origin} aligned ${aligned.how}`;
  const legend = saying(isOwn ? '' : ' of another study,');
  return { stack, cut: movedCut(cut, aligned.rigid), caution: saying(date), legend };
}

/**
 * The series in which a lesion is looked for, or why there is none. On a fused image what is seen as the lesion is its
 * uptake, and under a blend it is the image's own. `studies` are by UID.
 */
export function lesionSource(
  study: ViewerStudy,
  studies: Readonly<Record<string, ViewerStudy>>,
  shown: ViewerStack,
  fusion: Pick<Fusion, 'volume' | 'aligned'> | undefined,
): StoredStack | string {
  const holder = fusion?.aligned ? studies[fusion.aligned.studyUid] : study;
  const over = fusion && holder && storedPlaceOf(holder, fusion.volume)?.stack;
  if (!over || !isPet(over)) return baseOf(shown);
  const name = emissionName(over.series.modality);
  return fusion.aligned
    ? `This ${name} is only aligned with the image. Segment it on its own images, or take it off to segment the ${shown.series.modality}.`
    : over;
}

/** `values` are what `project` reads from the volume on the source's cut. */
export function fusedAdditions(
  { stack, caution, legend }: Omit<FusedSource, 'cut'>,
  values: Float32Array,
  volume: Volume,
  fusion: Fusion,
): Additions {
  const drawn = fusionAdditions(values, volume, fusion, titleOf(stack));
  return caution ? { ...drawn, notices: [caution, ...drawn.notices], legend } : drawn;
}

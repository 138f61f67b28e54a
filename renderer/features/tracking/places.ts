import {
  centreOf,
  expectedIn,
  placesElsewhere,
  proposals,
  type Carry,
  type Proposal,
} from '#app/analysis/track/counterpart';
import type { Lesion } from '#app/analysis/track/lesion';
import { carried } from '#app/view/matches';
import { spaceOf } from '#app/view/space';
import { toast } from '../../ui/components/toast';
import { showImage } from '../../viewer/api';
import { goToPoint } from '../../viewer/positions';
import { activeId, placeAt, tabState, useViewer } from '../../viewer/store';
import { returnToMarkup } from '../markup';
import { findingIn, untrackedIn, type Patient, type PatientStudy } from './patient';

const carryIn =
  (tabId: string): Carry =>
  (point, from, to) =>
    carried(point, from, to, tabState(tabId).matches);

/** Renders again when the tab's studies are aligned anew, or the active viewport shows another frame of reference. */
export function useAlignment(tabId: string): void {
  useViewer((state) => tabState(tabId, state).matches);
  useViewer((state) => placeAt(activeId(tabId), state)?.stack.id);
}

/** The study's measurements that lie where its unpaired lesions are expected. */
export function proposalsFor(tabId: string, patient: Patient, study: PatientStudy): Proposal[] {
  const unpaired = patient.course.lesions.filter(({ uid }) => {
    const finding = findingIn(patient, study.uid, uid);
    return !finding?.size && !finding?.state;
  });
  if (unpaired.length === 0) return [];
  return proposals(
    new Map(unpaired.map(({ uid }) => [uid, placesElsewhere(patient.course, uid, study)])),
    new Map(
      untrackedIn(patient, study)
        .filter(({ isLarge }) => !isLarge)
        .flatMap(({ id, figures: { place, size } }) => (place ? [[id, { place, size }] as const] : [])),
    ),
    carryIn(tabId),
  );
}

export const NOT_ALIGNED = 'This study is not aligned with one that has it, so no place is proposed.';

/** Where a lesion is expected in the active viewport, or why that cannot be said. */
export function expectedPlace(
  tabId: string,
  { course }: Patient,
  study: PatientStudy,
  lesion: Lesion,
): Parameters<typeof goToPoint>[1] | string {
  const places = placesElsewhere(course, lesion.uid, study);
  if (places.length === 0) return 'It has no measurement, and so no place.';
  const shown = placeAt(activeId(tabId));
  const point = shown && expectedIn(places, spaceOf(shown), carryIn(tabId));
  return point ? { space: spaceOf(shown), point } : NOT_ALIGNED;
}

/** Goes to a lesion's measurement in a study, or else to where it is expected there. Aligned viewports follow. */
export function goToLesion(tabId: string, patient: Patient, study: PatientStudy, lesion: Lesion): void {
  const { place, image } = findingIn(patient, study.uid, lesion.uid) ?? {};
  if (image) {
    const id = study.draft?.entries.find((entry) => entry.lesion === lesion.uid)?.measurement;
    const markup = study.measurements.find((one) => one.id === id)?.markup;
    if (markup) returnToMarkup(tabId, study.uid, markup);
    else if (!showImage(tabId, study.uid, { uid: image.uid, frame: image.frame ?? 1 }))
      toast('Its image is not here.');
    if (place && !markup) goToPoint({ tabId, cell: -1 }, { space: place.space, point: centreOf({ place }) });
    return;
  }
  const expected = expectedPlace(tabId, patient, study, lesion);
  if (typeof expected === 'string') toast(expected);
  else goToPoint({ tabId, cell: -1 }, expected);
}

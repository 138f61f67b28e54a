import { useMemo } from 'react';
import { cutAt } from '#app/view/pet';
import { fusionAdditions, NO_ADDITIONS, notice, type Additions } from '#app/volume/additions';
import type { Subject } from '../../viewer/api';
import { useAwaiting, useValuesOnCut } from '../volume';
import { useLaidMap } from './laid-maps';

/** A map is drawn as a fused PET is, by either back end. */
export function useMapAdditions(subject: Subject | undefined): Additions {
  const { tabId, stack, index = 0, view } = subject ?? {};
  const map = useLaidMap(tabId, stack);
  const place = useMemo(() => stack && { stack, index }, [stack, index]);
  const isFused = Boolean(view?.fusion);
  const volume = typeof map?.volume === 'object' ? map.volume : undefined;
  const cut = useMemo(() => {
    const own = volume && place && !isFused ? cutAt(place) : undefined;
    return own?.frameOfReference === volume?.layout.frameOfReference ? own : undefined;
  }, [volume, place, isFused]);
  const { values, draft, onGpu } = useValuesOnCut(cut && volume, place, cut);
  useAwaiting(subject, draft);
  return useMemo(() => {
    if (map && volume && isFused) return notice(`${map.plan.title} is not shown with a fusion`);
    if (!map || !volume || !cut || !values) return NO_ADDITIONS;
    const { fusion, plan } = map;
    const drawn = fusionAdditions(values, volume, fusion, plan.title);
    const legend = `In colour: ${plan.title}`;
    const reduced = volume.notices.filter((text) => text.startsWith('Reduced')).map((text) => `Map: ${text}`);
    return {
      ...drawn,
      fused: cut.plane && { volume, fusion, cut, tint: drawn.tints[0]! },
      captions: [legend],
      legend,
      notices: draft && (!onGpu || cut.slab) ? [...reduced, 'Map at reduced quality'] : reduced,
    };
  }, [map, volume, isFused, cut, values, draft, onGpu]);
}

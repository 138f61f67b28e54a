import { useEffect, useMemo, useState } from 'react';
import type { Calibre } from '#app/analysis/vessel/calibre';
import { stenosisOf, type Marks, type Stenosis } from '#app/analysis/vessel/stenosis';
import { messageOf } from '#app/base/errors';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { onThread } from '../../pixels/analysis/tasks';
import { volumes } from '../../pixels/frames';
import { volumeKeyOf } from '../../pixels/stacks';
import { stackOfPath, type Path } from '../volume';

type Reading = Calibre & { unit: string };

/** The panel, the viewports and the report share one reading, for as long as the points and the images stay. */
const readings = new WeakMap<Path['points'], { key: string; reading: Promise<Reading> }>();

export function readCalibre(tabId: string, stack: StoredStack, points: Path['points']): Promise<Reading> {
  const key = volumeKeyOf(stack);
  if (readings.get(points)?.key !== key) {
    const reading = volumes.want(stack, tabId).done.then(async (volume) => ({
      ...(await onThread(new AbortController().signal, (tasks) => tasks.calibreAlong(volume, points))),
      unit: volume.like.unit,
    }));
    readings.set(points, { key, reading });
    reading.catch(() => readings.get(points)?.reading === reading && readings.delete(points));
  }
  return readings.get(points)!.reading;
}

/** Or why there is none. */
export function tryStenosis(calibre: Calibre, marks: Marks | undefined): Stenosis | string {
  try {
    return stenosisOf(calibre, marks);
  } catch (error) {
    return messageOf(error);
  }
}

export interface Measured {
  calibre: Reading;
  found: Stenosis | string;
}

/** The figures of a vessel as it now is, or why there are none. Never those of an earlier line or of replaced images. */
export function useMeasured(tabId: string, study?: ViewerStudy, path?: Path): Measured | string | undefined {
  const stack = study && path?.vessel && stackOfPath(study, path);
  const [points, marks, key] = [path?.points, path?.vessel, stack && volumeKeyOf(stack)];
  const [result, setResult] = useState<{ of: string; value: Reading | string }>();
  const of = `${key} ${points?.join()}`;
  useEffect(() => {
    if (!stack || !points) return;
    const stop = new AbortController();
    void readCalibre(tabId, stack, points)
      .catch(messageOf)
      .then((value) => stop.signal.aborted || setResult({ of, value }));
    return () => stop.abort();
  }, [tabId, stack, points, of]);
  const value = result?.of === of ? result.value : undefined;
  return useMemo(
    () => (typeof value === 'object' ? { calibre: value, found: tryStenosis(value, marks) } : value),
    [value, marks],
  );
}

export const COLOURS = { narrowest: '#ff8a65', reference: '#64b5f6' };

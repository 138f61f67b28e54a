import { useEffect, useState } from 'react';
import { messageOf } from '#app/base/errors';
import { DEFORMABLE_REGISTRATION, readRegistration, type Registration } from '#app/objects/registration/read';
import { SPATIAL_REGISTRATION } from '#app/objects/registration/write';
import { seriesName, type ViewerStudy } from '#app/view/study';
import { readObject } from '../../ui/objects';

/** A study's registration objects, oldest first, and why any of them is not applied. */
export interface Registrations {
  usable: Registration[];
  failures: string[];
}

const NONE: Registrations = { usable: [], failures: [] };

/** Undefined while they are read. */
export function useRegistrations({ row: { source }, others }: ViewerStudy): Registrations | undefined {
  const objects = others.flatMap((series) =>
    series.instances
      .filter(({ sopClassUid }) => [SPATIAL_REGISTRATION, DEFORMABLE_REGISTRATION].includes(sopClassUid))
      .map(({ uid, revision }) => ({ uid, revision, name: seriesName(series) })),
  );
  const key = JSON.stringify([source, objects]);
  const [read, setRead] = useState<Registrations & { key: string }>();
  useEffect(() => {
    let live = true;
    const reading = objects.map(({ uid, name }) =>
      readObject({ source, uid })
        .then(readRegistration)
        .catch(
          (error: unknown) => `The registration in ${name.toLowerCase()} is not applied. ${messageOf(error)}`,
        ),
    );
    void Promise.all(reading).then((all) => {
      const usable = all
        .filter((one) => typeof one !== 'string')
        .sort((a, b) => a.made.localeCompare(b.made));
      if (live) setRead({ key, usable, failures: all.filter((one) => typeof one === 'string') });
    });
    return () => void (live = false);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `key` names the objects.
  }, [key]);
  return objects.length === 0 ? NONE : read?.key === key ? read : undefined;
}

import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { FilmWarning } from '#app/contract/print/film';
import { transport, useEvent } from '../../../platform/transport';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';
import { showReasons } from '../../../ui/components/reasons';
import { useFilm } from './store';

const PAUSE_MS = 200;

/** The last warnings stay until the next are in, so that the sheets do not jump at each change. */
export function useWarnings(): FilmWarning[] {
  const composition = useFilm((state) => state.settled);
  const [warnings, setWarnings] = useState<FilmWarning[]>([]);
  const [revision, setRevision] = useState(0);
  const revise = (): void => setRevision((last) => last + 1);
  useEvent('reconnected', revise);
  useEvent('sources.changed', revise);
  useEvent('studies.changed', ({ uids }) => {
    if (uids.length === 0 || composition.cells.some((cell) => cell && uids.includes(cell.view.studyUid)))
      revise();
  });
  useEffect(() => {
    let live = true;
    const check = async (): Promise<void> => {
      const found = await transport
        .request('film.check', { composition })
        .catch((error: unknown): FilmWarning[] => [
          {
            kind: 'layout',
            blocking: true,
            message: `The film could not be checked. ${messageOf(error)}`,
            cellIds: [],
          },
        ]);
      if (live) setWarnings(found.filter(({ kind }) => kind !== 'empty'));
    };
    const timer = setTimeout(() => void check(), PAUSE_MS);
    return () => {
      live = false;
      clearTimeout(timer);
    };
  }, [composition, revision]);
  return composition.cells.length > 0 ? warnings : [];
}

/** One banner for each kind. */
export function Warnings({ warnings }: { warnings: FilmWarning[] }): ReactElement[] {
  return [...Map.groupBy(warnings, ({ kind }) => kind)].map(([kind, alike]) => {
    const ids = alike.flatMap(({ cellIds }) => cellIds);
    const list = (): void =>
      showReasons(
        'Warnings',
        alike.map(({ sheet, message }) => ({ path: sheet ? `Sheet ${sheet}` : '', reason: message })),
      );
    const actions = (
      <>
        {alike.length > 1 && <Button onClick={list}>{(alike.length - 1).toLocaleString()} more…</Button>}
        {ids.length > 0 && (
          <Button onClick={() => useFilm.setState({ selected: new Set(ids), current: ids[0] })}>
            Select them
          </Button>
        )}
      </>
    );
    return (
      <Banner
        key={kind}
        tone={alike[0]!.blocking || kind === 'patients' ? 'error' : 'warning'}
        actions={actions}
      >
        {alike[0]!.message}
      </Banner>
    );
  });
}

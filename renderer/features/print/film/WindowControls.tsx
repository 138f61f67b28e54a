import { ChevronDown } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import type { VoiWindow } from '#app/imaging/frame';
import { describeVoi } from '#app/view/labels';
import { AS_FILED } from '#app/view/view';
import { nearestWindow } from '#app/view/windowing';
import { Button } from '../../../ui/components/Button';
import { DropdownMenu } from '../../../ui/components/Menu';
import { attempt } from '../../../ui/components/toast';
import { presetsOf } from '../../../viewer/settings';
import { changeViews, isRendering, setWindow, startWindowing } from './adjusting';
import { useDrawn } from './previews';
import { leadingCell, useFilm } from './store';

const FAILURE = 'Could not change the window';

function Value({
  label,
  value,
  set,
}: {
  label: string;
  value: number | undefined;
  set(value: number): void;
}): ReactElement {
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed?.trim() && Number.isFinite(Number(typed))) set(Number(typed));
    setTyped(undefined);
  };
  return (
    <label className="film-line muted">
      {label[0]}
      <input
        aria-label={label}
        title={label}
        disabled={value === undefined}
        value={typed ?? (value === undefined ? '' : Number(value.toPrecision(5)))}
        onChange={({ target }) => setTyped(target.value)}
        onBlur={commit}
        onKeyDown={({ key }) => key === 'Enter' && commit()}
      />
    </label>
  );
}

/** The leading image's window, in figures and as presets. */
export function WindowControls(): ReactElement {
  const leader = useFilm((state) => leadingCell(state));
  const drawn = useDrawn((all) => (leader && !isRendering(leader) ? all[leader.id]?.voi : undefined));
  const chosen = leader?.view.voi;
  const window = drawn && (chosen?.kind === 'window' && !chosen.suvFactor ? chosen : nearestWindow(drawn));
  const [presets, setPresets] = useState<{ label: string; preset: VoiWindow }[]>([]);
  const apply = (next: VoiWindow): void => void attempt(FAILURE, () => setWindow(() => next));
  const change = (part: Partial<VoiWindow>): void => apply({ ...window!, explanation: undefined, ...part });
  const load = (): void => {
    setPresets([]);
    void attempt(FAILURE, async () => {
      const { frame } = await startWindowing();
      setPresets(
        presetsOf(frame).map(({ window: preset }) => ({ label: describeVoi(preset, frame), preset })),
      );
    });
  };
  const items = [
    { label: 'The file’s window', run: () => changeViews(() => ({ voi: AS_FILED.voi })) },
    ...presets.map(({ label, preset }) => ({ label, run: () => apply(preset) })),
  ];
  return (
    <>
      <DropdownMenu items={items} onOpen={load}>
        <Button variant="quiet" disabled={!window}>
          Presets
          <ChevronDown aria-hidden />
        </Button>
      </DropdownMenu>
      <Value label="Width" value={window?.width} set={(width) => width > 0 && change({ width })} />
      <Value label="Level" value={window?.center} set={(center) => change({ center })} />
    </>
  );
}

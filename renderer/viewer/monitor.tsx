import { Dialog as Radix } from 'radix-ui';
import { useLayoutEffect, useRef, useState, type ReactElement } from 'react';
import { PixelsPerMm } from '#app/contract/settings';
import { testPattern } from '#app/imaging/test-pattern';
import { fillRgba } from '../pixels/rgba';
import { transport } from '../platform/transport';
import { Button } from '../ui/components/Button';
import { Dialog, showDialog } from '../ui/components/Dialog';
import { attempt } from '../ui/components/toast';
import { useViewerSettings } from './settings';
import { useDeviceSize } from './use-surface';

/** In CSS pixels. */
const BAR = 400;

function Calibration({ onClose }: { onClose(saved: boolean): void }): ReactElement {
  const [text, setText] = useState('');
  const { monitor, monitors } = useViewerSettings();
  const pixels = Math.round(BAR * devicePixelRatio);
  const { data: pixelsPerMm } = PixelsPerMm.safeParse(pixels / Number(text.replace(',', '.')));
  const save = async (): Promise<void> => {
    const next = [{ name: monitor, pixelsPerMm }, ...monitors.filter(({ name }) => name !== monitor)].slice(
      0,
      100,
    );
    const saved = await attempt('Could not save the calibration', () =>
      transport.request('settings.set', { values: { 'viewer.monitors': next } }),
    );
    if (!saved) return;
    useViewerSettings.setState(saved.viewer);
    onClose(true);
  };
  return (
    <Dialog
      wide
      title="Calibrate this monitor"
      description="Hold a ruler against the screen and measure the bar from end to end."
      onClose={() => onClose(false)}
      footer={
        <>
          <Button onClick={() => onClose(false)}>Cancel</Button>
          <Button variant="primary" type="submit" form="monitor-length" disabled={!pixelsPerMm}>
            Save
          </Button>
        </>
      }
    >
      <form
        id="monitor-length"
        onSubmit={(event) => {
          event.preventDefault();
          void save();
        }}
      >
        <div className="ruler-bar" style={{ width: pixels / devicePixelRatio }} />
        <label>
          Length in millimetres{' '}
          <input
            inputMode="decimal"
            size={8}
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        </label>
        <p className="muted">
          {pixelsPerMm
            ? `That is ${Math.round(pixelsPerMm * 25.4)} pixels to the inch.`
            : text &&
              `Give a length from ${Math.ceil(pixels / PixelsPerMm.maxValue!)} to ${Math.floor(pixels / PixelsPerMm.minValue!)} mm.`}
        </p>
      </form>
    </Dialog>
  );
}

/** Whether a calibration was saved. */
export const calibrateMonitor = (): Promise<boolean> =>
  new Promise((resolve) =>
    showDialog((close) => (
      <Calibration
        onClose={(saved) => {
          close();
          resolve(saved);
        }}
      />
    )),
  );

function Pattern(): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useDeviceSize(canvas);
  useLayoutEffect(() => {
    if (!size) return;
    const rgba = new ImageData(size.width, size.height);
    fillRgba(testPattern(size.width, size.height), rgba);
    canvas.current!.getContext('2d')!.putImageData(rgba, 0, 0);
  }, [size]);
  return <canvas ref={canvas} width={size?.width} height={size?.height} />;
}

export const showTestPattern = (): void =>
  showDialog((close) => (
    <Radix.Root open onOpenChange={close}>
      <Radix.Portal>
        <Radix.Content className="test-pattern" onClick={close}>
          <Pattern />
          <Radix.Title hidden>Grayscale test pattern</Radix.Title>
          <Radix.Description>
            Every small square should show, the ramp should be smooth and the lines sharp. Esc closes.
          </Radix.Description>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  ));

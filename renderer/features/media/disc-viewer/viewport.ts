import type { Entry, StudyHeading } from '#app/features/media/disc-viewer';
import { withStackWindow } from '#app/imaging/automatic-window';
import type { Frame, Voi, VoiWindow } from '#app/imaging/frame';
import { edgeLetters } from '#app/imaging/orientation';
import { renderFrame } from '#app/imaging/pipeline';
import type { VoiChoice } from '#app/view/view';
import {
  chooseWindow,
  describeWindow,
  dragged,
  nearestWindow,
  presetsFor,
  resolveVoi,
} from '#app/view/windowing';
import { byId, create, say } from './elements';
import { loadFrame } from './load';

type Stack = Extract<Entry, { kind: 'stack' }>;

const [MIN_ZOOM, MAX_ZOOM] = [0.25, 64];
const OWN_WINDOW: VoiChoice = { kind: 'file', index: 0 };
const FIRST_LOOK = { choice: OWN_WINDOW as VoiChoice, invert: false, zoom: 1, x: 0, y: 0 };

/** Shows one stack. Its text follows the image displayed, not the one requested. */
export class Viewport {
  private wanted: { stack: Stack; heading: StudyHeading; index: number } | undefined;
  private shown: { stack: Stack; heading: StudyHeading; index: number; frame: Frame | string } | undefined;
  private loading = false;
  private look = { ...FIRST_LOOK };
  private readonly picture = create('canvas');

  get index(): number {
    return this.wanted?.index ?? 0;
  }

  private get frame(): Frame | undefined {
    return typeof this.shown?.frame === 'object' ? this.shown.frame : undefined;
  }

  get voi(): Voi | undefined {
    return this.frame && resolveVoi(this.frame, this.look.choice);
  }

  open(stack: Stack, heading: StudyHeading): void {
    [this.wanted, this.shown] = [{ stack, heading, index: 0 }, undefined];
    byId<HTMLInputElement>('slider').max = String(stack.parts.length);
    this.reset();
    this.goTo(0);
  }

  goTo(index: number): void {
    if (!this.wanted) return;
    this.wanted = { ...this.wanted, index: Math.max(0, Math.min(this.wanted.stack.parts.length - 1, index)) };
    byId<HTMLInputElement>('slider').value = String(this.index + 1);
    if (!this.loading) void this.catchUp();
  }

  /** One frame is read at a time, so a slow disc skips frames and does not fall behind. */
  private async catchUp(): Promise<void> {
    this.loading = true;
    try {
      while (
        this.wanted &&
        (this.wanted.stack !== this.shown?.stack || this.wanted.index !== this.shown.index)
      ) {
        const asked = this.wanted;
        const frame = await loadFrame(asked.stack.parts[asked.index]!);
        if (asked.stack !== this.wanted.stack) continue;
        this.shown = {
          ...asked,
          frame: typeof frame === 'object' ? withStackWindow(frame, asked.stack.tones) : frame,
        };
        this.render();
      }
    } finally {
      this.loading = false;
    }
  }

  reset(): void {
    this.look = { ...FIRST_LOOK };
    this.render();
  }

  invert(): void {
    this.look.invert = !this.look.invert;
    this.render();
  }

  /** Undefined selects the file's own window. */
  setWindow(window: VoiWindow | undefined): void {
    if (this.frame) this.look.choice = window ? chooseWindow(this.frame, window) : OWN_WINDOW;
    this.render();
  }

  choosePreset(index: number): void {
    this.setWindow(this.frame && presetsFor(this.frame)[index]);
  }

  dragWindow(start: Voi, dx: number, dy: number): void {
    if (this.frame) this.setWindow(dragged(this.frame, start, [dx, dy]));
  }

  zoomBy(factor: number): void {
    const { zoom, x, y } = this.look;
    const next = Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, zoom * factor));
    Object.assign(this.look, { zoom: next, x: (x * next) / zoom, y: (y * next) / zoom });
    this.draw();
  }

  panBy(dx: number, dy: number): void {
    this.look.x += dx;
    this.look.y += dy;
    this.draw();
  }

  private render(): void {
    const { frame, voi, picture } = this;
    if (frame && voi) {
      const { columns, rows, channels, data } = renderFrame(frame, { voi, invert: this.look.invert });
      const image = new ImageData(columns, rows);
      const [rgba, step] = [image.data.fill(255), channels === 3 ? 1 : 0];
      for (let from = 0, to = 0; from < data.length; from += channels, to += 4) {
        rgba[to] = data[from]!;
        rgba[to + 1] = data[from + step]!;
        rgba[to + 2] = data[from + 2 * step]!;
      }
      [picture.width, picture.height] = [columns, rows];
      picture.getContext('2d')!.putImageData(image, 0, 0);

      const { width, center } = nearestWindow(voi);
      byId<HTMLInputElement>('width').value = String(Number(width.toPrecision(6)));
      byId<HTMLInputElement>('level').value = String(Number(center.toPrecision(6)));
      const names = ['Window…', 'Default', ...presetsFor(frame).map(({ explanation }) => explanation)];
      byId('presets').replaceChildren(...names.map((name) => create('option', name)));
    }
    this.draw();
  }

  draw(): void {
    const canvas = byId<HTMLCanvasElement>('canvas');
    const { frame } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (frame) {
      const { zoom, x, y } = this.look;
      const tall = frame.rows * frame.aspectRatio;
      const scale = zoom * Math.min(canvas.width / frame.columns, canvas.height / tall);
      const [width, height] = [frame.columns * scale, tall * scale];
      const context = canvas.getContext('2d')!;
      context.imageSmoothingQuality = scale < 1 ? 'high' : 'low';
      context.drawImage(
        this.picture,
        (canvas.width - width) / 2 + x * devicePixelRatio,
        (canvas.height - height) / 2 + y * devicePixelRatio,
        width,
        height,
      );
    }
    this.label();
  }

  private label(): void {
    const { shown, frame, voi, look } = this;
    say('patient', shown?.heading.patient, shown?.heading.identity);
    say(
      'study',
      shown?.heading.study,
      shown?.stack.title,
      frame && `${frame.laterality} ${frame.view}`.trim(),
    );
    say(
      'place',
      shown && `Image ${shown.index + 1} of ${shown.stack.parts.length}`,
      voi && (voi.kind === 'window' ? `${describeWindow(voi)} ${frame!.unit}` : "The file's own grey table"),
      frame && `Zoom ${Math.round(look.zoom * 100)}%`,
    );
    const ratio = frame?.lossyRatio ? ` ${Number(frame.lossyRatio.toFixed(1))}:1` : '';
    say(
      'notices',
      frame?.lossy && `Lossy compression${ratio}`,
      frame?.forProcessing && 'For processing',
      look.invert && 'Inverted',
      !!shown?.stack.gaps.length && 'There are gaps between slices',
      'Not for diagnosis',
    );
    say('fault', typeof shown?.frame === 'string' && `This image cannot be shown. ${shown.frame}`);
    const letters = frame && edgeLetters(frame);
    for (const edge of ['left', 'right', 'top', 'bottom'] as const) say(edge, letters?.[edge]);
  }
}

import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Rectangle } from '#app/imaging/drawing';
import type { Picture } from '#app/imaging/picture';

const POINTS_PER_MM = 72 / 25.4;
const [CATALOG, PAGES] = [1, 2];

const points = (millimetres: number): string => (millimetres * POINTS_PER_MM).toFixed(4);
const refs = (ids: number[]): string => ids.map((id) => `${id} 0 R`).join(' ');

/** Writes pages of shaded rectangles and lossless images as they come (ISO 32000-1). Lengths are in millimetres. */
export class PdfWriter {
  /** By object number. */
  private readonly offsets = [0, 0, 0];
  private readonly pages: number[] = [];
  private written = 0;
  private drawing: string[] = [];
  private images: number[] = [];

  constructor(
    private readonly file: FileHandle,
    private readonly size: { width: number; height: number },
  ) {}

  /** `brightness` runs from 0 to 1. */
  shade({ x, y, width, height }: Rectangle, brightness: number): void {
    const box = [x, this.size.height - y - height, width, height].map(points).join(' ');
    this.drawing.push(`${brightness.toFixed(4)} g ${box} re f`);
  }

  async image({ x, y, width, height }: Rectangle, { columns, rows, channels, data }: Picture): Promise<void> {
    const space = channels === 3 ? 'DeviceRGB' : 'DeviceGray';
    const id = await this.stream(
      `/Type /XObject /Subtype /Image /Width ${columns} /Height ${rows} /ColorSpace /${space} /BitsPerComponent 8 /Filter /FlateDecode`,
      await promisify(deflate)(data, { level: 3 }),
    );
    const matrix = [width, 0, 0, height, x, this.size.height - y - height].map(points).join(' ');
    this.images.push(id);
    this.drawing.push(`q ${matrix} cm /I${id} Do Q`);
  }

  async endPage(): Promise<void> {
    const contents = await this.stream('', Buffer.from(this.drawing.join('\n')));
    const images = this.images.map((id) => `/I${id} ${refs([id])}`).join(' ');
    const box = [0, 0, this.size.width, this.size.height].map(points).join(' ');
    this.pages.push(
      await this.object([
        `<< /Type /Page /Parent ${refs([PAGES])} /MediaBox [${box}] /Contents ${refs([contents])} /Resources << /XObject << ${images} >> >> >>`,
      ]),
    );
    [this.drawing, this.images] = [[], []];
  }

  async end(): Promise<void> {
    await this.object([`<< /Type /Pages /Kids [${refs(this.pages)}] /Count ${this.pages.length} >>`], PAGES);
    // Fitting to the paper would undo true size.
    const preferences = '/ViewerPreferences << /PrintScaling /None >>';
    await this.object([`<< /Type /Catalog /Pages ${refs([PAGES])} ${preferences} >>`], CATALOG);
    const { length } = this.offsets;
    const entries = this.offsets.map((offset, id) =>
      id === 0 ? '0000000000 65535 f \n' : `${String(offset).padStart(10, '0')} 00000 n \n`,
    );
    const trailer = `trailer\n<< /Size ${length} /Root ${refs([CATALOG])} >>\nstartxref\n${this.written}\n%%EOF\n`;
    await this.write(`xref\n0 ${length}\n${entries.join('')}${trailer}`);
  }

  private stream(entries: string, bytes: Uint8Array): Promise<number> {
    return this.object([`<< ${entries} /Length ${bytes.length} >>\nstream\n`, bytes, '\nendstream']);
  }

  private async object(parts: (string | Uint8Array)[], id = this.offsets.length): Promise<number> {
    if (this.written === 0) await this.write('%PDF-1.6\n%\xe2\xe3\xcf\xd3\n');
    this.offsets[id] = this.written;
    for (const part of [`${id} 0 obj\n`, ...parts, '\nendobj\n']) await this.write(part);
    return id;
  }

  private async write(part: string | Uint8Array): Promise<void> {
    const bytes = typeof part === 'string' ? Buffer.from(part, 'latin1') : part;
    await this.file.writeFile(bytes);
    this.written += bytes.length;
  }
}

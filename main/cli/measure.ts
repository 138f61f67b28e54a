import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { Point } from '#app/imaging/drawing';
import type { Frame } from '#app/imaging/frame';
import { probe, unitOf } from '#app/imaging/values';
import { formatQuantity } from '#app/objects/markup/labels';
import { measureOnTrace } from '#app/objects/markup/measure-trace';
import { basisLabels, lengthAlong, rulerFor } from '#app/objects/markup/ruler';
import { explain } from '../base/files/system-errors';
import { Pictures } from '../codecs/pictures/pictures';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, printLine, tell } from './output';

export interface MeasureOptions {
  frame: number;
  line?: Point[];
  point?: Point[];
}

interface Result {
  json: object;
  text: string;
}

function outside({ columns, rows }: Frame, point: Point): RequestError {
  return new RequestError(
    'usage',
    `The point ${point.join()} lies outside the image, which has ${columns} columns and ${rows} rows.`,
  );
}

function measureLine(frame: Frame, points: Point[]): Result {
  const stray = points.find(([x, y]) => x < 0 || y < 0 || x > frame.columns || y > frame.rows);
  if (stray) throw outside(frame, stray);
  const onTrace = measureOnTrace(frame, points)?.quantities;
  if (onTrace) {
    const { value, unit } = onTrace[0]!;
    return {
      json: { value, unit, calibration: 'region', quantities: onTrace },
      text: `${onTrace.map(formatQuantity).join(', ')} (${basisLabels.region})`,
    };
  }
  const ruler = rulerFor(frame, points);
  const length = { value: lengthAlong(points, ruler), unit: ruler.unit };
  return {
    json: { ...length, calibration: ruler.calibration },
    text: `${formatQuantity({ name: 'length', ...length })} (${basisLabels[ruler.calibration]})`,
  };
}

function measurePoint(frame: Frame, point: Point): Result {
  const found = probe(frame, point);
  if (found.kind === 'outside') throw outside(frame, point);
  if (found.kind === 'colour')
    return { json: { value: found.value, unit: 'RGB' }, text: `${found.value.join(', ')} RGB` };
  if (found.kind === 'unmapped')
    throw new Error(`The pixel is stored as ${found.stored}, to which the file gives no real-world value.`);
  if (frame.suv && 'missing' in frame.suv) tell(`No SUV. ${frame.suv.missing}`);
  const reading = { value: found.value, unit: unitOf(frame) };
  const padding = found.kind === 'padding';
  return {
    json: { ...reading, ...(padding && { padding }) },
    text: formatQuantity({ name: 'value', ...reading }) + (padding ? ' (outside the scanned field)' : ''),
  };
}

export async function measure(
  invocation: Invocation,
  file: string,
  options: MeasureOptions,
): Promise<ExitStatus> {
  const { line, point } = options;
  if (!line === !point) throw new RequestError('usage', 'Give either --line X1,Y1,X2,Y2 or --point X,Y.');
  const pictures = new Pictures();
  const frame = await pictures
    .frame(resolve(file), options.frame)
    .catch((error: unknown) => Promise.reject(new Error(`${file} cannot be measured. ${explain(error)}`)))
    .finally(() => pictures.close());
  frame.notices?.forEach((notice) => tell(`${notice}.`));
  const { json, text } = line ? measureLine(frame, line) : measurePoint(frame, point![0]!);
  if (invocation.json) printJson(json);
  else printLine(text);
  return DONE;
}

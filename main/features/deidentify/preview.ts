import { setImmediate as breathe } from 'node:timers/promises';
import type { Comparison, Likeness, Survey } from '#app/contract/deidentify/profiles';
import { concatBytes } from '#app/dicom/byte-source';
import type { DataSet } from '#app/dicom/data-set';
import { normalizeDate } from '#app/dicom/format';
import { parseFile } from '#app/dicom/parse-file';
import { compare } from '#app/features/deidentify/compare';
import { countPatients, identityOf, type Identity } from '#app/features/deidentify/identity';
import { isImage } from '#app/imaging/layout';
import { readSuvScale } from '#app/imaging/suv';
import { textLayoutKeyOf, riskOf } from '#app/objects/identifying';
import { openDicomFile } from '../../base/files/dicom-file';
import { readObjectBytes } from '../../base/files/object-bytes';
import { rewriteFile } from '../../base/files/rewrite-file';
import type { Deidentifier } from './file';

const hasSuv = (dataSet: DataSet): boolean => 'factor' in (readSuvScale(dataSet) ?? {});

/** A file that cannot be read is passed over here, and named when the work is done. */
export async function survey(
  objects: Iterable<{ uid: string; path: string }>,
  signal: AbortSignal,
): Promise<Survey> {
  const [identities, dates] = [new Map<string, Identity>(), new Set<string>()];
  const [likenesses, samples] = [new Map<string, Likeness>(), new Map<string, Survey['samples'][number]>()];
  const risks: Survey['risks'] = {};
  for (const { uid, path } of objects) {
    signal.throwIfAborted();
    await breathe();
    using file = await openDicomFile(path).catch(() => undefined);
    if (!file) continue;
    const { dataSet } = file;
    const text = dataSet.string.bind(dataSet);
    const identity = identityOf(dataSet);
    identities.set(JSON.stringify(identity), identity);
    dates.add(normalizeDate(text('StudyDate')));
    const risk = riskOf(dataSet);
    if (risk) risks[risk] = (risks[risk] ?? 0) + 1;
    if (!samples.has(text('SeriesInstanceUID'))) {
      const label = `${text('Modality')} series ${text('SeriesNumber')} ${text('SeriesDescription')}`.trim();
      samples.set(text('SeriesInstanceUID'), { uid, label, suv: hasSuv(dataSet) });
    }
    if (!isImage(dataSet)) continue;
    const [likeness, columns, rows] = [
      textLayoutKeyOf(dataSet),
      dataSet.number('Columns') ?? 0,
      dataSet.number('Rows') ?? 0,
    ];
    const label = `${text('Modality')} ${columns}×${rows} ${text('ManufacturerModelName')}`.trim();
    if (!likenesses.has(likeness))
      likenesses.set(likeness, { likeness, label, columns, rows, risk, uids: [], frames: [] });
    likenesses.get(likeness)!.uids.push(uid);
    likenesses.get(likeness)!.frames.push(Math.max(1, Math.floor(dataSet.number('NumberOfFrames') ?? 1)));
    likenesses.get(likeness)!.risk ??= risk;
  }
  const date = [...dates].filter(Boolean).sort()[0] ?? '';
  return {
    patients: countPatients(identities.values()),
    date,
    risks,
    likenesses: [...likenesses.values()],
    samples: [...samples.values()],
  };
}

/** By the very edits that the real thing makes, on the object without its pixels. */
export async function preview(path: string, deidentifier: Deidentifier): Promise<Comparison> {
  const before = parseFile(await readObjectBytes(path, false));
  using whole = await openDicomFile(path);
  const chunks = await Array.fromAsync(rewriteFile(before, deidentifier.plan(whole).edits));
  const after = parseFile(concatBytes(chunks)).dataSet;
  const changes = compare(before.dataSet, after).filter(({ name }) => name !== 'PixelData');
  return { changes, losesSuv: hasSuv(before.dataSet) && !hasSuv(after) };
}

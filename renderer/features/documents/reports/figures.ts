import { messageOf } from '#app/base/errors';
import { findStorageClass } from '#app/dicom/sop-classes';
import { DEFAULT_STYLE, drawShapes } from '#app/imaging/draw';
import type { Point } from '#app/imaging/drawing';
import { edgeLetters } from '#app/imaging/orientation';
import { renderFrame } from '#app/imaging/pipeline';
import type { KeptWindow } from '#app/objects/kept-window';
import { drawnShapes, leaderOf, MARKUP_COLOUR, markupsOn, withDrawnShutter } from '#app/objects/markup/drawn';
import { calibrationOf } from '#app/objects/markup/ruler';
import { shutterOf } from '#app/objects/markup/shapes';
import { isoDate } from '#app/objects/report/measurement-lines';
import type { Figure } from '#app/objects/report/page';
import type { Reference } from '#app/objects/sr/read';
import type { Evidence } from '#app/objects/sr/references';
import { measureVisiting, visitingShapes } from '#app/view/figures';
import { noticesOf } from '#app/view/labels';
import { sightingsOn } from '#app/view/sightings';
import type { Place } from '#app/view/stack';
import { placeOf } from '#app/view/study';
import { FITTED, transformOf } from '#app/view/transform';
import { resolveVoi } from '#app/view/windowing';
import { frames } from '../../../pixels/frames';
import { loadPet } from '../../../pixels/pet';
import { fillRgba } from '../../../pixels/rgba';
import { draftKeyOf } from '../../../platform/draft-key';
import type { ViewerStudy } from '../../../viewer/api';
import { locate } from '../../../viewer/instances';
import { commonMarkups } from '../../markup';
import { documentsOf } from '../document-list';
import { keyDrafts } from '../key-images';
import { imageLabel } from '../studies';
import { distinctImages } from './measurements';

const MOST_FIGURES = 48;
/** In pixels, for about 85 mm of paper. */
const SIDE = 1000;
const PEN = 2.4;

/** Titles that withdraw their images (PS3.16 CID 7010). */
const REJECTIONS = ['113001', '113037', '113038', '113039'];

/** The images of the study's current selections, and marks that are not yet saved. */
export async function keyImagesOf(study: ViewerStudy): Promise<Evidence[]> {
  const saved = (await documentsOf(study)).flatMap(({ selection, superseded, evidence = [] }) =>
    !selection ||
    superseded ||
    (selection.title.scheme === 'DCM' && REJECTIONS.includes(selection.title.value))
      ? []
      : selection.references.flatMap(({ uid, frames, window }) => {
          const object = evidence.find((one) => one.uid === uid);
          if (!object || findStorageClass(object.sopClassUid)?.kind !== 'image') return [];
          return (frames.length > 0 ? frames : [undefined]).map((frame) => ({ ...object, frame, window }));
        }),
  );
  return distinctImages([...saved, ...((await keyDrafts.get(draftKeyOf(study.row)))?.images ?? [])]);
}

/** The whole image in the window that it was marked in, with the markup that it had at `until`. */
async function draw(
  study: ViewerStudy,
  place: Place,
  window: KeptWindow | undefined,
  until: number,
): Promise<[picture: string, notices: string[]]> {
  const [draftKey, image] = [draftKeyOf(study.row), place.stack.images[place.index]!];
  const [frame, all] = await Promise.all([frames.load(image), commonMarkups(draftKey, until)]);
  const markups = markupsOn(all, image);
  const drawn = shutterOf(markups, frame.aspectRatio);
  const source = new ImageData(frame.columns, frame.rows);
  const look = window && { voi: resolveVoi(frame, window.voi), invert: window.invert };
  fillRgba(renderFrame(frame, { ...look, shutter: drawn && withDrawnShutter(frame.shutter, drawn) }), source);

  const tallness = Math.min(1, Math.max(0.5, (frame.rows * frame.aspectRatio) / frame.columns));
  const size = { width: SIDE, height: Math.round(SIDE * tallness) };
  const canvas = Object.assign(document.createElement('canvas'), size);
  const context = canvas.getContext('2d')!;
  const transform = transformOf(frame, FITTED, size);
  context.fillRect(0, 0, size.width, size.height);
  context.imageSmoothingQuality = 'high';
  context.setTransform(...transform.matrix);
  context.drawImage(await createImageBitmap(source), 0, 0);
  context.resetTransform();

  const calibration = calibrationOf(all, image);
  const shapes = await Promise.all(
    markups.map(async (markup) => [
      ...leaderOf(markup),
      ...drawnShapes(markup, frame, calibration, transform, false, await loadPet(study, markup)),
    ]),
  );
  const visiting = await measureVisiting(sightingsOn(study, all, place), all, {
    frame: frames.load,
    pet: (markup) => loadPet(study, markup),
  });
  shapes.push(visitingShapes(visiting, { ...place, frame, transform }));
  const mapping = {
    ...size,
    image: ([x, y]: Point): Point => transform.toCanvas([x, y]),
    display: ([x, y]: Point): Point => [x * size.width, y * size.height],
  };
  const fontSize = DEFAULT_STYLE.fontSize * PEN;
  drawShapes(context, shapes.flat(), mapping, {
    colour: MARKUP_COLOUR,
    lineWidth: DEFAULT_STYLE.lineWidth * PEN,
    fontSize,
  });

  const { left, top } = edgeLetters(frame, { rotation: 0, flipHorizontal: false });
  Object.assign(context, {
    font: `${fontSize}px sans-serif`,
    fillStyle: '#fff',
    shadowColor: '#000',
    shadowBlur: 4,
  });
  context.fillText(left, fontSize / 2, size.height / 2);
  context.fillText(top, size.width / 2, fontSize * 1.2);
  const side = [frame.laterality, frame.view].filter(Boolean).join(' ');
  return [
    canvas.toDataURL('image/jpeg', 0.92),
    [side, window?.fusion ? 'Shown without its fusion' : '', ...noticesOf(study.row, frame)].filter(Boolean),
  ];
}

/** Pictures of the images that a report names. One that cannot be drawn says so, and is not silently left out. */
export async function figuresOf(
  studies: readonly ViewerStudy[],
  own: ViewerStudy,
  references: readonly Reference[],
  until: number,
): Promise<Figure[]> {
  const named = references.flatMap(({ uid, frames, window }) =>
    (frames.length > 0 ? frames : [1]).map((frame) => ({ uid, frame, window })),
  );
  const distinct = [...new Map(named.map((one) => [`${one.uid} ${one.frame}`, one])).values()];
  const figures: Figure[] = [];
  for (const name of distinct.slice(0, MOST_FIGURES)) {
    const found = locate(studies, name.uid);
    const place = found && placeOf(found.study, name);
    if (!found || !place) {
      figures.push({ caption: 'An image that the report names is not in this library.' });
      continue;
    }
    const { row } = found.study;
    const label = [
      row.uid !== own.row.uid && `Study of ${isoDate(row.date) || 'no date'}`,
      imageLabel(found, name.frame),
      found.series.description,
    ];
    const captioned = (...more: string[]): string => [...label, ...more].filter(Boolean).join(' · ');
    try {
      const [picture, notices] = await draw(found.study, place, name.window, until);
      figures.push({ caption: captioned(...notices), picture });
    } catch (error) {
      figures.push({ caption: captioned(`It cannot be shown. ${messageOf(error)}`) });
    }
  }
  const rest = distinct.length - MOST_FIGURES;
  return rest > 0 ? [...figures, { caption: `Further images that are not shown: ${rest}.` }] : figures;
}

import type { CellOrder, Composition, FilmCell, SheetFacts } from '../../contract/print/film';
import type { Rectangle } from '../../imaging/drawing';
import { studyUidsIn } from '../../view/view';
import { boxesOf } from './boxes';
import { filmOf } from './films';

export interface Box extends Rectangle {
  /** Its ImageBoxPosition, from 1. */
  position: number;
  /** Its place in the composition's cells. Undefined for one that follows the sheet's last. */
  index: number | undefined;
  /** Undefined where it is empty. */
  order: CellOrder | undefined;
}

export interface Sheet extends SheetFacts {
  /** Every box of the layout. */
  boxes: Box[];
}

/** The indices of the cells on each sheet. A sheet with no image is left out. */
function paginate({ cells, preset }: Composition, room: number): number[][] {
  const pages: number[][] = [];
  cells.forEach((cell, index) => {
    if (!cell && preset.emptyCells === 'close') return;
    const page = pages.at(-1);
    if (page && page.length < room && !cell?.newSheet) page.push(index);
    else pages.push([index]);
  });
  return pages.filter((page) => page.some((index) => cells[index]));
}

function studiesOf(cells: FilmCell[]): SheetFacts['studies'] {
  const studies = cells.flatMap(({ source, view }) => studyUidsIn(view).map((uid) => ({ source, uid })));
  return [...new Map(studies.map((study) => [`${study.source} ${study.uid}`, study])).values()];
}

/** The sheets as they print, for the screen, the printer and the PDF alike. Throws a `LayoutError`. */
export function sheetsOf(composition: Composition): Sheet[] {
  const { cells, preset, look, header, footer } = composition;
  const rectangles = boxesOf(preset);
  const { pitch } = filmOf(preset);
  const pages = paginate(composition, rectangles.length);
  const edge = preset.orientation === 'PORTRAIT' ? 'left' : 'top';

  return pages.map((page, i) => {
    const cellAt = (at: number): FilmCell | undefined => cells[page[at] ?? -1] ?? undefined;
    const filled = rectangles.filter((_, at) => cellAt(at));
    const least = (rank: (box: Rectangle) => number): Rectangle =>
      filled.reduce((best, box) => (rank(box) < rank(best) - 1e-6 ? box : best));
    const top = least(({ y }) => y);
    const bottom = least(({ y, height }) => -y - height);
    const marked = look.trueSize && (edge === 'left' ? least(({ x }) => x) : top);
    const sheet = {
      number: i + 1,
      count: pages.length,
      studies: studiesOf(page.flatMap((index) => cells[index] ?? [])),
    };

    const boxes = rectangles.map((rectangle, at): Box => {
      const cell = cellAt(at);
      const captions = {
        header: rectangle === top && header.shown ? header.text : '',
        footer: rectangle === bottom && footer.shown ? footer.text : '',
        sheet,
      };
      const order: CellOrder | undefined = cell && {
        cell,
        width: rectangle.width,
        height: rectangle.height,
        pitch,
        look,
        colour: preset.pixels === 'colour',
        reversed: preset.polarity === 'REVERSE',
        ...((captions.header || captions.footer) && { captions }),
        ...(rectangle === marked && { marker: edge }),
      };
      return { ...rectangle, position: at + 1, index: page[at], order };
    });
    return { ...sheet, boxes };
  });
}

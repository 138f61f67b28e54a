import { readFileSync } from 'node:fs';
import { getDocument, OPS } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { range } from '../support/objects';

/** Each page's size and images in millimetres, as pdf.js reads them. */
export async function pagesOf(path) {
  const document = await getDocument({ data: new Uint8Array(readFileSync(path)), stopAtErrors: true })
    .promise;
  const mm = (points) => (points * 25.4) / 72;
  const pages = [];
  for (const number of range(document.numPages)) {
    const page = await document.getPage(number);
    const { fnArray, argsArray } = await page.getOperatorList();
    const images = [];
    for (const [i, operation] of fnArray.entries()) {
      if (operation !== OPS.paintImageXObject) continue;
      const [width, , , height, x, y] = argsArray[fnArray.lastIndexOf(OPS.transform, i)].map(mm);
      const image = await new Promise((resolve) => page.objs.get(argsArray[i][0], resolve));
      const channels = image.data.length / image.width / image.height;
      images.push({
        x,
        y,
        width,
        height,
        picture: { columns: image.width, rows: image.height, channels, data: image.data },
      });
    }
    pages.push({ size: page.view.slice(2).map(mm), images });
  }
  await document.destroy();
  return pages;
}

/** One picture on each page, in millimetres. Nothing is wider than the page, so paper that is too small crops the sheet and never shrinks it. */
export const paperPage = (
  { width, height }: { width: number; height: number },
  pictures: readonly string[],
): string =>
  `<!doctype html><title>Film</title><style>
    @page { margin: 0 }
    body { margin: 0 }
    div { height: 100vh; overflow: hidden; contain: strict }
    div + div { break-before: page }
    img { display: block; width: ${width}mm; height: ${height}mm }
  </style>${pictures.map((url) => `<div><img src="${url}"></div>`).join('')}`;

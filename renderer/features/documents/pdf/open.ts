import { getDocument, PDFWorker, type PDFDocumentProxy } from 'pdfjs-dist';
import PdfWorker from 'pdfjs-dist/build/pdf.worker.min.mjs?worker';
import jpeg2000Url from 'pdfjs-dist/wasm/openjpeg_nowasm_fallback.js?url';

/** Fonts and character maps come as lazy chunks, because the page may fetch nothing. */
const resources = import.meta.glob<string>(
  [
    '../../../node_modules/pdfjs-dist/standard_fonts/*.{pfb,ttf}',
    '../../../node_modules/pdfjs-dist/cmaps/*.bcmap',
  ],
  { query: '?url&inline', import: 'default', exhaustive: true },
);

class BundledData {
  async fetch({ filename }: { filename: string }): Promise<Uint8Array> {
    const load = Object.entries(resources).find(([path]) => path.endsWith(`/${filename}`))?.[1];
    if (!load) throw new Error(`${filename} is not bundled.`);
    const dataUrl = await load();
    return Uint8Array.from(atob(dataUrl.slice(dataUrl.indexOf(',') + 1)), (character) =>
      character.charCodeAt(0),
    );
  }
}

/** Each document has its own worker, so that closing one frees everything, even in the middle of a page. */
export function openPdf(bytes: Uint8Array): { opened: Promise<PDFDocumentProxy>; close(): void } {
  const port = new PdfWorker();
  const task = getDocument({
    data: bytes.slice(),
    worker: PDFWorker.create({ port }),
    isEvalSupported: false,
    useWasm: false,
    useWorkerFetch: false,
    useSystemFonts: false,
    BinaryDataFactory: BundledData,
    // pdf.js appends its decoder's file name to this, and the query makes that harmless.
    wasmUrl: `${new URL(jpeg2000Url, location.href).href}?/`,
  });
  return {
    opened: task.promise,
    close: () => {
      void task.destroy().catch(() => undefined);
      setTimeout(() => port.terminate(), 1000);
    },
  };
}

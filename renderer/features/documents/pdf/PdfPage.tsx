import { RenderingCancelledException, TextLayer, type PDFDocumentProxy, type RenderTask } from 'pdfjs-dist';
import { useEffect, useRef, useState, type CSSProperties, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { Banner } from '../../../ui/components/Banner';

const MAX_CANVAS_PIXELS = 2 ** 24;

export interface PageSize {
  width: number;
  height: number;
}

interface Props {
  pdf: PDFDocumentProxy;
  number: number;
  /** CSS pixels to a point. */
  scale: number;
  /** In points. Used until the page's own size is known. */
  likelySize: PageSize;
}

/** It holds pixels only while it is near the view. */
export function PdfPage({ pdf, number, scale, likelySize }: Props): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const [near, setNear] = useState(false);
  const [size, setSize] = useState(likelySize);
  const [error, setError] = useState('');

  useEffect(() => {
    const root = box.current!.closest('.document-scroll');
    const observer = new IntersectionObserver((entries) => setNear(entries.at(-1)!.isIntersecting), {
      root,
      rootMargin: '100% 0px',
    });
    observer.observe(box.current!);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    const holder = box.current!;
    if (!near) return void holder.replaceChildren();
    let live = true;
    let task: RenderTask | undefined;
    const draw = async (): Promise<void> => {
      const page = await pdf.getPage(number);
      if (!live) return;
      const { width, height } = page.getViewport({ scale: 1 });
      setSize({ width, height });
      const viewport = page.getViewport({
        scale: Math.min(scale * devicePixelRatio, Math.sqrt(MAX_CANVAS_PIXELS / (width * height))),
      });
      const canvas = Object.assign(document.createElement('canvas'), {
        width: Math.ceil(viewport.width),
        height: Math.ceil(viewport.height),
      });
      task = page.render({ canvas, viewport });
      await task.promise;
      if (!live) return;
      const container = Object.assign(document.createElement('div'), { className: 'pdf-text' });
      holder.replaceChildren(canvas, container);
      await new TextLayer({
        textContentSource: page.streamTextContent(),
        container,
        viewport: page.getViewport({ scale }),
      }).render();
      page.cleanup();
    };
    draw().catch(
      (failure: unknown) =>
        live && !(failure instanceof RenderingCancelledException) && setError(messageOf(failure)),
    );
    return () => {
      live = false;
      task?.cancel();
    };
  }, [pdf, number, scale, near]);

  const style = {
    width: size.width * scale,
    height: size.height * scale,
    '--total-scale-factor': scale,
  } as CSSProperties;
  return (
    <>
      {error && (
        <Banner tone="error">
          Page {number} cannot be drawn. {error}
        </Banner>
      )}
      <div ref={box} className="pdf-page" role="group" aria-label={`Page ${number}`} style={style} />
    </>
  );
}

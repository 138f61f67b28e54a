import './pdf.css';
import { ChevronDown, ChevronUp, Download, MoveHorizontal, ZoomIn, ZoomOut } from 'lucide-react';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import { useEffect, useLayoutEffect, useRef, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { readPdf } from '#app/objects/pdf/pdf';
import { may } from '../../../platform/access';
import { noteOutput } from '../../../platform/audit';
import { shell } from '../../../platform/shell';
import { Banner } from '../../../ui/components/Banner';
import { IconButton } from '../../../ui/components/Button';
import { attempt } from '../../../ui/components/toast';
import type { ViewProps } from '../view-props';
import { openPdf } from './open';
import { PdfPage, type PageSize } from './PdfPage';

const MAX_PAGES = 5000;
const PIXELS_PER_POINT = 96 / 72;
const [MIN_ZOOM, MAX_ZOOM, ZOOM_STEP] = [0.25, 5, 1.25];
const MARGINS = 40;

interface Opened {
  pdf: PDFDocumentProxy;
  first: PageSize;
}

function Pages({ pdf, first, saveButton }: Opened & { saveButton: ReactElement | false }): ReactElement {
  const scroller = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [chosenZoom, setZoom] = useState<number>();
  const [page, setPage] = useState(1);
  const count = Math.min(pdf.numPages, MAX_PAGES);
  const clamp = (value: number): number => Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, value));
  const zoom = clamp(chosenZoom ?? (width - MARGINS) / first.width / PIXELS_PER_POINT);

  useEffect(() => {
    const element = scroller.current!;
    const observer = new ResizeObserver(() => setWidth(element.offsetWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const scrolled = useRef(0);
  useLayoutEffect(
    () => void (scroller.current!.scrollTop = scrolled.current * scroller.current!.scrollHeight),
    [zoom],
  );

  const pages = (): HTMLElement[] => [...scroller.current!.querySelectorAll<HTMLElement>('.pdf-page')];
  const turnTo = (number: number): void =>
    scroller.current!.scrollTo({ top: pages()[number - 1]!.offsetTop - 8 });
  const onScroll = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current!;
    scrolled.current = scrollTop / scrollHeight;
    const atEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1;
    setPage(
      atEnd ? count : Math.max(1, pages().findLastIndex(({ offsetTop }) => offsetTop <= scrollTop + 40) + 1),
    );
  };

  return (
    <>
      <div className="document-bar">
        <IconButton
          icon={ChevronUp}
          label="Previous page"
          disabled={page === 1}
          onClick={() => turnTo(page - 1)}
        />
        <IconButton
          icon={ChevronDown}
          label="Next page"
          disabled={page === count}
          onClick={() => turnTo(page + 1)}
        />
        <span className="spacer">
          Page {page} of {pdf.numPages}
        </span>
        <IconButton icon={ZoomOut} label="Smaller" onClick={() => setZoom(clamp(zoom / ZOOM_STEP))} />
        {Math.round(zoom * 100)}%
        <IconButton icon={ZoomIn} label="Larger" onClick={() => setZoom(clamp(zoom * ZOOM_STEP))} />
        <IconButton
          icon={MoveHorizontal}
          label="Fit the width"
          pressed={chosenZoom === undefined}
          onClick={() => setZoom(undefined)}
        />
        {saveButton}
      </div>
      {count < pdf.numPages && <Banner tone="warning">Only the first {MAX_PAGES} pages are shown.</Banner>}
      <div ref={scroller} className="document-scroll pdf" tabIndex={0} onScroll={onScroll}>
        {width > 0 &&
          Array.from({ length: count }, (_, i) => (
            <PdfPage key={i} pdf={pdf} number={i + 1} scale={zoom * PIXELS_PER_POINT} likelySize={first} />
          ))}
      </div>
    </>
  );
}

export default function PdfView({ file: { dataSet } }: ViewProps): ReactElement {
  const [{ opened, error }, setResult] = useState<{ opened?: Opened; error?: string }>({});
  useEffect(() => {
    let live = true;
    let close: (() => void) | undefined;
    const open = async (): Promise<Opened> => {
      const opening = openPdf(readPdf(dataSet));
      close = opening.close;
      const pdf = await opening.opened;
      return { pdf, first: (await pdf.getPage(1)).getViewport({ scale: 1 }) };
    };
    open().then(
      (result) => live && setResult({ opened: result }),
      (failure: unknown) => {
        const locked = (failure as Error).name === 'PasswordException';
        if (live) setResult({ error: locked ? 'It is locked with a password.' : messageOf(failure) });
      },
    );
    return () => {
      live = false;
      close?.();
    };
  }, [dataSet]);

  const save = async (): Promise<void> => {
    const saved = await shell.request('shell.saveFile', {
      name: 'document.pdf',
      filters: [{ name: 'PDF', extensions: ['pdf'] }],
      bytes: readPdf(dataSet).slice(),
    });
    if (saved) await noteOutput('exported', 'Saved a PDF', [dataSet.string('StudyInstanceUID')]);
  };
  const saveButton = may('audit.note') && (
    <IconButton
      icon={Download}
      label="Save a copy…"
      onClick={() => void attempt('Could not save the PDF', save)}
    />
  );
  if (error)
    return (
      <Banner tone="error" actions={saveButton}>
        This PDF cannot be shown. {error}
      </Banner>
    );
  return opened ? <Pages {...opened} saveButton={saveButton} /> : <div className="placeholder">Reading…</div>;
}

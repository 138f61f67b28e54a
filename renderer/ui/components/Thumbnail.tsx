import { ImageOff } from 'lucide-react';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { FrameRef } from '#app/imaging/references';
import { transport } from '../../platform/transport';

interface Props {
  frame: FrameRef;
  revision: string;
  /** The side of the square, in CSS pixels. */
  size?: number;
}

/** Asks for its picture once it is scrolled into view. */
export function Thumbnail({ frame: { source, uid, frame }, revision, size = 96 }: Props): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const key = [source, uid, frame, revision].join(' ');
  const [result, setResult] = useState<{ key: string; url?: string; error?: string }>();

  useEffect(() => {
    let [live, url] = [true, ''];
    const load = async (): Promise<void> => {
      const pixels = Math.max(16, Math.min(1024, Math.round(size * devicePixelRatio)));
      const png = await transport.request('frames.thumbnail', { source, uid, frame, size: pixels });
      if (!live) return;
      url = URL.createObjectURL(new Blob([png as Uint8Array<ArrayBuffer>], { type: 'image/png' }));
      setResult({ key, url });
    };
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      load().catch((error: unknown) => live && setResult({ key, error: messageOf(error) }));
    });
    observer.observe(box.current!);
    return () => {
      live = false;
      observer.disconnect();
      URL.revokeObjectURL(url);
    };
  }, [source, uid, frame, key, size]);

  const { url, error } = (result?.key === key && result) || {};
  return (
    <div ref={box} className="thumbnail" style={{ width: size, height: size }} title={error}>
      {url && <img src={url} alt="" draggable={false} />}
      {error && <ImageOff role="img" aria-label={error} />}
    </div>
  );
}

import { FileText, ImageIcon, ImageOff } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Reference } from '#app/objects/sr/read';
import { relationOf } from '#app/view/study';
import { Thumbnail } from '../../ui/components/Thumbnail';
import { attempt } from '../../ui/components/toast';
import { ownStudyOf, type ViewerStudy } from '../../viewer/api';
import { locate } from '../../viewer/instances';
import { classNameOf } from './document-list';
import { follow, imageLabel } from './studies';

interface Props {
  tabId: string;
  studies: readonly ViewerStudy[];
  reference: Reference;
  /** The size of a thumbnail to show with it. */
  thumbnail?: number | undefined;
}

const MOST_FRAMES = 50;

function FrameLink({
  tabId,
  studies,
  reference,
  thumbnail,
  frame,
}: Props & { frame?: number }): ReactElement {
  const found = locate(studies, reference.uid);
  const isImage = (found?.instance.frames.length ?? 0) > 0;
  const label = found && (isImage ? imageLabel(found, frame) : classNameOf(found.instance.sopClassUid));
  if (!found || !label)
    return (
      <span className="reference absent">
        <ImageOff aria-hidden />
        {classNameOf(reference.sopClassUid)}
        {frame && `, frame ${frame}`}: not found here
      </span>
    );
  const { row } = found.study;
  const own = ownStudyOf(tabId)?.row;
  return (
    <button
      type="button"
      className="reference"
      onClick={() =>
        void attempt('Could not show it', () => follow(tabId, { ...reference, frames: frame ? [frame] : [] }))
      }
    >
      {isImage && thumbnail ? (
        <Thumbnail
          frame={{ source: row.source, uid: reference.uid, frame: frame ?? 1 }}
          revision={found.instance.revision}
          size={thumbnail}
        />
      ) : isImage ? (
        <ImageIcon aria-hidden />
      ) : (
        <FileText aria-hidden />
      )}
      <span>
        {label}
        {reference.stateUid && ', with its presentation state'}
      </span>
      {own && own.uid !== row.uid && <span className="badge warning">{relationOf(row, own)}</span>}
    </button>
  );
}

/** A link for each frame that a reference names, or a note that the object is absent. */
export function ReferenceLink(props: Props): ReactElement {
  const { frames } = props.reference;
  if (frames.length === 0) return <FrameLink {...props} />;
  return (
    <>
      {frames.slice(0, MOST_FRAMES).map((frame, i) => (
        <FrameLink key={i} {...props} frame={frame} />
      ))}
      {frames.length > MOST_FRAMES && ` and ${frames.length - MOST_FRAMES} more frames`}
    </>
  );
}

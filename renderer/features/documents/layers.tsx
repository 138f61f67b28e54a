import './documents.css';
import { Play, Star } from 'lucide-react';
import type { ReactElement } from 'react';
import { REJECTED } from '#app/objects/key-objects/titles';
import { readWorkingState, SECONDARY_CAPTURE } from '#app/objects/snapshot/snapshot';
import { sameCode } from '#app/objects/sr/code';
import { instanceOf } from '#app/view/study';
import { uidOf } from '#app/volume/image-name';
import { draftKeyOf } from '../../platform/draft-key';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { useObject } from '../../ui/objects';
import { useStudies } from '../../viewer/api';
import type { LayerProps } from '../../viewer/extensions';
import { useDocuments } from './document-list';
import { keyDrafts, names } from './key-images';
import { resume } from './snapshot';
import { useOwnStudy } from './studies';

/** Names the selections that hold the image on show, since one of them may reject it. */
export function KeyImageLayer({ tabId, row, image }: LayerProps): ReactElement | false {
  const marked = keyDrafts.use(draftKeyOf(useOwnStudy(tabId)?.row))?.images.some((one) => names(one, image));
  const saved = useDocuments(useStudies(tabId)[row.uid]).filter(
    ({ selection, superseded }) =>
      !superseded &&
      selection?.references.some(
        ({ uid, frames }) => uid === uidOf(image) && (frames.length === 0 || frames.includes(image.frame)),
      ),
  );
  const words = new Set([...(marked ? ['Key image'] : []), ...saved.map(({ title }) => title)]);
  return (
    words.size > 0 && (
      <div
        className="key-mark"
        data-rejected={saved.some(({ selection }) => sameCode(selection?.title, REJECTED)) || undefined}
      >
        <Star aria-hidden fill={marked ? 'currentColor' : 'none'} />
        <span className="ellipsis">{[...words].join(' · ')}</span>
      </div>
    )
  );
}

export function ResumeLayer({ tabId, stack, index, image }: LayerProps): ReactElement | undefined {
  const isSnapshot = instanceOf(stack, index)?.sopClassUid === SECONDARY_CAPTURE && stack.images.length === 1;
  const { dataSet } = useObject(isSnapshot && !image.derived ? image : undefined);
  const state = dataSet && readWorkingState(dataSet);
  return (
    state && (
      <Button
        className="resume"
        icon={Play}
        onClick={() => void attempt('Could not resume', () => resume(tabId, state))}
      >
        Resume this view
      </Button>
    )
  );
}

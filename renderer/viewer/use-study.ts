import { useEffect, useLayoutEffect, useRef } from 'react';
import type { StoredViewerImage } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import type { StudyRef } from '#app/view/study-row';
import { frames } from '../pixels/frames';
import { studyChanged, useRequest, type Requested } from '../platform/transport';
import type { Tab } from '../ui/navigation';
import { viewerExtensions } from './extensions';
import { putStudy } from './store';

/** Keeps a study of the tab up to date in the store, while `wanted`. */
export function useStudyFeed(tab: Tab, { source, uid }: StudyRef, wanted = true): Requested<unknown> {
  const study = { source, uid };
  const request = useRequest('studies.get', wanted ? study : null, [studyChanged(study)]);
  const { data } = request;
  viewerExtensions.studyHooks.forEach((hook) => hook(study, wanted, !!data?.study.purged));
  useLayoutEffect(() => {
    if (data !== undefined) putStudy(tab.id, tab.study.uid, uid, data);
  }, [tab.id, tab.study.uid, uid, data]);
  return request;
}

/** Keeps what has been read of a tab's studies in step with them. */
export function useRevisedFrames(studies: Record<string, ViewerStudy>): void {
  const last = useRef<StoredViewerImage[]>([]);
  useEffect(() => {
    const images = Object.values(studies).flatMap(({ stacks }) => stacks.flatMap((stack) => stack.images));
    frames.revise(last.current, images);
    last.current = images;
  }, [studies]);
}

import { useLayoutEffect } from 'react';
import type { StudyRef } from '#app/contract/studies';
import type { Tab } from '../navigation';
import { studyChanged, useRequest, type Requested } from '../transport';
import { putStudy } from './store';

/** Keeps a study of the tab up to date in the store, while `wanted`. */
export function useStudyFeed(tab: Tab, { source, uid }: StudyRef, wanted = true): Requested<unknown> {
  const study = { source, uid };
  const request = useRequest('studies.get', wanted ? study : null, [studyChanged(study)]);
  const { data } = request;
  useLayoutEffect(() => {
    if (data !== undefined) putStudy(tab.id, tab.study.uid, uid, data);
  }, [tab.id, tab.study.uid, uid, data]);
  return request;
}

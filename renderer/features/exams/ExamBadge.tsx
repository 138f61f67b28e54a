import type { ReactElement } from 'react';
import { useRequest } from '../../platform/transport';

/** Tells on every screen that an exam is open. */
export function ExamBadge(): ReactElement | undefined {
  const { data } = useRequest('exams.list', {}, ['exams.changed']);
  return data?.open ? <span className="badge accent">Exam open</span> : undefined;
}

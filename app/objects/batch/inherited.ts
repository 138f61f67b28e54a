import type { DataSet } from '../../dicom/data-set';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { mayBeBurnedIn } from '../snapshot/snapshot';
import type { finder } from './classes';

/** What every derived series takes from its source. */
export function inherited(source: DataSet, find: ReturnType<typeof finder>, laterality: string): Attributes {
  const side = ['R', 'L'].includes(laterality) ? laterality : '';
  return {
    // Without a frame of reference the source's coordinates hold only within it, and these only within the new series.
    FrameOfReferenceUID: find('FrameOfReferenceUID') ?? createUid(),
    PositionReferenceIndicator: find('PositionReferenceIndicator') ?? '',
    BodyPartExamined: find('BodyPartExamined'),
    Laterality: side || (find('BodyPartExamined') && !source.has('Laterality') ? undefined : ''),
    BurnedInAnnotation: mayBeBurnedIn(source) ? 'YES' : 'NO',
  };
}

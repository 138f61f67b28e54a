import type { ReactElement } from 'react';
import type { StationStatus } from '#app/contract/station';

export function HeldBadge({ status }: { status: StationStatus | undefined }): ReactElement | false {
  const held = status?.heldCount ?? 0;
  return held > 0 && <span className="badge warning">{held} held</span>;
}

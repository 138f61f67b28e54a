import { useMemo } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { columns, type Column } from './columns';
import { useWorklist } from './store';

export const columnsFor = (source: string): Column[] =>
  columns.filter(({ sort }) => source === LIBRARY || sort !== 'receivedAt');

export const isShown = ({ heading, choice }: Column, chosen: Record<string, boolean>): boolean =>
  choice === 'always' || (chosen[heading] ?? choice !== 'hidden');

export function useShownColumns(source: string): Column[] {
  const chosen = useWorklist((state) => state.columns);
  return useMemo(() => columnsFor(source).filter((column) => isShown(column, chosen)), [source, chosen]);
}

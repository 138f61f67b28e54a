import { Columns3 } from 'lucide-react';
import type { ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { Priority, priorityLabels, ReadingStatus, statusLabels } from '#app/view/reading-status';
import { Button } from '../ui/components/Button';
import { DropdownMenu, type MenuEntry } from '../ui/components/Menu';
import { Chip, toggled } from './Chip';
import { columnsFor, isShown } from './chosen-columns';
import { changeSearch, useWorklist } from './store';

function ReadingChips(): ReactElement {
  const { statuses = [], priorities = [] } = useWorklist((state) => state.search);
  return (
    <>
      <div className="chips" role="group" aria-label="Reading status">
        {ReadingStatus.options.map((status) => (
          <Chip
            key={status}
            label={statusLabels[status]}
            pressed={statuses.includes(status)}
            onClick={() => changeSearch({ statuses: toggled(statuses, status) })}
          />
        ))}
      </div>
      <div className="chips priorities" role="group" aria-label="Priority">
        {Priority.options.toReversed().map((priority) => (
          <Chip
            key={priority}
            label={priorityLabels[priority]}
            pressed={priorities.includes(priority)}
            onClick={() => changeSearch({ priorities: toggled(priorities, priority) })}
          />
        ))}
      </div>
    </>
  );
}

function ColumnMenu({ source }: { source: string }): ReactElement {
  const chosen = useWorklist((state) => state.columns);
  const items: MenuEntry[] = [
    ...columnsFor(source).map((column) => ({
      label: column.heading,
      checked: isShown(column, chosen),
      disabled: column.choice === 'always',
      staysOpen: true,
      run: () => useWorklist.setState({ columns: { ...chosen, [column.heading]: !isShown(column, chosen) } }),
    })),
    'separator',
    { label: 'Usual columns', run: () => useWorklist.setState({ columns: {} }) },
  ];
  return (
    <DropdownMenu items={items}>
      <Button variant="quiet" icon={Columns3}>
        Columns
      </Button>
    </DropdownMenu>
  );
}

/** Over the table: what is left to read, and how it is shown. */
export function ListBar({ source, count }: { source: string; count: string }): ReactElement {
  return (
    <div className="list-bar">
      {source === LIBRARY && <ReadingChips />}
      <span className="spacer" />
      <p className="study-count" role="status">
        {count}
      </p>
      <ColumnMenu source={source} />
    </div>
  );
}

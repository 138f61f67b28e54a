import { Search, X } from 'lucide-react';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import type { DateChip } from '#app/contract/settings';
import { useRequest } from '../platform/transport';
import { Button } from '../ui/components/Button';
import { Chip, toggled } from './Chip';
import { AddFilter, FilterBar } from './FilterBar';
import { SavedSearches } from './SavedSearches';
import { SEARCH_BOX_ID } from './search-box';
import { changeSearch, isFiltering, NO_SEARCH, useWorklist } from './store';
import { sourceChanged } from './use-rows';

const dateChips: [DateChip, string][] = [
  ['today', 'Today'],
  ['yesterday', 'Yesterday'],
  ['week', 'Week'],
];

interface Props {
  source: string;
  /** Offered beside those that the source has. */
  modalities?: string[];
  onLeave(): void;
  children?: ReactNode;
}

export function SearchBar({ source, modalities = [], onLeave, children }: Props): ReactElement {
  const search = useWorklist((state) => state.search);
  const present = useRequest('studies.modalities', { source }, [sourceChanged(source)]).data ?? [];
  const { StudyDate: _, ...undated } = search.keys ?? {};
  const toggle = (modality: string): void =>
    changeSearch({ modalities: toggled(search.modalities, modality) });
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Escape') changeSearch({ text: '' });
    else if (event.key === 'ArrowDown' || event.key === 'Enter') onLeave();
    else return;
    event.preventDefault();
  };
  return (
    <>
      <div className="screen-bar search-bar" role="search">
        <label className="search-box">
          <Search aria-hidden />
          <input
            id={SEARCH_BOX_ID}
            role="searchbox"
            aria-label="Search studies"
            placeholder="Name, patient ID, accession, date, exam"
            spellCheck={false}
            autoComplete="off"
            autoFocus
            value={search.text}
            onChange={(event) => changeSearch({ text: event.target.value })}
            onKeyDown={onKeyDown}
          />
        </label>
        <div className="chips" role="group" aria-label="Study date">
          {dateChips.map(([date, label]) => (
            <Chip
              key={date}
              label={label}
              pressed={search.date === date}
              onClick={() => changeSearch({ date: search.date === date ? 'any' : date, keys: undated })}
            />
          ))}
        </div>
        <div className="chips modalities" role="group" aria-label="Modality">
          {[...new Set([...present, ...modalities, ...search.modalities])].sort().map((modality) => (
            <Chip
              key={modality}
              label={modality}
              pressed={search.modalities.includes(modality)}
              onClick={() => toggle(modality)}
            />
          ))}
        </div>
        {children}
        <AddFilter />
        <Button
          variant="quiet"
          icon={X}
          disabled={!isFiltering(search)}
          onClick={() => changeSearch(NO_SEARCH)}
        >
          Clear
        </Button>
        <SavedSearches />
      </div>
      <FilterBar />
    </>
  );
}

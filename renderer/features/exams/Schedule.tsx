import { ClipboardList, RotateCw, UserPlus } from 'lucide-react';
import { useEffect, useState, type ReactElement } from 'react';
import { discontinuationReasons } from '#app/contract/exams/entries';
import type { Exam } from '#app/contract/exams/exams';
import { OWN_ORDERS } from '#app/contract/exams/settings';
import type { Settings } from '#app/contract/settings';
import { LIBRARY } from '#app/contract/studies';
import { formatDate } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { dateFilters, keysFor, searchKeys, type Filters } from '#app/features/exams/filters';
import { may } from '../../platform/access';
import { count } from '../../platform/count';
import { useRequest } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button, IconButton } from '../../ui/components/Button';
import { DateRangeInput } from '../../ui/components/DateRangeInput';
import { Select } from '../../ui/components/Select';
import { Table } from '../../ui/components/Table';
import { dateTimeLabel, sentenceCase } from '../../ui/labels';
import { openStudy } from '../../ui/navigation';
import { offering } from '../../ui/nodes';
import { register } from './Registration';
import { factsIn, nameIn, procedureIn } from './labels';
import { chooseSource, useExamScreen } from './store';
import { showStatus } from './study-dialogs';

const PAGE = 200;

const startOf = (item: Match): string =>
  `${item.ScheduledProcedureStepStartDate}${item.ScheduledProcedureStepStartTime}`;
const stepOf = (item: Match): string =>
  JSON.stringify([
    item.StudyInstanceUID,
    item.ScheduledProcedureStepID,
    item.PatientID,
    item.AccessionNumber,
  ]);

function Closed({ exams }: { exams: Exam[] }): ReactElement {
  return (
    <aside className="exam-side" aria-label="Recent exams">
      <h2>Recent exams</h2>
      {exams.length === 0 && <p className="muted">None yet.</p>}
      {exams.map(({ id, values, state, start, reason, series }) => (
        <div key={id} className="exam-closed">
          <div>
            <bdi>{nameIn(values)}</bdi>
            <p className="muted">
              {dateTimeLabel(start.date, start.time)} · {sentenceCase(state)}
            </p>
            {reason && <p className="muted">{discontinuationReasons[reason]}</p>}
          </div>
          {series.length > 0 && (
            <Button onClick={() => openStudy({ source: LIBRARY, uid: values.StudyInstanceUID! })}>
              View
            </Button>
          )}
        </div>
      ))}
    </aside>
  );
}

/** The modality worklist, from which an exam is started. */
const isDated = (key: string): boolean => key.endsWith('Date');

export function Schedule({ settings, closed }: { settings: Settings; closed: Exam[] }): ReactElement {
  const { date, modality, stationTitle, refreshSeconds } = settings.exams;
  const nodes = offering('worklist', settings.nodes.known);
  const sources = {
    ...Object.fromEntries(nodes.map(({ id, alias }) => [id, alias])),
    [OWN_ORDERS]: 'This station’s orders',
  };
  const chosen = useExamScreen((state) => state.source);
  const source = Object.hasOwn(sources, chosen) ? chosen : (nodes[0]?.id ?? OWN_ORDERS);
  const [typed, setTyped] = useState<Filters>({ date, modality, stationTitle, key: 'PatientName', text: '' });
  const [asked, setAsked] = useState({ filters: typed, at: new Date() });
  const [shown, setShown] = useState(PAGE);
  const { data, error, loading, refresh } = useRequest('exams.worklist', {
    source,
    keys: keysFor(asked.filters, asked.at),
  });

  const ask = (filters: Filters): void => {
    setTyped(filters);
    setAsked({ filters, at: new Date() });
    if (filters === asked.filters) refresh();
  };
  useEffect(() => {
    if (refreshSeconds === 0) return;
    const timer = setInterval(() => {
      // Past midnight, today is another date.
      setAsked((last) => ({ ...last, at: new Date() }));
      refresh();
    }, refreshSeconds * 1000);
    return () => clearInterval(timer);
  }, [refreshSeconds, refresh]);

  const items = (data?.matches ?? []).toSorted((a, b) => startOf(a).localeCompare(startOf(b)));
  const statusOf = (item: Match): string =>
    sentenceCase(
      closed.find(({ values }) => stepOf(values) === stepOf(item))?.state ??
        item.ScheduledProcedureStepStatus,
    );
  // Status is offered here too, since a patient arrives before their study is in the worklist.
  const managed = source === OWN_ORDERS && offering('study-management', settings.nodes.known).length > 0;
  const allowed = may('exams.start');
  const box = (name: 'modality' | 'stationTitle' | 'text', label: string, size: number): ReactElement => (
    <input
      aria-label={label}
      placeholder={label}
      size={size}
      spellCheck={false}
      value={typed[name]}
      onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
    />
  );
  return (
    <>
      <form
        className="screen-bar exam-bar"
        onSubmit={(event) => {
          event.preventDefault();
          ask(typed);
        }}
      >
        <Select aria-label="Worklist source" value={source} options={sources} onChange={chooseSource} />
        <Select
          aria-label="Date"
          value={typed.date}
          options={dateFilters}
          onChange={(date) => ask({ ...typed, date })}
        />
        {box('modality', 'Modality', 7)}
        {box('stationTitle', 'Station title', 11)}
        <Select
          aria-label="Search by"
          value={typed.key}
          options={searchKeys}
          onChange={(key) =>
            setTyped({ ...typed, key, text: isDated(key) === isDated(typed.key) ? typed.text : '' })
          }
        />
        {isDated(typed.key) ? (
          <DateRangeInput
            label="Search for"
            value={typed.text}
            onChange={(text) => setTyped({ ...typed, text })}
          />
        ) : (
          box('text', /Time$/.test(typed.key) ? 'HH:MM-HH:MM' : 'Search for', 18)
        )}
        <Button type="submit" icon={RotateCw}>
          Search
        </Button>
        <span className="spacer" />
        <Button icon={UserPlus} needs="exams.start" onClick={() => register('', {})}>
          Unscheduled patient…
        </Button>
      </form>
      {(error || data?.incomplete) && (
        <Banner tone={error ? 'error' : 'warning'}>
          {(sources as Match)[source]}: {error || data?.incomplete}{' '}
          {error && data && 'The list below is from an earlier answer.'}
        </Banner>
      )}
      <div className="exam-body">
        <div className="exam-list">
          <Table
            aria-label="Scheduled steps"
            aria-busy={loading}
            headings={[
              'Start',
              'Patient',
              'ID',
              'Born',
              'Sex',
              'Accession',
              'Modality',
              'Procedure',
              'Status',
              '',
            ]}
          >
            {items.slice(0, shown).map((item, i) => (
              <tr
                key={`${stepOf(item)} ${i}`}
                onDoubleClick={({ target }) =>
                  allowed && !(target as Element).closest('button') && register(source, item)
                }
              >
                {[
                  dateTimeLabel(
                    item.ScheduledProcedureStepStartDate ?? '',
                    item.ScheduledProcedureStepStartTime ?? '',
                  ),
                  nameIn(item),
                  item.PatientID,
                  formatDate(item.PatientBirthDate ?? ''),
                  item.PatientSex,
                  item.AccessionNumber,
                  item.Modality,
                  procedureIn(item),
                  statusOf(item),
                ].map((text, column) => (
                  <td key={column}>
                    <bdi>{text}</bdi>
                  </td>
                ))}
                <td>
                  {managed && (
                    <IconButton
                      icon={ClipboardList}
                      label="Study status…"
                      onClick={() =>
                        showStatus({
                          studyUid: item.StudyInstanceUID!,
                          patient: nameIn(item),
                          description: factsIn(item),
                        })
                      }
                    />
                  )}
                  <Button needs="exams.start" onClick={() => register(source, item)}>
                    Register…
                  </Button>
                </td>
              </tr>
            ))}
          </Table>
          {items.length === 0 && !error && (
            <p className="placeholder">{loading ? 'Asking…' : 'Nothing is scheduled that matches.'}</p>
          )}
          {items.length > shown && (
            <p className="placeholder">
              <Button onClick={() => setShown(shown + PAGE)}>
                Show more of {count(items.length, 'step')}
              </Button>
            </p>
          )}
        </div>
        <Closed exams={closed} />
      </div>
    </>
  );
}

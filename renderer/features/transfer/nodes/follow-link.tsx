import '../../../ui/settings/forms.css';
import type { ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { messageOf } from '#app/base/errors';
import type { Node } from '#app/contract/nodes';
import { formatDate } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { Dialog, showDialog } from '../../../ui/components/Dialog';
import { Table } from '../../../ui/components/Table';
import { toast } from '../../../ui/components/toast';
import { dateTimeLabel, patientLabel } from '../../../ui/labels';
import { showScreen } from '../../../ui/navigation';
import { offering } from '../../../ui/nodes';
import { parseLink, type Link } from './link';
import { mergeStudies, STUDY_KEYS, type FoundStudy, type NodeMatch } from './matches';
import { beginOpening, type OpeningHandle } from './opening';
import { canRetrieveAgain, openFound, retrieveAgain } from './retrieve';

const MOST_MATCHES = 200;

const describe = ({ keyword, value }: Link): string =>
  keyword === 'AccessionNumber' ? `accession number ${value}` : `the UID ${value}`;

const localRows = async (uids: string[]): Promise<StudyRow[]> =>
  uids.length > 0 ? transport.request('studies.local', { uids: [...new Set(uids)] }) : [];

/** DICOM cannot escape a wildcard. Each is sent as "any one character", and the answers are then compared exactly. */
const keysOf = ({ keyword, value }: Link): Record<string, string> => ({
  [keyword]: value.replaceAll('*', '?'),
});

async function inLibrary(link: Link): Promise<StudyRow[]> {
  if (link.keyword === 'StudyInstanceUID') return localRows([link.value]);
  const matches = await transport.request('library.list', { level: 'study', keys: keysOf(link) });
  return localRows(
    matches.filter((match) => match[link.keyword] === link.value).map((match) => match.StudyInstanceUID!),
  );
}

async function onNodes(
  link: Link,
  nodes: Node[],
  search: string,
): Promise<{ found: FoundStudy[]; doubts: string[] }> {
  const doubts: string[] = [];
  const keys = { ...STUDY_KEYS, ...keysOf(link) };
  const answers = nodes.map(async (node): Promise<NodeMatch[]> => {
    try {
      const { matches, incomplete } = await transport.request('nodes.find', {
        node: node.id,
        level: 'study',
        keys,
        limit: MOST_MATCHES,
        search,
      });
      if (incomplete) doubts.push(`${node.alias}: ${incomplete}`);
      return matches
        .filter((match) => match.StudyInstanceUID && match[link.keyword]?.trim() === link.value)
        .map((match) => ({ node, match }));
    } catch (error) {
      doubts.push(`${node.alias} could not be searched. ${messageOf(error)}`);
      return [];
    }
  });
  const nodeMatches = (await Promise.all(answers)).flat();
  const locals = await localRows(nodeMatches.map(({ match }) => match.StudyInstanceUID!));
  return { found: mergeStudies(nodeMatches, locals).filter((one) => one.nodeMatches.length > 0), doubts };
}

function Choices({
  found,
  onChoose,
}: {
  found: FoundStudy[];
  onChoose(one: FoundStudy): void;
}): ReactElement {
  return (
    <Table className="study-choices" headings={['Patient', 'Study', 'Where', '']}>
      {found.map((one) => {
        const { key, study, local, nodeMatches } = one;
        return (
          <tr key={key}>
            <td>
              <bdi>{patientLabel(study)}</bdi>
              <div className="muted">
                {dotted([study.patientId, formatDate(study.birthDate, navigator.language)])}
              </div>
            </td>
            <td>
              {dotted([study.modalities.join(', '), study.description])}
              <div className="muted">{dateTimeLabel(study.date, study.time)}</div>
            </td>
            <td>
              {[...(local ? ['Library'] : []), ...nodeMatches.map(({ node }) => node.alias)].join(', ')}
            </td>
            <td>
              <Button onClick={() => onChoose(one)}>Open</Button>
            </td>
          </tr>
        );
      })}
    </Table>
  );
}

/** The caller asks for all of the study, so the rest of one that came only in part is fetched as it opens. */
async function openWhole(found: FoundStudy): Promise<void> {
  await openFound(found);
  if (found.nodeMatches.length === 0 && found.local && canRetrieveAgain(found.local))
    await retrieveAgain(found.local);
}

/** Closes the last link's dialog, which a later link makes out of date. */
let dismiss = (): void => {};

function showLinkDialog(title: string, description: string, found: FoundStudy[] = []): void {
  showDialog((close) => {
    dismiss = close;
    const choose = (one: FoundStudy): void => {
      close();
      void openWhole(one);
    };
    const choosing = found.length > 0;
    return (
      <Dialog
        wide={choosing}
        title={title}
        description={description}
        onClose={close}
        closeLabel={choosing ? 'Cancel' : 'OK'}
      >
        {choosing && <Choices found={found} onChoose={choose} />}
      </Dialog>
    );
  });
}

async function open(link: Link, opening: OpeningHandle, search: string): Promise<void> {
  const { known } = (await transport.request('settings.get', {})).nodes;
  const nodes = offering('query', known).filter(
    ({ alias }) => link.node === undefined || alias.toLowerCase() === link.node.toLowerCase(),
  );
  if (link.node !== undefined && nodes.length === 0)
    throw new Error(
      `“${link.node.slice(0, 64)}” is not among the nodes that can be searched. A link can name only a node in Settings.`,
    );
  const locals = await inLibrary(link);
  const { found, doubts } =
    locals.length > 0 ? { found: mergeStudies([], locals), doubts: [] } : await onNodes(link, nodes, search);
  if (!opening.isCurrent()) return;
  opening.end();
  if (found.length === 0) {
    const where = ['the library', ...nodes.map(({ alias }) => alias)].join(', ');
    showLinkDialog(
      'The study was not found',
      [`No study with ${describe(link)} was found in ${where}.`, ...doubts].join('\n'),
    );
  } else if (found.length > 1) {
    const newestFirst = found.toSorted((a, b) =>
      (b.study.date + b.study.time).localeCompare(a.study.date + a.study.time),
    );
    showLinkDialog(
      'Choose the study',
      [`More than one study or patient has ${describe(link)}.`, ...doubts].join('\n'),
      newestFirst,
    );
  } else {
    if (doubts.length > 0) toast(doubts.join(' '), { tone: 'warning' });
    await openWhole(found[0]!);
  }
}

/** Opens the study that a `viewbox:` link names. */
export async function followLink(text: string): Promise<void> {
  dismiss();
  // The caller has moved on to another patient, so the last one must not stay on the screen as if in answer.
  showScreen('worklist');
  const search = crypto.randomUUID();
  const opening = beginOpening('Looking for the study that another program asked for…', () =>
    transport.request('nodes.cancel', { search }),
  );
  try {
    await open(parseLink(text), opening, search);
  } catch (error) {
    if (opening.isCurrent()) showLinkDialog('This link cannot be opened', messageOf(error));
    opening.end();
  }
}

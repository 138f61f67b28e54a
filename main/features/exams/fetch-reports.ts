import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import type { FetchedReport, FetchedReports } from '#app/contract/exams/exams';
import type { Caller } from '#app/contract/users';
import type { DataSet } from '#app/dicom/data-set';
import type { Match } from '#app/dicom/match';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { writeReport } from '#app/objects/report/report';
import { codeSequence, dcm } from '#app/objects/sr/code';
import { cleanLine, cleanText, type DocumentContext } from '#app/objects/sr/write';
import { openDicomFile } from '../../base/files/dicom-file';
import { authorshipOf } from '../../core/authorship';
import { derivedUid } from '../../library/description';
import { storeOwn } from '../../library/intake';
import type { Peer } from '../../network/nodes/peer';
import { findReports } from '../../network/reports/request';
import type { ExamsCore } from './context';
import type { StudyStatus } from './study-status';

export interface ReportRequest {
  /** Left out, the study's RequestingService chooses. */
  node?: string | undefined;
  keys?: Match;
  signal?: AbortSignal;
}

const keeping = new Mutex();

const bodyOf = (values: Match): string =>
  values.InterpretationText || (values.InterpretationDiagnosisDescription ?? '');

function sourceFor({ library, nodes: store }: ExamsCore, service: string): Peer {
  const { exams, nodes } = library.settings();
  const named = exams.reportSources.find((one) => one.service.toLowerCase() === service.toLowerCase());
  const node = named?.node ?? nodes.known.find(({ services }) => services.includes('reports'))?.id;
  if (!node)
    throw new RequestError(
      'failed',
      'No node is set to be asked for reports. Tick that for one in the settings.',
    );
  return store.peer(node);
}

/** The query does not tell whether a report is final, so it is kept as partial and unverified. */
function toDocument(source: DataSet, values: Match, from: string, destination: DocumentContext): Attributes {
  const draft = {
    procedure: [values.RequestedProcedureDescription || values.StudyDescription, values.ReasonForStudy]
      .filter(Boolean)
      .join('\n'),
    findings: bodyOf(values),
    impression: values.Impressions ?? '',
    images: [],
  };
  const kind = values.InterpretationTypeID === 'AMENDMENT' ? 'Amendment' : 'Report';
  const facts = [
    `${kind} ${values.InterpretationID}`.trim(),
    values.InterpretationRecorder && `recorded by ${values.InterpretationRecorder}`,
  ];
  return {
    ...writeReport(source, draft, false, destination),
    SeriesDescription: cleanLine(`${kind} from ${from}`),
    ContributingEquipmentSequence: [
      {
        PurposeOfReferenceCodeSequence: codeSequence(dcm('109102', 'Processing Equipment')),
        Manufacturer: 'Unknown',
        ContributionDescription: cleanLine(`${facts.filter(Boolean).join(', ')}`),
      },
    ],
  };
}

/**
 * Asks once for the reports of a study in the library, and keeps each as a Basic Text SR in that study. A report
 * that is already there is not kept twice.
 */
export async function fetchReports(
  core: ExamsCore,
  status: StudyStatus,
  studyUid: string,
  caller: Caller,
  request: ReportRequest = {},
): Promise<FetchedReports> {
  const { catalog, store } = core.library;
  const sample = (): string => {
    const [first] = catalog.instancesOfStudy(studyUid);
    if (!first) throw new RequestError('not-found', 'The library does not have this study.');
    return store.absolute(first.path);
  };
  const path = sample();
  let service = status.orderOf(studyUid)?.RequestingService ?? '';
  if (!service) {
    using file = await openDicomFile(path);
    service = file.dataSet.string('RequestingService');
  }
  const peer = request.node ? core.nodes.peer(request.node) : sourceFor(core, service);
  const { alias } = peer.node;
  const { matches, incomplete } = await findReports(peer, studyUid, request.keys ?? {}, request.signal).catch(
    (error: unknown) => {
      if (error instanceof Error && !(error instanceof RequestError))
        throw new RequestError('failed', `${alias}: ${error.message}`);
      throw error;
    },
  );
  const keep = async (values: Match): Promise<FetchedReport> => {
    const content = [
      values.InterpretationID,
      values.InterpretationAuthor,
      bodyOf(values),
      values.Impressions,
    ];
    const uid = derivedUid('report', studyUid, JSON.stringify(content));
    const seriesUid = derivedUid('report series', uid);
    if (catalog.instance(uid)) return { values, uid, seriesUid, isNew: false };
    using file = await openDicomFile(sample());
    const numbers = catalog.seriesOf(catalog.study(studyUid)!).map(({ number }) => number ?? 0);
    const destination = {
      authorship: {
        ...authorshipOf(core, values.InterpretationAuthor || values.InterpretationRecorder || 'Unknown'),
        role: '',
        at: new Date(),
      },
      seriesNumber: Math.floor(Math.max(0, ...numbers.filter((number) => number < 2 ** 31 - 1000))) + 1,
    };
    const document = toDocument(file.dataSet, values, alias, destination);
    await storeOwn(
      core.library,
      encodeFile({ ...document, SOPInstanceUID: uid, SeriesInstanceUID: seriesUid }),
    );
    core.audit.record(caller, 'added', `Fetched a report from ${alias}`, [studyUid]);
    return { values, uid, seriesUid, isNew: true };
  };
  const reports: FetchedReport[] = [];
  for (const values of matches)
    if (cleanText(bodyOf(values) + values.Impressions))
      reports.push(await keeping.runExclusive(() => keep(values)));
  return { source: alias, reports, incomplete };
}

import type { Settings } from '#app/contract/settings';
import type { DataSet } from '#app/dicom/data-set';
import { parseFile } from '#app/dicom/parse-file';
import { isReadersReport, PROSE_CLASSES, reportBehind, studyReport } from '#app/objects/report/study-report';
import { statusRank } from '#app/view/reading-status';
import { readObjectBytes } from '../../base/files/object-bytes';
import { disagreements } from '../../library/patient-identity';
import { readPems } from '../../network/nodes/tls';
import type { OrdersCore } from './context';
import { sendMessage, type Receiver } from './hl7/client';
import { requestOf, writeOru } from './hl7/oru';
import type { Orders } from './orders';

export interface ReportPlan {
  /** Of a report, or of an addendum to it. */
  uid: string;
  seed: string;
  at: string;
}

function receiverOf({ hl7, station, network }: Settings): Receiver {
  if (!hl7.risHost) throw new Error('No RIS is set. Give its address under Settings, HL7.');
  const own = hl7.risTls === 'mutual' ? station : { certificateFile: '', keyFile: '' };
  return {
    host: hl7.risHost,
    port: hl7.risPort,
    tls: hl7.risTls === 'off' ? undefined : readPems({ ...own, trustedFile: hl7.risTrustedFile }),
    seconds: network.replyTimeout,
  };
}

/** A RIS files by these numbers, and a study from elsewhere may bear those of another patient here. */
function checkIdentity(report: DataSet, orders: Orders): void {
  const id = report.string('PatientID');
  const accession = report.string('AccessionNumber') || requestOf(report)?.string('AccessionNumber');
  if (!id) throw new Error('The study has no patient ID, so the RIS could not tell whose report this is.');
  const patient = {
    PatientID: id,
    PatientName: report.string('PatientName'),
    PatientBirthDate: report.string('PatientBirthDate'),
    PatientSex: report.string('PatientSex'),
  };
  const known = orders.having('PatientID', id);
  const isKnownAs = known.some(
    (one) => (patient.PatientName || !one.PatientName) && disagreements(patient, one).length === 0,
  );
  if (known.length > 0 && !isKnownAs)
    throw new Error(
      'The RIS has this patient ID under another name, birth date or sex. Correct the study first.',
    );
  const numbered = accession ? orders.having('AccessionNumber', accession) : [];
  if (numbered.length > 0 && !numbered.some(({ PatientID }) => PatientID === id))
    throw new Error('The RIS has this accession number for another patient. Correct the study first.');
}

/** Sends the report as it now stands, so that a late attempt never takes the RIS back. Resolves with any warning. */
export async function deliverReport(
  { library }: OrdersCore,
  orders: Orders,
  { uid, seed, at }: ReportPlan,
  signal: AbortSignal,
): Promise<string> {
  const { catalog, store } = library;
  const studyUid = catalog.instance(uid)?.studyUid;
  if (!studyUid) throw new Error('The report is no longer in the library.');
  const documents: DataSet[] = [];
  for (const { uid, path } of catalog.instancesOfStudy(studyUid))
    if (PROSE_CLASSES.includes(catalog.classOf(uid) ?? ''))
      documents.push(parseFile(await readObjectBytes(store.absolute(path), false)).dataSet);
  const asked = documents.find((one) => one.string('SOPInstanceUID') === uid);
  if (!asked || !isReadersReport(asked))
    return 'Nothing was sent, because the document is not a diagnostic report.';
  const report = reportBehind(asked, documents);
  const { final, addenda, unsigned } = studyReport(documents);
  // The signed report may be a PDF.
  const isFinal = catalog.study(studyUid)?.reportRank === statusRank('final');
  if (report !== (isFinal ? final : (final ?? unsigned.at(-1))))
    return 'Nothing was sent, because a later report has replaced this one.';

  checkIdentity(report, orders);
  const settings = library.settings();
  const { station, reader, hl7 } = settings;
  const message = writeOru({
    report,
    addenda,
    order: orders.ofStudy({
      StudyInstanceUID: studyUid,
      AccessionNumber: report.string('AccessionNumber'),
      PatientID: report.string('PatientID'),
    })?.values,
    route: [station.aeTitle, reader.institution, hl7.risApplication, hl7.risFacility],
    at,
    seed,
  });
  await sendMessage(receiverOf(settings), message, signal);
  return '';
}

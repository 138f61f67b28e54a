import { discontinuationReasons } from '../../contract/exams/entries';
import type { Exam, ExamImage } from '../../contract/exams/exams';
import { optionalMppsKeys } from '../../contract/exams/settings';
import type { Settings } from '../../contract/settings';
import type { Keyword } from '../../dicom/dictionary';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { codeSequence, dcm } from '../../objects/sr/code';
import { always, characterSetOf, descriptionOf, ifKnown, itemsOf, protocolOf } from './identity';

/** Leaves out the attributes that the settings switch off, at any depth. */
export function without(attributes: Attributes, off: readonly string[]): Attributes {
  return Object.fromEntries(
    Object.entries(attributes)
      .filter(([key]) => !(off.includes(key) && optionalMppsKeys.includes(key as Keyword)))
      .map(([key, value]) => [
        key,
        Array.isArray(value) ? (value as Attributes[]).map((item) => without(item, off)) : value,
      ]),
  );
}

function described(exam: Exam): Attributes {
  const { values } = exam;
  const texts = {
    PerformedProcedureStepDescription: descriptionOf(exam),
    PerformedProcedureTypeDescription: values.RequestedProcedureDescription ?? '',
  };
  return {
    SpecificCharacterSet: characterSetOf(values),
    PerformedProcedureStepStatus: exam.state,
    PerformedProcedureStepEndDate: exam.end?.date ?? '',
    PerformedProcedureStepEndTime: exam.end?.time ?? '',
    ...always(texts, 'PerformedProcedureStepDescription', 'PerformedProcedureTypeDescription'),
    ProcedureCodeSequence: itemsOf(values, 'RequestedProcedureCodeSequence'),
    PerformedProtocolCodeSequence: itemsOf(values, 'ScheduledProtocolCodeSequence'),
    PerformedProcedureStepDiscontinuationReasonCodeSequence: exam.reason
      ? codeSequence(dcm(exam.reason, discontinuationReasons[exam.reason]))
      : [],
  };
}

/** The N-CREATE of an exam that has just begun. */
export function creationOf(exam: Exam, settings: Settings['exams'], ownTitle: string): Attributes {
  const { values } = exam;
  return {
    ...described(exam),
    ...always(values, 'PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex', 'StudyID', 'Modality'),
    ...ifKnown(values, 'IssuerOfPatientID'),
    ReferencedPatientSequence: itemsOf(values, 'ReferencedPatientSequence'),
    ScheduledStepAttributesSequence: [
      {
        // prettier-ignore
        ...always(
          values, 'StudyInstanceUID', 'AccessionNumber', 'RequestedProcedureID', 'RequestedProcedureDescription',
          'ScheduledProcedureStepID', 'ScheduledProcedureStepDescription',
        ),
        ...ifKnown(
          values,
          'PlacerOrderNumberImagingServiceRequest',
          'FillerOrderNumberImagingServiceRequest',
        ),
        ReferencedStudySequence: itemsOf(values, 'ReferencedStudySequence'),
        ScheduledProtocolCodeSequence: itemsOf(values, 'ScheduledProtocolCodeSequence'),
      },
    ],
    PerformedProcedureStepID: exam.stepId,
    PerformedProcedureStepStartDate: exam.start.date,
    PerformedProcedureStepStartTime: exam.start.time,
    PerformedStationAETitle: settings.performedTitle || ownTitle,
    PerformedStationName: settings.stationName,
    PerformedLocation: settings.location,
    PerformedSeriesSequence: [],
  };
}

/** The N-SET of an exam that has just been closed. */
export function closingOf(exam: Exam, images: readonly ExamImage[], ownTitle: string): Attributes {
  const made = exam.series.filter(({ uid }) => images.some(({ seriesUid }) => seriesUid === uid));
  // A closed step must name a series even if it made nothing.
  const series = made.length > 0 ? made : [{ uid: createUid(), entries: exam.entries }];
  return {
    ...described(exam),
    PerformedSeriesSequence: series.map(({ uid, entries }) => ({
      SeriesInstanceUID: uid,
      SeriesDescription: entries.SeriesDescription,
      ...always({ ProtocolName: protocolOf(exam, entries.ProtocolName) }, 'ProtocolName'),
      PerformingPhysicianName: entries.PerformingPhysicianName,
      OperatorsName: entries.OperatorsName,
      RetrieveAETitle: made.length > 0 ? ownTitle : '',
      ReferencedImageSequence: images
        .filter(({ seriesUid }) => seriesUid === uid)
        .map((image) => ({ ReferencedSOPClassUID: image.sopClassUid, ReferencedSOPInstanceUID: image.uid })),
      ReferencedNonImageCompositeSOPInstanceSequence: [],
    })),
  };
}

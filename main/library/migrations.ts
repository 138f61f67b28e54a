import { REPORT_CLASSES } from '#app/objects/report/stage';
import type { Migration } from './database';
import { remakeSearchTexts } from './search-keys';

// Append only: a library in use has already run every entry up to its version. Raise LIBRARY_FORMAT too.

/** index.db holds nothing that the files cannot give back. */
export const indexMigrations: readonly Migration[] = [
  `CREATE TABLE studies (
     id INTEGER PRIMARY KEY,
     StudyInstanceUID TEXT NOT NULL UNIQUE,
     PatientName TEXT NOT NULL, PatientID TEXT NOT NULL, IssuerOfPatientID TEXT NOT NULL,
     PatientBirthDate TEXT NOT NULL, PatientSex TEXT NOT NULL, PatientAge TEXT NOT NULL,
     StudyID TEXT NOT NULL, StudyDate TEXT NOT NULL, StudyTime TEXT NOT NULL, AccessionNumber TEXT NOT NULL,
     ReferringPhysicianName TEXT NOT NULL, StudyDescription TEXT NOT NULL, InstitutionName TEXT NOT NULL,
     StationName TEXT NOT NULL, ModalitiesInStudy TEXT NOT NULL,
     NumberOfStudyRelatedSeries INTEGER NOT NULL, NumberOfStudyRelatedInstances INTEGER NOT NULL,
     synthetic INTEGER NOT NULL, receivedAt INTEGER NOT NULL, nameKey TEXT NOT NULL, searchText TEXT NOT NULL
   ) STRICT;
   CREATE INDEX studies_by_patientName ON studies (nameKey);
   CREATE INDEX studies_by_patientId ON studies (PatientID);
   CREATE INDEX studies_by_birthDate ON studies (PatientBirthDate);
   CREATE INDEX studies_by_accessionNumber ON studies (AccessionNumber);
   CREATE INDEX studies_by_description ON studies (StudyDescription COLLATE NOCASE);
   CREATE INDEX studies_by_modalities ON studies (ModalitiesInStudy);
   CREATE INDEX studies_by_instanceCount ON studies (NumberOfStudyRelatedInstances);
   CREATE INDEX studies_by_receivedAt ON studies (receivedAt);

   CREATE VIRTUAL TABLE study_search USING fts5 (
     searchText, content = studies, content_rowid = id, tokenize = 'trigram case_sensitive 1', columnsize = 0
   );
   CREATE TRIGGER study_added AFTER INSERT ON studies BEGIN
     INSERT INTO study_search (rowid, searchText) VALUES (new.id, new.searchText);
   END;
   CREATE TRIGGER study_removed AFTER DELETE ON studies BEGIN
     INSERT INTO study_search (study_search, rowid, searchText) VALUES ('delete', old.id, old.searchText);
   END;
   CREATE TRIGGER study_changed AFTER UPDATE OF id, searchText ON studies BEGIN
     INSERT INTO study_search (study_search, rowid, searchText) VALUES ('delete', old.id, old.searchText);
     INSERT INTO study_search (rowid, searchText) VALUES (new.id, new.searchText);
   END;

   CREATE TABLE series (
     id INTEGER PRIMARY KEY,
     study INTEGER NOT NULL REFERENCES studies ON UPDATE CASCADE,
     SeriesInstanceUID TEXT NOT NULL UNIQUE,
     SeriesNumber TEXT NOT NULL, Modality TEXT NOT NULL, SeriesDate TEXT NOT NULL, SeriesTime TEXT NOT NULL,
     SeriesDescription TEXT NOT NULL, ProtocolName TEXT NOT NULL, BodyPartExamined TEXT NOT NULL,
     StationName TEXT NOT NULL, PerformedProcedureStepStartDate TEXT NOT NULL,
     PerformedProcedureStepStartTime TEXT NOT NULL, RequestAttributesSequence TEXT NOT NULL,
     NumberOfSeriesRelatedInstances INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX series_by_study ON series (study);
   CREATE INDEX series_by_modality ON series (Modality);

   CREATE TABLE instances (
     id INTEGER PRIMARY KEY,
     series INTEGER NOT NULL REFERENCES series,
     SOPInstanceUID TEXT NOT NULL UNIQUE,
     SOPClassUID TEXT NOT NULL, InstanceNumber TEXT NOT NULL, ContentDate TEXT NOT NULL, ContentTime TEXT NOT NULL,
     ObservationDateTime TEXT NOT NULL, Rows TEXT NOT NULL, Columns TEXT NOT NULL, BitsAllocated TEXT NOT NULL,
     NumberOfFrames TEXT NOT NULL, TransferSyntaxUID TEXT NOT NULL,
     ConceptNameCodeSequence TEXT NOT NULL, ReferencedRequestSequence TEXT NOT NULL,
     path TEXT NOT NULL UNIQUE, size INTEGER NOT NULL, checksum TEXT NOT NULL, frames TEXT NOT NULL
   ) STRICT;
   CREATE INDEX instances_by_series ON instances (series);
   CREATE INDEX instances_by_class ON instances (SOPClassUID, TransferSyntaxUID);

   CREATE TABLE held (
     path TEXT PRIMARY KEY, size INTEGER NOT NULL, checksum TEXT NOT NULL,
     batch TEXT NOT NULL, conflict TEXT NOT NULL, reason TEXT NOT NULL, sender TEXT NOT NULL, heldAt INTEGER NOT NULL,
     instanceUid TEXT NOT NULL, studyUid TEXT NOT NULL, existingStudyUid TEXT NOT NULL,
     modality TEXT NOT NULL, study TEXT NOT NULL
   ) STRICT;
   CREATE INDEX held_by_batch ON held (batch);
   CREATE INDEX held_by_instance ON held (instanceUid);
   CREATE INDEX held_by_study ON held (studyUid);

   CREATE TABLE recovery (fromFolder TEXT NOT NULL) STRICT;
   INSERT INTO recovery VALUES ('');`,
  // '?' is for an object that may be a de-identified copy, until its file has been read.
  `ALTER TABLE instances ADD COLUMN identifying TEXT NOT NULL DEFAULT '';
   UPDATE instances SET identifying = '?' WHERE series IN (
     SELECT series.id FROM series JOIN studies ON studies.id = study
     WHERE StudyInstanceUID GLOB '2.25.*' OR PatientName GLOB 'Anonymous^*' OR ReferringPhysicianName || InstitutionName = ''
   );
   CREATE INDEX instances_identifying ON instances (series) WHERE identifying <> '';`,
  // Unlike receivedAt, it counts what is made here.
  `ALTER TABLE studies ADD COLUMN grownAt INTEGER NOT NULL DEFAULT 0;
   UPDATE studies SET grownAt = receivedAt;
   CREATE INDEX studies_by_grownAt ON studies (grownAt);`,
  remakeSearchTexts,
  `CREATE INDEX studies_by_anyCaseId ON studies (PatientID COLLATE NOCASE);
   CREATE INDEX studies_by_anyCaseAccession ON studies (AccessionNumber COLLATE NOCASE);`,
  // Mosaics, b-values, biplane pairs, NM runs and volumes with one position are read from these files once more.
  `ALTER TABLE instances ADD COLUMN unplaced INTEGER NOT NULL DEFAULT 0;
   UPDATE instances SET unplaced = 1 WHERE frames <> '[]' AND (
     CAST(NumberOfFrames AS INTEGER) > 1 OR series IN (SELECT id FROM series WHERE Modality IN ('MR', 'XA'))
   );
   CREATE INDEX instances_unplaced ON instances (id) WHERE unplaced;`,
  // Format 1 misread Latin-9, did not know Agfa's copies, and did not note undeclared text.
  `ALTER TABLE studies ADD COLUMN textInDoubt INTEGER NOT NULL DEFAULT 0;
   UPDATE studies SET textInDoubt = -1
   WHERE PatientName || PatientID || IssuerOfPatientID || StudyID || AccessionNumber || ReferringPhysicianName
       || StudyDescription || InstitutionName || StationName GLOB '*[^ ->@-~]*'
     OR id IN (SELECT study FROM series WHERE SeriesDescription || ProtocolName GLOB '*[^ -~]*');
   CREATE INDEX studies_with_unread_text ON studies (textInDoubt) WHERE textInDoubt < 0;`,
  // One flag stands for all that must be read from an object's file again.
  `UPDATE instances SET unplaced = 1 WHERE identifying <> '' AND identifying = '?'`,
  // The reading status and priority. Reports are read again first, and then one object of each study.
  `ALTER TABLE instances ADD COLUMN reportRank INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE instances ADD COLUMN replaces TEXT NOT NULL DEFAULT '[]';
   ALTER TABLE instances ADD COLUMN statedPriority INTEGER NOT NULL DEFAULT 0;
   CREATE INDEX instances_reporting ON instances (series) WHERE reportRank > 0;
   CREATE INDEX instances_urgent ON instances (series, statedPriority) WHERE statedPriority > 0;
   ALTER TABLE studies ADD COLUMN reportRank INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE studies ADD COLUMN statedPriority INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE studies ADD COLUMN status INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE studies ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE studies ADD COLUMN unranked INTEGER NOT NULL DEFAULT 1;
   CREATE INDEX studies_by_status ON studies (status);
   CREATE INDEX studies_by_priority ON studies (priority, id, status);
   CREATE INDEX studies_by_reading ON studies (status, priority);
   CREATE INDEX studies_unranked ON studies (unranked) WHERE unranked;
   CREATE TABLE ranking (lastChange INTEGER NOT NULL) STRICT;
   INSERT INTO ranking VALUES (0);
   UPDATE instances SET unplaced = 1 WHERE id IN (
     SELECT (SELECT min(id) FROM instances WHERE series = first) FROM (SELECT min(id) AS first FROM series GROUP BY study)
   );
   UPDATE instances SET unplaced = 2 WHERE SOPClassUID IN (${REPORT_CLASSES.map((uid) => `'${uid}'`).join()});`,
];

/** state.db holds what people and peers told us. */
export const stateMigrations: readonly string[] = [
  `CREATE TABLE marks (
     studyUid TEXT PRIMARY KEY, read INTEGER NOT NULL DEFAULT 0, protected INTEGER NOT NULL DEFAULT 0
   ) STRICT;
   CREATE TABLE shortfalls (
     studyUid TEXT NOT NULL, instanceUid TEXT NOT NULL, message TEXT NOT NULL, PRIMARY KEY (studyUid, instanceUid)
   ) STRICT;
   CREATE INDEX shortfalls_by_instance ON shortfalls (instanceUid);
   CREATE TABLE transfers (
     studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL, message TEXT NOT NULL, PRIMARY KEY (studyUid, seriesUid)
   ) STRICT;
   CREATE TABLE transactions_served (transactionUid TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
   CREATE TABLE reports_owed (
     id INTEGER PRIMARY KEY AUTOINCREMENT, transactionUid TEXT NOT NULL, aeTitle TEXT NOT NULL, node TEXT NOT NULL,
     ownTitle TEXT NOT NULL, reused INTEGER NOT NULL, attempts INTEGER NOT NULL, dueAt INTEGER NOT NULL,
     objects TEXT NOT NULL
   ) STRICT;
   CREATE TABLE promised (instanceUid TEXT PRIMARY KEY, studyUid TEXT NOT NULL, at INTEGER NOT NULL) STRICT;
   CREATE INDEX promised_by_study ON promised (studyUid);
   CREATE TABLE drafts (
     studyUid TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (studyUid, key)
   ) STRICT;
   CREATE TABLE commitments (
     instanceUid TEXT NOT NULL, node TEXT NOT NULL, studyUid TEXT NOT NULL, label TEXT NOT NULL, peer TEXT NOT NULL,
     transactionUid TEXT NOT NULL, state TEXT NOT NULL, reason TEXT NOT NULL, PRIMARY KEY (instanceUid, node)
   ) STRICT;
   CREATE INDEX commitments_by_study ON commitments (studyUid);
   CREATE INDEX commitments_by_transaction ON commitments (transactionUid);
   CREATE TABLE precedents (
     id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT NOT NULL UNIQUE, studyUid TEXT NOT NULL, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX precedents_by_study ON precedents (studyUid);
   CREATE TABLE outbox (uid TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
   CREATE TABLE inbox (uid TEXT PRIMARY KEY, studyUid TEXT NOT NULL, state TEXT NOT NULL, json TEXT NOT NULL) STRICT;
   CREATE INDEX inbox_by_state ON inbox (state);
   CREATE TABLE origins (studyUid TEXT PRIMARY KEY, node TEXT NOT NULL) STRICT;
   CREATE TABLE unreturned (instanceUid TEXT PRIMARY KEY, studyUid TEXT NOT NULL) STRICT;
   CREATE INDEX unreturned_by_study ON unreturned (studyUid);
   CREATE TABLE arrivals (
     instanceUid TEXT PRIMARY KEY, studyUid TEXT NOT NULL, via TEXT NOT NULL, callingTitle TEXT NOT NULL,
     calledTitle TEXT NOT NULL, node TEXT NOT NULL, echo INTEGER NOT NULL, at INTEGER NOT NULL, stage INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX arrivals_by_study ON arrivals (studyUid);
   CREATE INDEX arrivals_unfinished ON arrivals (studyUid) WHERE stage < 2;
   CREATE TABLE watermark (at INTEGER NOT NULL) STRICT;
   CREATE TABLE routed (
     studyUid TEXT NOT NULL, rule TEXT NOT NULL, node TEXT NOT NULL, instanceUid TEXT NOT NULL,
     PRIMARY KEY (studyUid, rule, node, instanceUid)
   ) STRICT, WITHOUT ROWID;
   CREATE TABLE chores (
     kind TEXT NOT NULL, key TEXT NOT NULL, studyUid TEXT NOT NULL, detail TEXT NOT NULL, attempts INTEGER NOT NULL,
     dueAt INTEGER NOT NULL, PRIMARY KEY (kind, key)
   ) STRICT;
   CREATE INDEX chores_by_study ON chores (studyUid);
   CREATE INDEX chores_by_dueAt ON chores (dueAt);
   CREATE TABLE locks (studyUid TEXT PRIMARY KEY) STRICT;
   CREATE TABLE verdicts (studyUid TEXT PRIMARY KEY, why TEXT NOT NULL) STRICT;
   CREATE TABLE usage (studyUid TEXT PRIMARY KEY, at INTEGER NOT NULL) STRICT;
   CREATE TABLE copies (
     instanceUid TEXT NOT NULL, node TEXT NOT NULL, studyUid TEXT NOT NULL, checksum TEXT NOT NULL, how TEXT NOT NULL,
     place TEXT NOT NULL, rivalled INTEGER NOT NULL, PRIMARY KEY (instanceUid, node)
   ) STRICT;
   CREATE INDEX copies_by_study ON copies (studyUid);
   CREATE TABLE purged (
     studyUid TEXT PRIMARY KEY, node TEXT NOT NULL, study TEXT NOT NULL, instanceUids TEXT NOT NULL,
     binned INTEGER NOT NULL
   ) STRICT;
   CREATE TABLE doings (
     kind TEXT NOT NULL, id INTEGER NOT NULL, at INTEGER NOT NULL, rule TEXT NOT NULL, studyUid TEXT NOT NULL,
     subject TEXT NOT NULL, message TEXT NOT NULL, failed INTEGER NOT NULL, PRIMARY KEY (kind, id)
   ) STRICT;
   CREATE TABLE notices (
     id INTEGER PRIMARY KEY AUTOINCREMENT, at INTEGER NOT NULL, subject TEXT NOT NULL, message TEXT NOT NULL
   ) STRICT;`,
  `CREATE TABLE clock (id INTEGER PRIMARY KEY, at INTEGER NOT NULL) STRICT;
   CREATE TABLE leaps (id INTEGER PRIMARY KEY, start INTEGER NOT NULL, end INTEGER NOT NULL) STRICT;`,
  `CREATE TABLE pseudonyms (
     patient TEXT NOT NULL, traits TEXT NOT NULL, id TEXT NOT NULL, shiftDays INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX pseudonyms_by_patient ON pseudonyms (patient);
   CREATE TABLE subject_shifts (subject TEXT PRIMARY KEY, shiftDays INTEGER NOT NULL) STRICT;
   CREATE TABLE unregistered_studies (study TEXT PRIMARY KEY) STRICT;
   CREATE TABLE pseudonyms_to_register (due INTEGER NOT NULL) STRICT;
   INSERT INTO pseudonyms_to_register VALUES (1);`,
  // Format 1 did not say whether a correction was to another person. One that may have been is taken to be.
  `CREATE TABLE covered (
     precedent INTEGER NOT NULL REFERENCES precedents, instanceUid TEXT NOT NULL, PRIMARY KEY (precedent, instanceUid)
   ) STRICT, WITHOUT ROWID;
   UPDATE precedents SET json = json_set(json, '$.covers', 'stored', '$.holdsTheRest', json('true'), '$.person', 'other')
   WHERE json ->> '$.patient.PatientID' NOT IN ('', coalesce(json ->> '$.after.PatientID', json ->> '$.patient.PatientID'))
     OR (json ->> '$.patient.PatientName' <> json ->> '$.after.PatientName'
       AND json ->> '$.patient.PatientBirthDate' <> json ->> '$.after.PatientBirthDate');
   CREATE TABLE rejected (instanceUid TEXT PRIMARY KEY, code TEXT NOT NULL) STRICT, WITHOUT ROWID;
   CREATE TABLE owners (studyUid TEXT PRIMARY KEY, owner TEXT NOT NULL) STRICT;
   CREATE TABLE series_sizes (seriesUid TEXT PRIMARY KEY, studyUid TEXT NOT NULL, size INTEGER NOT NULL) STRICT;
   CREATE INDEX series_sizes_by_study ON series_sizes (studyUid);`,
  // Format 1 kept copies only for the archive, and forgot a correction once it had been sent again.
  `ALTER TABLE copies ADD COLUMN difference TEXT NOT NULL DEFAULT '';
   ALTER TABLE copies ADD COLUMN archived INTEGER NOT NULL DEFAULT 1;
   ALTER TABLE copies ADD COLUMN fingerprint TEXT NOT NULL DEFAULT '';
   INSERT OR IGNORE INTO copies SELECT instanceUid, node, studyUid, '', 'sent', '', 0, '', 0, '' FROM (
     SELECT instanceUid, node, studyUid FROM commitments
     UNION SELECT instanceUid, node, studyUid FROM routed WHERE node <> '');
   UPDATE copies SET difference = 'unsure' WHERE rivalled OR studyUid IN (SELECT studyUid FROM precedents);
   ALTER TABLE copies DROP COLUMN rivalled;
   CREATE INDEX copies_differing ON copies (studyUid) WHERE difference <> '';
   CREATE TABLE revised (instanceUid TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
   INSERT OR IGNORE INTO revised SELECT instanceUid FROM copies WHERE difference <> '';
   ALTER TABLE watermark ADD COLUMN path TEXT NOT NULL DEFAULT '';`,
  `CREATE TABLE outside (studyUid TEXT PRIMARY KEY) STRICT;
   INSERT INTO outside SELECT DISTINCT studyUid FROM arrivals WHERE via = 'import';
   CREATE TABLE clashes (studyUid TEXT NOT NULL, node TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (studyUid, node)) STRICT;
   CREATE TABLE accepted_clashes (studyUid TEXT NOT NULL, seal TEXT NOT NULL, PRIMARY KEY (studyUid, seal)) STRICT;`,
  'CREATE TABLE histories (studyUid TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;',
  'CREATE TABLE debts (name TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;',
  'CREATE TABLE character_sets (studyUid TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;',
  `CREATE INDEX precedents_reassigning ON precedents (coalesce(json ->> 'seriesUid', studyUid))
   WHERE json ->> 'holdsTheRest' AND json ->> 'covers' = 'listed';`,
  `ALTER TABLE doings RENAME TO rule_log;
   ALTER TABLE chores RENAME TO pending_actions;
   ALTER TABLE debts RENAME TO owed_sends;`,
  // Until now only their messages marked these rows.
  `ALTER TABLE commitments ADD COLUMN outdated INTEGER NOT NULL DEFAULT 0;
   UPDATE commitments SET outdated = 1 WHERE reason LIKE 'It was corrected here afterwards,%';
   ALTER TABLE shortfalls ADD COLUMN lost INTEGER NOT NULL DEFAULT 0;
   UPDATE shortfalls SET lost = 1 WHERE message LIKE 'Its file was found lost or damaged;%';`,
  `CREATE TABLE priorities (studyUid TEXT PRIMARY KEY, priority TEXT NOT NULL) STRICT;
   CREATE TABLE reading_changes (id INTEGER PRIMARY KEY AUTOINCREMENT, studyUid TEXT NOT NULL UNIQUE) STRICT;`,
  // Only the draft of a report has ever said whose it is.
  `ALTER TABLE drafts RENAME TO ownerless_drafts;
   CREATE TABLE drafts (
     studyUid TEXT NOT NULL, owner TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL,
     PRIMARY KEY (studyUid, owner, key)
   ) STRICT;
   INSERT INTO drafts
   SELECT studyUid, coalesce(CASE WHEN key = 'report' AND json_valid(json) THEN json ->> '$.author' END, ''), key, json
   FROM ownerless_drafts;
   DROP TABLE ownerless_drafts;
   CREATE INDEX drafts_of_reports ON drafts (owner) WHERE key = 'report';
   CREATE TABLE personal_settings (
     owner TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (owner, key)
   ) STRICT;
   CREATE TABLE user_keys (owner TEXT PRIMARY KEY, key TEXT NOT NULL) STRICT;`,
];

/** orders.db. Append only. Each `json` holds attributes by keyword; the other columns are for finding rows. */
export const orderMigrations: readonly string[] = [
  `CREATE TABLE patients (
     id INTEGER PRIMARY KEY, patientId TEXT NOT NULL, issuer TEXT NOT NULL, json TEXT NOT NULL,
     formerly TEXT NOT NULL, mergedInto INTEGER REFERENCES patients, UNIQUE (patientId, issuer)
   ) STRICT;
   CREATE TABLE visits (
     id INTEGER PRIMARY KEY, patient INTEGER NOT NULL REFERENCES patients, admissionId TEXT NOT NULL, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX visits_by_patient ON visits (patient, admissionId);
   CREATE TABLE requests (
     id INTEGER PRIMARY KEY, patient INTEGER NOT NULL REFERENCES patients, visit INTEGER NOT NULL REFERENCES visits,
     placer TEXT NOT NULL, filler TEXT NOT NULL, accession TEXT NOT NULL, studyUid TEXT NOT NULL, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX requests_by_patient ON requests (patient);
   CREATE INDEX requests_by_placer ON requests (placer);
   CREATE INDEX requests_by_filler ON requests (filler);
   CREATE INDEX requests_by_accession ON requests (accession);
   CREATE INDEX requests_by_study ON requests (studyUid);
   CREATE TABLE steps (
     id INTEGER PRIMARY KEY, request INTEGER NOT NULL REFERENCES requests, receivedAt INTEGER NOT NULL,
     status TEXT NOT NULL, date TEXT NOT NULL, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX steps_by_request ON steps (request);
   CREATE INDEX steps_by_date ON steps (date);

   CREATE TABLE messages (
     id INTEGER PRIMARY KEY AUTOINCREMENT, at INTEGER NOT NULL, feed TEXT NOT NULL, sender TEXT NOT NULL,
     type TEXT NOT NULL, controlId TEXT NOT NULL, patientId TEXT NOT NULL, accession TEXT NOT NULL, code TEXT NOT NULL,
     outcome TEXT NOT NULL, warning TEXT NOT NULL, searchText TEXT NOT NULL, acknowledgement TEXT NOT NULL,
     text TEXT NOT NULL
   ) STRICT;
   CREATE INDEX messages_by_time ON messages (at);
   CREATE TABLE accepted (digest TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
   CREATE TABLE results (
     id INTEGER PRIMARY KEY, studyUid TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX results_by_study ON results (studyUid, name);
   CREATE TABLE chores (
     id INTEGER PRIMARY KEY AUTOINCREMENT, message INTEGER NOT NULL, failed INTEGER NOT NULL, json TEXT NOT NULL, file BLOB
   ) STRICT;

   CREATE TABLE performed (
     id INTEGER PRIMARY KEY, uid TEXT NOT NULL UNIQUE, at INTEGER NOT NULL, sender TEXT NOT NULL, json TEXT NOT NULL,
     scheduled TEXT NOT NULL, unmatched TEXT NOT NULL, searchText TEXT NOT NULL
   ) STRICT;
   CREATE TABLE links (
     performed INTEGER NOT NULL REFERENCES performed, step INTEGER NOT NULL REFERENCES steps, PRIMARY KEY (performed, step)
   ) STRICT;
   CREATE INDEX links_by_step ON links (step);
   CREATE TABLE performed_messages (
     id INTEGER PRIMARY KEY AUTOINCREMENT, uid TEXT NOT NULL, operation TEXT NOT NULL, syntax TEXT NOT NULL,
     data BLOB NOT NULL, owedTo TEXT NOT NULL
   ) STRICT;
   CREATE INDEX performed_messages_owed ON performed_messages (id) WHERE owedTo <> '[]';`,
  'ALTER TABLE chores RENAME TO library_updates;',
];

import { isPlausibleUid } from '#app/dicom/uid';

export interface Link {
  keyword: 'StudyInstanceUID' | 'AccessionNumber';
  value: string;
  /** The alias of the only node to ask. */
  node: string | undefined;
}

const MAX_LINK_LENGTH = 2048;
/** The standard allows 16, which real systems exceed. */
const MAX_ACCESSION_LENGTH = 64;
const FORM = 'Write viewbox://open?study=UID or viewbox://open?accession=NUMBER.';

/** Throws an error that says what is wrong with it. */
export function parseLink(text: string): Link {
  if (text.length > MAX_LINK_LENGTH) throw new Error(`It is longer than ${MAX_LINK_LENGTH} characters.`);
  // Windows adds the slash.
  const query = /^viewbox:(?:\/\/)?open\/?\?([^#]*)$/i.exec(text)?.[1];
  if (query === undefined) throw new Error(FORM);
  const parameters = new URLSearchParams(query);
  for (const name of parameters.keys()) {
    if (!['study', 'accession', 'node'].includes(name))
      throw new Error(`“${name.slice(0, 40)}” means nothing in a link. ${FORM}`);
    if (parameters.getAll(name).length > 1) throw new Error(`It gives “${name}” twice.`);
  }
  const [study, accession, node] = ['study', 'accession', 'node'].map((name) => parameters.get(name)?.trim());
  if (study !== undefined && accession !== undefined)
    throw new Error('It gives both a study and an accession number. Give one.');
  if (study !== undefined) {
    if (!isPlausibleUid(study)) throw new Error('A study UID is 1 to 64 digits and dots.');
    return { keyword: 'StudyInstanceUID', value: study, node };
  }
  if (accession === undefined) throw new Error(FORM);
  if (!/^[^\\\p{Cc}]+$/u.test(accession) || accession.length > MAX_ACCESSION_LENGTH)
    throw new Error(`An accession number is 1 to ${MAX_ACCESSION_LENGTH} characters, without a backslash.`);
  return { keyword: 'AccessionNumber', value: accession, node };
}

import { transport } from './transport';

/** Tells the audit trail of output that the page made itself, which the engine does not see. */
export async function noteOutput(
  action: 'exported' | 'printed',
  detail: string,
  studyUids: readonly string[],
): Promise<void> {
  await transport.request('audit.note', { action, detail, studyUids: studyUids.filter(Boolean) });
}

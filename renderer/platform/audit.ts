import { transport } from './transport';

/** Tells the audit trail of what left through the window, which the engine does not see. */
export async function noteOutput(
  action: 'exported' | 'printed',
  detail: string,
  studyUids: readonly string[],
): Promise<void> {
  await transport.request('audit.note', { action, detail, studyUids: studyUids.filter(Boolean) });
}

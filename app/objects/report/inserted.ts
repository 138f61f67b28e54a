import type { ReportDraft } from './draft';
import type { Quote } from './measurement-lines';

/** Whether the text has the value, and not merely its digits at the end of a longer number. */
const mentions = (text: string, value: string): boolean =>
  value !== '' &&
  text
    .split(value)
    .slice(0, -1)
    .some((before) => !/\d[.,]?$|× $/.test(before));

/**
 * Brings the findings up to date with `quotes`, which are by markup ID. New lines go after the line that `at` is in,
 * and `end` is where they stop. A measurement that the writer has reworded is left alone.
 */
export function withMeasurements(
  draft: ReportDraft,
  quotes: Record<string, Quote>,
  at = draft.findings.length,
): { draft: ReportDraft; end: number } {
  const cut = `${draft.findings}\n`.indexOf('\n', at);
  const halves = [draft.findings.slice(0, cut), draft.findings.slice(cut + 1)];
  const [inserted, quoted] = [{ ...draft.inserted }, { ...draft.quoted }];
  const added: string[] = [];
  for (const [id, { line, value }] of Object.entries(quotes)) {
    const [earlier, was] = [inserted[id] ?? '', quoted[id] ?? ''];
    const half = halves.findIndex((text) => earlier && text.includes(earlier));
    if (half >= 0) {
      const whole = !line && halves[half]!.includes(`${earlier}\n`) ? `${earlier}\n` : earlier;
      halves[half] = halves[half]!.replace(whole, () => line);
    } else if (earlier && mentions(`${halves.join('\n')}\n${draft.impression}`, was)) {
      // Its old value stays on record, so that signing still finds it if it is out of date.
      continue;
    } else if (line && !draft.findings.includes(line)) added.push(line);
    [inserted[id], quoted[id]] = [line, value];
  }
  const [before, after] = halves as [string, string];
  const isEnd = cut === draft.findings.length;
  const head =
    added.length > 0
      ? `${before}${/(^|\n)$/.test(before) ? '' : '\n'}${added.join('\n')}${isEnd ? '\n' : ''}`
      : before;
  return {
    draft: { ...draft, findings: isEnd ? head : `${head}\n${after}`, inserted, quoted },
    end: head.length,
  };
}

/** Inserted measurements that the text still gives, though their markup has since changed or gone. */
export function outdatedMeasurements(draft: ReportDraft, quotes: Record<string, Quote>): string[] {
  const { inserted = {}, quoted = {} } = draft;
  const text = `${draft.findings}\n${draft.impression}`;
  const lines = Object.values(quotes).map(({ line }) => line);
  const outdated = Object.entries(inserted).flatMap(([id, line]) => {
    if (line && text.includes(line)) return lines.includes(line) ? [] : line;
    const was = quoted[id] ?? '';
    const isCurrent = Object.values(quotes).some(({ value }) => value === was);
    return !isCurrent && mentions(text, was) ? was : [];
  });
  return outdated.filter((one) => !outdated.some((other) => other !== one && other.includes(one)));
}

import { z } from 'zod';
import type { ReportDraft } from './draft';

const Text = z.string().max(20_000);
/** The name of the account that made it. With none, it is everyone's. */
const Owner = z.string().max(128).default('');

export const ReportTemplate = z
  .object({
    name: z.string().trim().min(1, 'Give it a name').max(64),
    /** With none, it suits any study. */
    modalities: z.array(z.string().trim().toUpperCase().max(16)).max(16).default([]),
    findings: Text.default(''),
    impression: Text.default(''),
    owner: Owner,
  })
  .refine(
    ({ findings, impression }) => (findings + impression).trim() !== '',
    'Give findings or an impression',
  );
export type ReportTemplate = z.infer<typeof ReportTemplate>;

export const Macro = z.object({
  name: z
    .string()
    .trim()
    .regex(/^\p{L}[\p{L}\d-]{0,31}$/u, 'Give one word that starts with a letter, without the full stop'),
  text: Text.min(1, 'Give its text'),
  owner: Owner,
});
export type Macro = z.infer<typeof Macro>;

/** The macro whose name, after a full stop that starts a word, ends the text. The first of that name counts. */
export function macroEnding(text: string, macros: readonly Macro[]): Macro | undefined {
  const typed = /(?:^|[\s(])\.([\p{L}\d-]+)$/u.exec(text.slice(-40))?.[1]?.toLowerCase();
  return macros.find(({ name }) => name.toLowerCase() === typed);
}

/** The template's text replaces that of another that has not been touched, and otherwise follows what is there. */
export function withTemplate(
  draft: ReportDraft,
  template: ReportTemplate,
  known: readonly ReportTemplate[],
): ReportDraft {
  const merged = (section: 'findings' | 'impression'): string => {
    const written = draft[section].trim();
    const isUntouched = known.some((one) => one[section].trim() === written);
    return [isUntouched ? '' : written, template[section]].filter(Boolean).join('\n');
  };
  return { ...draft, findings: merged('findings'), impression: merged('impression') };
}

/** Those for the study's modalities come first, and among them those whose names share words with its description. */
export function rankTemplates(
  templates: readonly ReportTemplate[],
  study: { modalities: readonly string[]; description: string },
): ReportTemplate[] {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/\p{L}{3,}/gu) ?? [];
  const described = wordsOf(study.description);
  const score = ({ modalities, name }: ReportTemplate): number =>
    (modalities.length === 0 || modalities.some((one) => study.modalities.includes(one)) ? 100 : 0) +
    (modalities.includes('PT') && study.modalities.includes('PT') ? 10 : 0) +
    wordsOf(name).filter((word) => described.some((other) => other.startsWith(word.slice(0, 4)))).length;
  return templates.toSorted((a, b) => score(b) - score(a));
}

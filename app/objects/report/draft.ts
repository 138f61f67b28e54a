import { z } from 'zod';
import { Evidence } from '../sr/references';
import { cleanText } from '../sr/write';

/** In the order in which they are read. */
export const SECTIONS = ['procedure', 'indication', 'comparison', 'findings', 'impression'] as const;
export type Section = (typeof SECTIONS)[number];

/** What was inserted for each measurement, by markup ID: its whole line, and its value alone. */
export const Quotes = z.object({
  inserted: z.record(z.string(), z.string()).optional(),
  quoted: z.record(z.string(), z.string()).optional(),
});

export const ReportDraft = Quotes.extend({
  procedure: z.string(),
  /** These two are absent until they have been prefilled or typed. */
  indication: z.string().optional(),
  comparison: z.string().optional(),
  findings: z.string(),
  impression: z.string(),
  /** Linked under the findings. */
  images: z.array(Evidence),
  /** The UID of the signed report that it was begun as an addendum to. */
  addendumTo: z.string().optional(),
  /** The UIDs of the study's current reports when it was begun, and of later ones that its author was told of. */
  basis: z.array(z.string()).optional(),
  told: z.array(z.string()).optional(),
  /** The study's when it was begun. A correction may since have given the study to someone else. */
  patientId: z.string().optional(),
  /** The name of the account that changed it last. */
  author: z.string().optional(),
});
export type ReportDraft = z.infer<typeof ReportDraft>;

export const hasWords = ({ findings, impression }: ReportDraft): boolean =>
  cleanText(findings + impression) !== '';

/** Stands in a template or macro for what the reader must fill in. */
export const BLANK = '***';

export const sectionWithBlank = (draft: ReportDraft): Section | undefined =>
  SECTIONS.find((section) => draft[section]?.includes(BLANK));

/** An addendum is one text. A draft that was begun as a report has an impression too. */
export const addendumText = ({ findings, impression }: ReportDraft): string =>
  [findings.trim(), impression.trim() && `Impression: ${impression.trim()}`].filter(Boolean).join('\n\n');

export type Control =
  | { kind: 'text'; suggestions?: string[] }
  | { kind: 'host' | 'lines' | 'words' | 'patient-fields' | 'flag' | 'secret' | 'file' | 'listeners' }
  | { kind: 'date' | 'name' | 'names' }
  | { kind: 'number'; unit?: string }
  /** One of the options, or with `ticks` any set of them. */
  | { kind: 'choice' | 'ticks'; options: Record<string, string> }
  /** Some of many options, in the order they were picked. `none` says what an empty list means. */
  | { kind: 'picks'; options: Record<string, string>; none: string }
  /** A record, or with `fields` a list of objects that have those. `options` are what the last column may hold. */
  | { kind: 'rows'; headings: string[]; fields?: string[]; options?: Record<string, string> };

export interface ControlProps {
  id: string;
  value: unknown;
  /** Resolves to whether the value was accepted. */
  save(value: unknown): Promise<boolean>;
}

export const text: Control = { kind: 'text' };
export const date: Control = { kind: 'date' };
export const personName: Control = { kind: 'name' };
export const personNames: Control = { kind: 'names' };
export const words: Control = { kind: 'words' };
export const flag: Control = { kind: 'flag' };
export const secret: Control = { kind: 'secret' };
export const file: Control = { kind: 'file' };
export const number = (unit?: string): Control => ({ kind: 'number', unit });
export const choice = (options: Record<string, string>): Control => ({ kind: 'choice', options });
export const ticks = (options: Record<string, string>): Control => ({ kind: 'ticks', options });

export const tlsModes = { off: 'No TLS', on: 'TLS', mutual: 'Mutual TLS' };

export type Match = Record<string, string>;

export interface Matches {
  matches: Match[];
  /** Why there may be more, as a sentence. Empty when the list is whole. */
  incomplete: string;
}

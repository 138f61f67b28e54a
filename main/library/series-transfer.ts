/** What is known of some series, and goes with them to another study. */
export interface Transfer {
  from: string;
  to: string;
  seriesUids: string[];
  instanceUids: string[];
  draftKeys: string[];
}

import type { Job } from '#app/contract/jobs';
import type { Library } from '../../library/library';

/** Tells the person who corrects studies which nodes are known to have them as they were. Empty if none is. `jobs` are theirs. */
export function holdersNote(library: Library, jobs: readonly Job[], studyUids: readonly string[]): string[] {
  const { copies, origins } = library.state;
  const ids = new Set(
    studyUids.flatMap((uid) => [origins.of(uid), ...copies.of(uid).map(({ node }) => node)]),
  );
  const sentTo = jobs.filter((job) => job.kind === 'send' && job.done > 0).map(({ peer }) => peer);
  const known = library.settings().nodes.known.filter(({ id }) => ids.has(id));
  const names = [...new Set([...known.map(({ alias }) => alias), ...sentTo])];
  return names.length === 0
    ? []
    : [
        `The old values are also on ${new Intl.ListFormat('en-GB').format(names)}. See that they are corrected there too.`,
      ];
}

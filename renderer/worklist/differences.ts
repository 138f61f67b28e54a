import type { Difference, DifferenceKind, StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';

const sentences: Record<DifferenceKind, (peer: string, objects: string) => string> = {
  outdated: (peer, objects) => `${peer} has the version of ${objects} from before a change here.`,
  unsure: (peer, objects) => `${peer} had another version of ${objects}, and may have kept it.`,
  different: (peer, objects) => `${peer} has another version of ${objects}.`,
  absent: (peer, objects) => `${peer} no longer has ${objects}.`,
};

export const explainDifference = ({ kind, peer, count: objects }: Difference): string =>
  sentences[kind](peer, count(objects, 'object'));

/** Such as "PACS differs". */
export function differenceLabel(differences: readonly Difference[]): string {
  const peers = [...new Set(differences.map(({ peer }) => peer))];
  const who = peers.length === 1 ? peers[0]! : count(peers.length, 'node');
  if (differences.every(({ kind }) => kind === 'unsure')) return `${who} may differ`;
  return `${who} ${peers.length === 1 ? 'differs' : 'differ'}`;
}

export const canSendBack = ({ origin, unreturned }: StudyRow): boolean => origin !== '' && unreturned > 0;

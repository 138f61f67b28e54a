import { RequestError } from '#app/base/errors';
import type { HandlersOf } from '../../core/handlers';
import { titleOf } from '../../jobs/selection';
import type { NewJob } from '../../jobs/work';
import type { ComparePlan } from './compare';
import type { TransferCore } from './context';

export function copyHandlers(core: TransferCore): HandlersOf<'copies'> {
  const { library, jobs, nodes, audit } = core;
  return {
    'copies.compare': async ({ node: reference, uid, once }, { signal }) => {
      const { node } = nodes.peer(reference, 'retrieve');
      await library.observer.recall?.([uid], signal);
      const study = library.catalog.study(uid);
      if (!study) throw new RequestError('not-found', `The study ${uid} is not in the library.`);
      const wanted: NewJob<ComparePlan> = {
        kind: 'compare',
        title: titleOf(study),
        peer: node.alias,
        studyUids: [uid],
        plan: { node: node.id, studyUid: uid },
        name: JSON.stringify(['compare', node.id, uid, once]),
      };
      return jobs.add([wanted], once)[0]!;
    },
    'copies.dismiss': ({ node: reference, uid }, { caller }) => {
      const { node } = nodes.peer(reference);
      if (library.state.copies.dismissDifferences(uid, node.id) === 0)
        throw new RequestError('not-found', `The study is not marked as differing on ${node.alias}.`);
      audit.record(caller, 'changed', `Stated that the study is right on ${node.alias}`, [uid]);
      core.studyChanged(uid);
    },
  };
}

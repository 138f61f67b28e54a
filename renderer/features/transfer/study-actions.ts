import { Download, GitCompareArrows, Reply, Send, ShieldCheck } from 'lucide-react';
import { nodeName } from '../../ui/nodes';
import { canSendBack } from '../../worklist/differences';
import { inLibrary, type StudyActions } from '../../worklist/extensions';
import { onceRecalled } from '../../worklist/RecallDialog';
import { canRetrieveAgain, retrieveAgain } from './nodes/retrieve';
import { showCommitment } from './send/CommitmentDialog';
import { showDifferences } from './send/DifferencesDialog';
import { sendBack } from './send/send-back';
import { showSend } from './send/SendDialog';

/** For studies of which a node has more, less or another version. */
export const mismatchActions = inLibrary((rows, first) => {
  const owing = rows.filter(canSendBack);
  const origins = new Set(owing.map(({ origin }) => nodeName(origin)));
  const partial = rows.filter(canRetrieveAgain);
  return [
    ...(partial.length > 0
      ? [
          {
            label: 'Retrieve again',
            icon: Download,
            run: () => partial.forEach((row) => void retrieveAgain(row)),
          },
        ]
      : []),
    ...(owing.length > 0
      ? [
          {
            label: origins.size === 1 ? `Send back to ${[...origins][0]}` : 'Send back',
            icon: Reply,
            run: () => owing.forEach((row) => void sendBack(row)),
          },
        ]
      : []),
    ...(rows.length === 1 && first.differences
      ? [{ label: 'Copies that differ…', icon: GitCompareArrows, run: () => showDifferences(first) }]
      : []),
  ];
});

export const sendActions: StudyActions = (rows) => [
  { label: 'Send…', icon: Send, run: () => onceRecalled(rows, showSend) },
];

export const commitmentActions = inLibrary((rows, first) => [
  { label: 'Commitment…', icon: ShieldCheck, disabled: rows.length > 1, run: () => showCommitment(first) },
]);

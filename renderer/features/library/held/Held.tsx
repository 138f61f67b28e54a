import './held.css';
import type { ReactElement } from 'react';
import { count } from '../../../platform/count';
import { useRequest } from '../../../platform/transport';
import { ProposalCard } from '../../corrections';
import { HeldCard } from './HeldCard';

const MOST_SHOWN = 100;

export function Held(): ReactElement {
  const { data, error } = useRequest('held.list', {}, ['held.changed', 'bin.changed']);
  const proposals = useRequest('corrections.proposals', {}, ['held.changed', 'bin.changed']);
  return (
    <div className="page">
      <header>
        <h1>Held objects</h1>
        <p>
          These contradict what the library already has, or ask to change it. They are stored safely, and
          nothing changes until you decide.
        </p>
      </header>
      {error && <p className="problem">{error}</p>}
      {proposals.error && <p className="problem">{proposals.error}</p>}
      {proposals.data?.map((proposal) => (
        <ProposalCard key={proposal.id} proposal={proposal} />
      ))}
      {data?.length === 0 && proposals.data?.length === 0 && <p className="placeholder">Nothing is held.</p>}
      {data?.slice(0, MOST_SHOWN).map((group) => (
        <HeldCard key={group.id} group={group} />
      ))}
      {data && data.length > MOST_SHOWN && (
        <p className="placeholder">
          {count(data.length - MOST_SHOWN, 'more conflict')} will show as these are settled.
        </p>
      )}
    </div>
  );
}

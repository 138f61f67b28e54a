import type { ReactElement } from 'react';
import type { Rejection } from '#app/contract/corrections/changes';
import { rejectionTitles } from '#app/objects/changes/rejection-note';
import { Select } from '../../ui/components/Select';
import { Tick } from '../../ui/components/Tick';
import { useOffering } from '../../ui/nodes';

interface Props {
  /** With no nodes, no note is sent. */
  value: Rejection;
  onChange(value: Rejection): void;
}

export function RejectionFields({ value, onChange }: Props): ReactElement | undefined {
  const nodes = useOffering('send');
  if (nodes.length === 0) return undefined;
  const toggle = (id: string, on: boolean): void =>
    onChange({ ...value, nodes: [...value.nodes.filter((other) => other !== id), ...(on ? [id] : [])] });
  return (
    <fieldset>
      <legend>Send a rejection note to</legend>
      <div className="value-fields">
        {nodes.map(({ id, alias }) => (
          <Tick key={id} checked={value.nodes.includes(id)} onChange={(on) => toggle(id, on)}>
            {alias}
          </Tick>
        ))}
      </div>
      {value.nodes.length > 0 && (
        <label className="labelled">
          <span>Its title</span>
          <Select
            value={value.code}
            options={rejectionTitles}
            onChange={(code) => onChange({ ...value, code })}
          />
        </label>
      )}
    </fieldset>
  );
}

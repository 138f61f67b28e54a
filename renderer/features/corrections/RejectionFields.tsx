import type { ReactElement } from 'react';
import type { Rejection } from '#app/contract/corrections/changes';
import { RejectionCode, rejectionTitles } from '#app/objects/changes/rejection-note';
import { offering, useNodes } from '../../ui/nodes';

interface Props {
  /** With no nodes, no note is sent. */
  value: Rejection;
  onChange(value: Rejection): void;
}

export function RejectionFields({ value, onChange }: Props): ReactElement | undefined {
  const nodes = offering(
    'send',
    useNodes(({ known }) => known),
  );
  if (nodes.length === 0) return undefined;
  const toggle = (id: string, on: boolean): void =>
    onChange({ ...value, nodes: [...value.nodes.filter((other) => other !== id), ...(on ? [id] : [])] });
  return (
    <fieldset>
      <legend>Send a rejection note to</legend>
      <div className="value-fields">
        {nodes.map(({ id, alias }) => (
          <label key={id} className="option">
            <input
              type="checkbox"
              checked={value.nodes.includes(id)}
              onChange={({ target }) => toggle(id, target.checked)}
            />
            {alias}
          </label>
        ))}
      </div>
      {value.nodes.length > 0 && (
        <label className="labelled">
          <span>Its title</span>
          <select
            value={value.code}
            onChange={({ target }) => onChange({ ...value, code: RejectionCode.parse(target.value) })}
          >
            {RejectionCode.options.map((code) => (
              <option key={code} value={code}>
                {rejectionTitles[code]}
              </option>
            ))}
          </select>
        </label>
      )}
    </fieldset>
  );
}

import type { ComponentProps, ReactElement, ReactNode } from 'react';
import { changeLabels } from '../value-labels';

interface Props extends ComponentProps<'table'> {
  /** An empty one is for a column that needs none, as of buttons. */
  headings?: readonly string[];
  caption?: ReactNode;
}

/** A table of facts, whose children are its rows. */
export function Table({ headings, caption, className = '', children, ...rest }: Props): ReactElement {
  return (
    <table className={`facts ${className}`} {...rest}>
      {caption && <caption>{caption}</caption>}
      {headings && (
        <thead>
          <tr>{headings.map((heading, i) => (heading ? <th key={i}>{heading}</th> : <td key={i} />))}</tr>
        </thead>
      )}
      <tbody>{children}</tbody>
    </table>
  );
}

/** The cells for an attribute's value before and after a change. */
export const changeCells = (keyword: string, before: string, after: string, empty = '—'): ReactElement[] =>
  changeLabels(keyword, before, after).map((label, side) => (
    <td key={side}>
      <bdi>{label || empty}</bdi>
    </td>
  ));

import './dose.css';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { DoseTable } from '#app/objects/dose/dose';

/** A dose report's totals and events. `children` are all its items, which are drawn only when asked for. */
export function DoseView({ dose, children }: { dose: DoseTable; children: ReactNode }): ReactElement {
  const { totals, columns, rows, sums } = dose;
  const [unfolded, setUnfolded] = useState(false);
  const kindOf = (column: number): string | undefined => (columns[column]!.isNumber ? 'number' : undefined);
  return (
    <>
      <ul className="dose-totals" aria-label="Totals, as the device states them">
        {totals.map(({ label, value }, i) => (
          <li key={i}>
            <span className="muted">{label}</span> <strong>{value}</strong>
          </li>
        ))}
      </ul>
      {rows.length > 0 && (
        <div className="dose-events" role="group" aria-label="Irradiation events" tabIndex={0}>
          <table>
            <thead>
              <tr>
                <th>Event</th>
                {columns.map(({ heading }, i) => (
                  <th key={i} className={kindOf(i)}>
                    {heading}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((cells, row) => (
                <tr key={row}>
                  <th scope="row">{row + 1}</th>
                  {cells.map((cell, i) => (
                    <td key={i} className={kindOf(i)}>
                      {cell}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
            <tfoot>
              <tr>
                <th scope="row">Sum</th>
                {sums.map((parts, i) => (
                  <td key={i} className="number">
                    {parts.join('\n')}
                  </td>
                ))}
              </tr>
            </tfoot>
          </table>
        </div>
      )}
      <details onToggle={({ currentTarget }) => setUnfolded(currentTarget.open)}>
        <summary>All items</summary>
        {unfolded && children}
      </details>
    </>
  );
}

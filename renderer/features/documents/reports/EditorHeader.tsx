import { PanelRight, SquareArrowOutUpRight, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { formatAge, formatPersonName } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { Button } from '../../../ui/components/Button';
import { formatWhen } from '../document-list';
import { closeEditor, moveEditor, useEditor } from './editor-state';

/** Whose report this is. Its buttons have titles, because a tooltip would open in the main window. */
export function EditorHeader({ row, status }: { row: StudyRow; status: string }): ReactElement {
  const inWindow = useEditor((state) => state.inWindow);
  const move = inWindow ? 'Put it beside the images' : 'Move it to its own window';
  const born = row.birthDate && `born ${formatWhen(row.birthDate, '')}`;
  const lines = [
    [row.patientId, born, [formatAge(row.birthDate, row.date, row.age), row.sex].join(' ').trim()],
    [row.description, formatWhen(row.date, row.time), row.accessionNumber],
  ];
  return (
    <header>
      <div className="document-row">
        <h2 dir="auto">{formatPersonName(row.patientName) || 'No name'}</h2>
        <span className={status === 'Final' ? 'badge accent' : 'badge'} role="status">
          {status}
        </span>
        <span className="spacer" />
        <Button
          variant="quiet"
          icon={inWindow ? PanelRight : SquareArrowOutUpRight}
          aria-label={move}
          title={move}
          onClick={() => moveEditor(!inWindow)}
        />
        <Button
          variant="quiet"
          icon={X}
          aria-label="Close the editor"
          title="Close the editor"
          onClick={closeEditor}
        />
      </div>
      {lines.map((parts, i) => (
        <p key={i} className="muted selectable">
          {dotted(parts.filter(Boolean))}
        </p>
      ))}
    </header>
  );
}

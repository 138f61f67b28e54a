import type { ReactElement } from 'react';
import { count } from '../../platform/count';
import { ToastHost, useErrorsElsewhere } from '../../ui/components/toast';
import { showTab, useNavigation } from '../../ui/navigation';
import { useViewer } from '../../viewer/api';

/** Those of the place on show, and the way to any error that waits in another. */
export function Messages(): ReactElement {
  const inViewer = useNavigation(({ activeTab }) => activeTab !== null);
  const filled = useViewer((state) => state.filled);
  const elsewhere = useErrorsElsewhere();
  return (
    <>
      <div className="messages">
        <ToastHost aside={inViewer && !filled} />
      </div>
      {elsewhere.length > 0 && (
        <button
          type="button"
          className="status-item"
          data-failed
          onClick={() => showTab(elsewhere[0] ?? null)}
        >
          {count(elsewhere.length, 'error')} in another tab
        </button>
      )}
    </>
  );
}

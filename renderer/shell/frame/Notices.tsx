import { Bell } from 'lucide-react';
import { Popover } from 'radix-ui';
import type { ReactElement } from 'react';
import { count } from '../../platform/count';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { momentLabel } from '../../ui/labels';

export function Notices(): ReactElement {
  const { data: notices = [], refresh } = useRequest('notices.list', {}, ['notice.added']);
  const clear = (): void =>
    void attempt('Could not clear the notices', () => transport.request('notices.clear', {})).then(refresh);
  return (
    <Popover.Root>
      <Popover.Trigger className="status-item" data-warning={notices.length > 0}>
        <Bell aria-hidden />
        {notices.length > 0 ? count(notices.length, 'notice') : 'No notices'}
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="popover notices"
          aria-label="Notices"
          side="top"
          align="end"
          sideOffset={6}
        >
          <header>
            <h3>Notices</h3>
            <Button disabled={notices.length === 0} onClick={clear}>
              Clear
            </Button>
          </header>
          {notices.length === 0 && (
            <p className="muted">Refused objects and broken transfers are listed here.</p>
          )}
          <ul className="reasons">
            {notices
              .toSorted((a, b) => b.id - a.id)
              .map(({ id, at, subject, message }) => (
                <li key={id}>
                  <div className="muted">
                    {momentLabel(at)} · {subject}
                  </div>
                  {message}
                </li>
              ))}
          </ul>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
